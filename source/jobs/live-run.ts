import type { CycleStart } from '../output/cycles/cycle-tracker.js';
import { watchForLine } from '../output/search/line-watch.js';
import type { Job } from '../run/job.js';
import type { RunStart } from '../run/result.js';
import type { Run } from '../run/run.js';
import type { Signs } from '../run/schedule/observation.js';
import { aliveIn, outcomeIn } from '../run/schedule/state.js';
import { DATE_SLACK_MS } from '../watch/change.js';
import type { Entry } from './history.js';
import { OutputCutter } from './output-cutter.js';
import { RecentOutput } from './recent-output.js';

const LONGEST_REACTION_MS = 5000;

/** The entries of a job's history into which its output goes, one for each run, cycle or reload. */
export interface Pages {
  live(): Entry | undefined;
  write(bytes: Buffer): void;
  /** Keeps an output that has its result, and has what follows go to a new one. */
  turn(): void;
  /** A cycle begins. `carried` has been printed already, and belongs to it too. */
  begin(start: RunStart, carried: Buffer): void;
  /** The new page has failed like the last. */
  fail(): void;
}

/** Takes the output of a command that is alive, tells the job what it says, and begins a page for each cycle or reload. */
export class LiveRun {
  readonly #job: Job;
  readonly #run: Run;
  readonly #pages: Pages;
  readonly #cutter: OutputCutter;
  readonly #recent = new RecentOutput();
  /** Tests the lines as the pane shows them, for a ready line that is drawn with cursor moves. */
  readonly #showsReadyLine: (() => boolean) | undefined;
  #pageBeganAt = performance.now();
  /** The date of a save that the command has not been seen to react to. */
  #savedAt: number | undefined;
  #lastSaveAt = -Infinity;
  #hasSave = false;
  /** When it last said that it restarts. */
  #restartedAt = -Infinity;

  constructor(job: Job, run: Run, pages: Pages) {
    this.#job = job;
    this.#run = run;
    this.#pages = pages;
    this.#cutter = new OutputCutter(job.spec, {
      onBytes: (bytes) => this.#write(bytes),
      onClear: () => this.#mayCut && pages.turn(),
      onCycleStart: (start) => this.#beginCycle(start),
      onRestart: () => this.#noteRestart(),
      onSigns: (signs) => this.#noteSigns(signs),
    });
    const { awaitedLine } = this.#cutter.reader;
    const live = pages.live();
    this.#showsReadyLine = live && awaitedLine && watchForLine(live.output, awaitedLine);
  }

  /**
   * An answer that rests on the exit holds all of the output, whatever tools have spoken in it. No answer rests on a
   * run that a save has overtaken.
   */
  get #mayCut(): boolean {
    const { kind, ground, state } = this.#job;
    return kind !== 'task' && (ground !== undefined || (this.#hasSave && state.questions === 0));
  }

  read(bytes: Buffer): void {
    const { reader } = this.#cutter;
    if (this.#savedAt !== undefined) this.#beginReload(this.#savedAt);
    this.#cutter.read(bytes);
    if (reader.awaitedLine && this.#showsReadyLine?.()) this.#cutter.tell(reader.noteReady());
  }

  /** Whatever a watcher prints after a save is taken for its reaction, and its earlier problems are then over. */
  noteSave(paths: readonly string[], at: number): void {
    const savedAt = at - DATE_SLACK_MS;
    this.#hasSave = true;
    this.#cutter.noteSave(paths, savedAt);
    if (aliveIn(this.#job.state)?.seen.isToolsOnly || savedAt <= this.#pageBeganAt) return;
    this.#lastSaveAt = savedAt;
    if (this.#recent.since(savedAt).length > 0) this.#beginReload(savedAt);
    else this.#savedAt = savedAt;
  }

  notePorts(count: number): void {
    if (count > 0) this.#cutter.tell(this.#cutter.reader.notePorts(count));
  }

  /** It is up again after a crash, perhaps without having printed a word. */
  noteRecovery(): void {
    this.#beginReload(this.#savedAt ?? performance.now());
  }

  /** Until a poller has noticed the fix, a request may print the old error once more. Any error after that is new. */
  #noteRestart(): void {
    const now = performance.now();
    const isReaction = this.#restartedAt < this.#lastSaveAt && now - this.#lastSaveAt <= LONGEST_REACTION_MS;
    this.#restartedAt = now;
    if (isReaction && this.#cutter.reader.signs.trouble) this.#beginReload(now);
  }

  #noteSigns(signs: Signs): void {
    const live = this.#pages.live();
    if (live) live.hasErrorLine = signs.trouble !== undefined;
    this.#job.look(signs);
  }

  #write(bytes: Buffer): void {
    if (this.#job.reaction === 'leave to it') this.#recent.add(bytes);
    this.#pages.write(bytes);
  }

  #beginCycle({ isTold, earlierErrors }: CycleStart): void {
    if (!this.#mayCut) return;
    this.#savedAt = undefined;
    this.#beginPage(isTold, Buffer.from(earlierErrors));
  }

  /** A log without problems goes on as it is. */
  #beginReload(savedAt: number): void {
    const { reader } = this.#cutter;
    const live = this.#pages.live();
    this.#savedAt = undefined;
    const hasFailed = reader.signs.trouble !== undefined || outcomeIn(this.#job.state) === 'failed';
    const hasProblems = hasFailed || live?.result?.code === 1 || (live?.problems.length ?? 0) > 0;
    const isCut = hasProblems && this.#mayCut && reader.signs.cycle?.state !== 'failed';
    if (isCut) this.#beginPage(false, this.#recent.since(savedAt));
    reader.forgetTroubleBefore(savedAt);
    if (!hasProblems) return;
    this.#noteSigns(reader.signs);
    if (isCut && outcomeIn(this.#job.state) === 'failed') this.#pages.fail();
  }

  #beginPage(isStartSeen: boolean, carried: Buffer): void {
    this.#pageBeganAt = performance.now();
    this.#pages.begin(this.#run.beginCycle(isStartSeen), carried);
  }
}
