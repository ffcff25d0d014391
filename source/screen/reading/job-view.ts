import type { Entry } from '../../jobs/history.js';
import type { RunRecord } from '../../jobs/run-record.js';
import type { Problem } from '../../output/problems/problem.js';
import type { Direction } from '../../output/search/matches.js';
import { splitWords } from '../../run/process/added-arguments.js';
import { verdictOf } from '../../run/result.js';
import { outcomeIn } from '../../run/schedule/state.js';
import { shortPath } from '../../support/paths.js';
import type { Size } from '../../support/size.js';
import { printable } from '../../support/text.js';
import { readRepositoryState, type RepositoryState } from '../git/repository-state.js';
import { inCommandsModes } from '../terminal/typed-bytes.js';
import { Pager, type Redraw } from './pager.js';
import type { Move } from './place.js';
import { aimFor, chooseGoal, type Goal, isTrickling, linesOf } from './placement.js';
import { ProblemCursor, type Stop } from './problem-cursor.js';

/** What the user has chosen to see of one job's record: which output, which problem, and where in it. */
export class JobView {
  readonly record: RunRecord;
  readonly pager: Pager;
  readonly cursor = new ProblemCursor(() => this.shown);
  /** For a git view, as it was when a run last began or ended. */
  repository: RepositoryState | undefined;
  #aimed: { start: Entry['start']; goal: Goal } | undefined;
  /** How the newest output has been coming. Time is counted while trackit idles, so that its own delays are left out. */
  #flow: { start: Entry['start']; idleAtFirst: number; trickles: boolean } | undefined;

  constructor(record: RunRecord, redraw: Redraw) {
    this.record = record;
    this.pager = new Pager(record.spec.display, redraw);
  }

  get shown(): Entry | undefined {
    return this.pager.entry;
  }

  get isInHistory(): boolean {
    return this.record.history.pinned !== undefined;
  }

  /** An older output is on show, because the reader's rows have not yet been found in the newest. */
  get isBehind(): boolean {
    return !this.isInHistory && this.shown !== this.record.newest;
  }

  resize(size: Size): void {
    this.pager.size = size;
    this.record.resize(size);
  }

  /** Call it when a run starts or ends. */
  noteRun(): void {
    const { result, newest, spec } = this.record;
    const [call] = spec.command.gitView ?? [];
    this.repository = call && readRepositoryState(call);
    if (result && verdictOf(result) === 'passed' && !this.isInHistory && newest?.result === result)
      this.pager.dispatch({ type: 'passed' });
    this.present();
  }

  noteOutput(): void {
    const { live, spec } = this.record;
    // The reader's rows are most often near the top, and in a flood the next frame is far off.
    if (this.isBehind && live?.output.store.blocks.length === 1) this.present();
    // A monitor's output is read from its top, however slowly it comes.
    if (!live || spec.watch.git || spec.display.keepsWholeOutput) return;
    const { idle } = performance.eventLoopUtilization();
    if (this.#flow?.start !== live.start) this.#flow = { start: live.start, idleAtFirst: idle, trickles: false };
    this.#flow.trickles ||= isTrickling(live.output.store.openLine, idle - this.#flow.idleAtFirst);
  }

  /** Offers the pager the output that is due. With `isWanted`, it is taken even without the reader's rows. */
  present(isWanted = this.isInHistory): void {
    const { history, newest } = this.record;
    this.pager.offer(history.pinned ?? newest, isWanted || this.#hasSettled());
  }

  /** Brings the place and the marks up to date, before a frame is painted. */
  prepare(): void {
    this.pager.refresh();
    this.present();
    const { shown, record } = this;
    this.pager.compareWith(shown && record.history.before(shown));
    this.#aim();
    void record.readAhead.check();
  }

  /** The user begins or ends typing to the job. A run without a keyboard gives way to one with. */
  attend(isAttended: boolean): void {
    const { job, history } = this.record;
    job.dispatch({ type: 'attend', isAttended });
    this.pager.followCursor(isAttended);
    if (!isAttended) return;
    history.pin(undefined);
    job.runner.attachKeyboard();
    if (job.runner.takesKeys) this.record.revealLive();
    else job.dispatch({ type: 'rerun' });
    this.present();
  }

  type(bytes: Buffer): void {
    this.record.job.runner.type(inCommandsModes(bytes, this.record.live?.output.modes));
  }

  /** Returns whether there was an entry to go to. */
  stepHistory(direction: Direction): boolean {
    const { history, newest } = this.record;
    const from = history.pinned ?? this.shown;
    const entry = from && history.entries[history.entries.indexOf(from) + direction];
    if (!entry) return false;
    history.pin(entry === newest ? undefined : entry);
    void this.record.findProblems(entry);
    this.present(true);
    return true;
  }

  /** Returns why they were refused, if so. */
  addArguments(typed: string): string | undefined {
    const { job, history } = this.record;
    const words = splitWords(typed);
    if (!words) return 'not added: a quote is not closed';
    if (words.length === 0 && job.addedArguments.length === 0) return undefined;
    if (!job.addArguments(words)) return 'not added: it is unclear which program they are for';
    history.pin(undefined);
    return undefined;
  }

  /** Returns whether there was a log to clear. */
  clear(): boolean {
    if (this.isInHistory || !this.record.clear()) return false;
    this.#letGo();
    this.pager.show(this.record.newest);
    return true;
  }

  steer(move: Move): void {
    const { pager, record } = this;
    if (this.isBehind && (move.type === 'top' || move.type === 'bottom')) pager.show(record.newest);
    if (move.type === 'bottom' && this.#isBeingRead) {
      pager.followEnd();
      void this.readToEnd().then(() => pager.dispatch({ type: 'read to the end' }));
      return;
    }
    const problemLine = this.cursor.current?.place.line;
    pager.move(move.type === 'scroll' || move.type === 'step' ? { ...move, problemLine } : move);
  }

  /** Resolves when the rest of a git history has been read, and at once for any other output. */
  async readToEnd(): Promise<void> {
    if (!this.#isBeingRead) return;
    await this.record.readAhead.readToEnd();
    this.prepare();
  }

  stepProblem(direction: Direction): Stop | undefined {
    this.cursor.step(direction);
    return this.#showStop();
  }

  selectProblem(problem: Problem): Stop | undefined {
    this.cursor.select(this.cursor.problems.indexOf(problem));
    return this.#showStop();
  }

  goBack(): void {
    const { pager, record, isBehind } = this;
    if (pager.search.isOn) {
      pager.clearQueries();
      if (!isBehind) return;
    }
    if (this.isInHistory) record.history.pin(undefined);
    else if (this.cursor.current || isBehind || record.job.addedArguments.length === 0) this.cursor.deselect();
    else this.addArguments('');
    this.#letGo();
    this.present(true);
  }

  /** A message can stand more than a screenful away from its place. */
  describeUnseenPlace(): string | undefined {
    const { goal } = this.#aimed ?? {};
    const problem = this.cursor.current?.problem ?? (typeof goal === 'object' ? goal : undefined);
    if (!problem || (this.cursor.current?.place ?? problem.places[0]) !== problem.places[0]) return undefined;
    const [{ line, path, row }] = problem.places;
    const lines = this.pager.visible.map((position) => position.line);
    return lines.includes(problem.messageLine) && !lines.includes(line)
      ? printable(`at ${shortPath(path)}:${row}`)
      : undefined;
  }

  get #isBeingRead(): boolean {
    return !this.isInHistory && this.record.live?.hasMore === true;
  }

  /** Whether the newest output has all that is to be waited for. One that was cut short for another run never has. */
  #hasSettled(): boolean {
    const { newest, live, job, readAhead } = this.record;
    if (newest === live) return outcomeIn(job.state) !== undefined || readAhead.isHoldingUp;
    return newest?.result?.stopReason !== 'restart';
  }

  #letGo(): void {
    this.pager.move({ type: 'let go' });
    this.#aimed = undefined;
  }

  #showStop(): Stop | undefined {
    const { current } = this.cursor;
    if (!current) return undefined;
    const { problem, place } = current;
    const isFirst = place === problem.places[0];
    this.pager.move({
      type: 'visit',
      problem: isFirst ? linesOf(problem) : { messageLine: place.line, placeLine: place.line },
    });
    return current;
  }

  /** The view moves when the goal does, so that going to the top of a log is not undone by its next line. */
  #aim(): void {
    const { newest, spec, job } = this.record;
    if (!newest || newest !== this.shown) return;
    const { start } = newest;
    const goal = chooseGoal(newest, {
      trickles: this.#flow?.start === start && this.#flow.trickles,
      isServer: spec.schedule.restartPolicy === 'always' || job.kind === 'server' || this.record.state === 'watching',
    });
    if (goal === undefined) return;
    if (this.#aimed?.start !== start || this.#aimed.goal !== goal)
      this.pager.dispatch({ type: 'aim', aim: aimFor(goal) });
    this.#aimed = { start, goal };
    if (typeof goal === 'number') this.pager.dispatch({ type: 'keep', line: goal });
  }
}
