import type { Entry } from '../../jobs/history.js';
import type { RunRecord } from '../../jobs/run-record.js';
import type { Direction } from '../../output/search/matches.js';
import { splitWords } from '../../run/process/added-arguments.js';
import { verdictOf } from '../../run/result.js';
import { outcomeIn } from '../../run/schedule/state.js';
import { shortPath } from '../../support/paths.js';
import type { Size } from '../../support/size.js';
import { printable, quoteWord } from '../../support/text.js';
import { type Status, tickSeconds } from '../bars/status.js';
import { inCommandsModes } from '../terminal/typed-bytes.js';
import { chooseGoal, type Goal, isTrickling } from './placement.js';
import { ProblemCursor, type Stop } from './problem-cursor.js';
import { Pager } from './pager.js';
import type { Move } from './viewport.js';

/** Quicker runs would make the word flicker. */
const RUNNING_NOTICE_MS = 500;

/** What the user has chosen to see of one job's record: which output, which problem, and where in it. */
export class JobView {
  readonly record: RunRecord;
  readonly pager: Pager;
  readonly cursor = new ProblemCursor(() => this.shown);
  readonly #redraw: () => void;
  #aimed: { start: Entry['start']; goal: Goal } | undefined;
  /** How the newest output has been coming. Time is counted while trackit idles, so that its own delays are left out. */
  #flow: { start: Entry['start']; idleAtFirst: number; trickles: boolean } | undefined;
  #runningTimer: NodeJS.Timeout | undefined;

  constructor(record: RunRecord, redraw: () => void) {
    this.record = record;
    this.pager = new Pager(record.spec.display, redraw);
    this.#redraw = redraw;
  }

  get shown(): Entry | undefined {
    return this.record.history.pinned ?? this.record.newest;
  }

  get isInHistory(): boolean {
    return this.record.history.pinned !== undefined;
  }

  resize(size: Size): void {
    this.pager.resize(size);
    this.record.resize(size);
  }

  /** Call it when a run starts or ends. */
  noteRun(): void {
    this.#updateRunningNotice();
    const { result } = this.record;
    if (result && verdictOf(result) === 'passed' && this.shown?.result === result) this.pager.notePass();
    this.present();
  }

  noteOutput(): void {
    const { live, spec } = this.record;
    this.present();
    // A monitor's output is read from its top, however slowly it comes.
    if (!live || spec.watch.git || spec.display.keepsWholeOutput) return;
    const { idle } = performance.eventLoopUtilization();
    if (this.#flow?.start !== live.start) this.#flow = { start: live.start, idleAtFirst: idle, trickles: false };
    this.#flow.trickles ||= isTrickling(live.output.store.openLine, idle - this.#flow.idleAtFirst);
  }

  present(): void {
    this.pager.show(this.shown?.output);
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
    const entry = this.shown && history.entries[history.entries.indexOf(this.shown) + direction];
    if (!entry) return false;
    history.pin(entry === newest ? undefined : entry);
    void this.record.findProblems(entry);
    this.present();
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
    this.pager.letGo();
    this.#aimed = undefined;
    this.present();
    return true;
  }

  /** Scrolling around in the error that one has gone to is no choice of a place for the next run. */
  steer(move: Move): void {
    this.pager.steer(move);
    const line = this.cursor.current?.place.line;
    const isAtProblem = move.type === 'scroll' && this.pager.visible().some((row) => row.line === line);
    if (isAtProblem) this.pager.noteVisitToProblem();
  }

  stepProblem(direction: Direction): Stop | undefined {
    this.cursor.step(direction);
    return this.#showStop();
  }

  selectProblem(index: number): Stop | undefined {
    this.cursor.select(index);
    return this.#showStop();
  }

  goBack(): void {
    if (this.pager.clearQueries()) return;
    if (this.isInHistory) {
      this.record.history.pin(undefined);
      this.present();
    } else if (this.cursor.current || this.record.job.addedArguments.length === 0) {
      this.cursor.deselect();
    } else {
      this.addArguments('');
    }
    this.pager.letGo();
    this.#aimed = undefined;
  }

  /** Brings the place and the marks up to date, before a frame is painted. */
  prepare(): void {
    this.present();
    const { shown } = this;
    // A run that repeats the last output has changed nothing.
    const before = shown && (shown.runs > 1 && !this.isInHistory ? shown : this.record.history.before(shown));
    this.pager.comparison.refresh(before?.output, shown?.output);
    this.#aim();
    this.pager.holdPlace();
  }

  status(messages: readonly (string | undefined)[], obstacle: string | undefined): Status {
    const { spec, job, live, history, finishedRuns, state, status } = this.record;
    const isRunning = this.#saysRunning();
    const { entries, pinned } = history;
    const isOngoing = isRunning || state === 'up' || state === 'watching';
    const described = pinned ?? (isOngoing ? live : entries.findLast(({ result }) => result));
    return {
      job: status,
      state,
      reloadsItself: job.reaction === 'delegate' && state === 'up',
      obstacle,
      label: spec.command.label,
      addedArguments: described?.start.addedArguments?.map(quoteWord).join(' '),
      nextArguments: described?.start.addedArguments ? undefined : job.addedArguments.map(quoteWord).join(' '),
      isRunning,
      runningSeconds: this.#runningSeconds(),
      shownAt: this.shown === live && !this.shown?.result ? undefined : this.shown?.start.startedAt,
      start: described?.start,
      result: described?.result,
      updateCount: spec.display.debug ? finishedRuns : undefined,
      intervalMs: spec.schedule.intervalMs,
      isUnwatched: spec.watch.roots.length === 0 && spec.schedule.intervalMs === undefined,
      history: pinned && { index: entries.indexOf(pinned), count: entries.length, runs: pinned.runs },
      messages: [...messages, this.pager.search.error].filter((text) => text !== undefined),
      reading: { ...this.pager.status(), problems: this.cursor.describe(), unseenPlace: this.#describeUnseenPlace() },
    };
  }

  /** When the time that a run has taken next reads differently. Undefined if none is shown. */
  get nextTickMs(): number | undefined {
    const seconds = this.#runningSeconds();
    if (seconds === undefined) return undefined;
    const stepMs = 1000 * tickSeconds(seconds);
    return stepMs - (this.#runningMs % stepMs);
  }

  get #runningMs(): number {
    return Math.max(0, Date.now() - (this.record.live?.start.startedAt.getTime() ?? Infinity));
  }

  #runningSeconds(): number | undefined {
    return this.#saysRunning() && this.record.state === 'running' ? Math.floor(this.#runningMs / 1000) : undefined;
  }

  #saysRunning(): boolean {
    const { live, spec, job } = this.record;
    // Between its cycles a tool is alive, but nothing is running.
    if (!live || outcomeIn(job.state) !== undefined) return false;
    return spec.display.showRunning || this.#runningTimer === undefined;
  }

  /** The timer is set for as long as a run is too young to be called running. */
  #updateRunningNotice(): void {
    clearTimeout(this.#runningTimer);
    this.#runningTimer = undefined;
    if (!this.record.live || this.record.spec.display.showRunning) return;
    this.#runningTimer = setTimeout(() => {
      this.#runningTimer = undefined;
      this.#redraw();
    }, RUNNING_NOTICE_MS);
  }

  #showStop(): Stop | undefined {
    const { current } = this.cursor;
    if (current) this.pager.noteVisitToProblem();
    if (current && current.place === current.problem.places[0]) this.pager.frame(current.problem);
    else if (current) this.pager.move({ type: 'reveal', line: current.place.line, column: 0, endColumn: 0 });
    return current;
  }

  /** The view moves when the goal does, so that going to the top of a log is not undone by its next line. */
  #aim(): void {
    const { newest, spec, job } = this.record;
    if (!newest || this.isInHistory) return;
    const { start } = newest;
    const goal = chooseGoal(newest, {
      trickles: this.#flow?.start === start && this.#flow.trickles,
      isServer: spec.schedule.restartPolicy === 'always' || job.kind === 'server' || this.record.state === 'watching',
    });
    if (goal === undefined) return;
    if (this.#aimed?.start !== start || this.#aimed.goal !== goal) this.pager.aim(goal);
    this.#aimed = { start, goal };
    if (typeof goal === 'number') this.pager.keepInView(goal);
  }

  /** A message can stand more than a screenful away from its place. */
  #describeUnseenPlace(): string | undefined {
    const { goal } = this.#aimed ?? {};
    const problem = this.cursor.current?.problem ?? (typeof goal === 'object' ? goal : undefined);
    if (!problem || (this.cursor.current?.place ?? problem.places[0]) !== problem.places[0]) return undefined;
    const [{ line, path, row }] = problem.places;
    const lines = this.pager.visible().map((position) => position.line);
    return lines.includes(problem.messageLine) && !lines.includes(line)
      ? printable(`at ${shortPath(path)}:${row}`)
      : undefined;
  }
}
