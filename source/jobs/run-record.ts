import type { JobSpec } from '../options/job-spec.js';
import { Output } from '../output/output.js';
import { ProblemFinder } from '../output/problems/problem-finder.js';
import { watchForLine } from '../output/search/line-watch.js';
import { Job } from '../run/job.js';
import { ptyObstacle } from '../run/process/channel.js';
import { type RunResult, type RunStart, type Verdict, verdictOf } from '../run/result.js';
import { processOf } from '../run/schedule/state.js';
import type { Size } from '../support/size.js';
import { Announcements } from './announcements.js';
import { ErrorsFiles } from './errors-files.js';
import { type Entry, History } from './history.js';
import { type JobState, jobStateOf } from './job-state.js';
import { ProblemIndex } from './problem-index.js';

/** The screen or the plain printer. */
export interface RecordReader {
  /** Whether it shows earlier outputs, and problems as they come. */
  readonly isInteractive: boolean;
  /** How much of a run's output to keep, if any. */
  bytesToKeep(spec: JobSpec): number | undefined;
  sizeOf(record: RunRecord): Size | undefined;
  /** A run begins, or a cycle of a tool that watches by itself. */
  onStart(record: RunRecord): void;
  /** The bytes are valid only during the call. Reading waits for a promise that it returns. */
  onOutput(record: RunRecord, bytes: Buffer): Promise<unknown> | undefined;
  onEnd(record: RunRecord, result: RunResult): void;
  onVerdict(record: RunRecord, verdict: Verdict, previous: Verdict | undefined): void;
  /** The status or the problems may have changed. */
  onChange(record: RunRecord): void;
  /** The config file was saved. The warnings are those not given before. */
  onReload(warnings: readonly string[]): void;
  onAnnouncement(text: string): void;
  /** All jobs run only once, and have. */
  onDone?(): void;
}

/** A job, with what it has run and printed. */
export class RunRecord {
  readonly spec: JobSpec;
  readonly job: Job;
  readonly history: History;
  readonly #reader: RecordReader;
  readonly #errorsFiles: ErrorsFiles;
  readonly #index: ProblemIndex;
  #live: Entry | undefined;
  #result: RunResult | undefined;
  #verdict: Verdict | undefined;
  #finishedRuns = 0;
  #writeError: string | undefined;
  #size: Size | undefined;
  #announcements: Announcements | undefined;
  /** Tests the lines as the pane shows them, for a ready line that is drawn with cursor moves. */
  #showsReadyLine: (() => boolean) | undefined;
  #backPressure: Promise<unknown> | undefined;

  constructor(spec: JobSpec, reader: RecordReader, errorsFiles: ErrorsFiles, onStatus: (record: RunRecord) => void) {
    this.spec = spec;
    this.history = new History(reader.isInteractive ? spec.display.maxOutputBytes : 0);
    this.#reader = reader;
    this.#errorsFiles = errorsFiles;
    const finder = new ProblemFinder(spec.command.cwd, () => this.job.changes.files());
    this.#index = new ProblemIndex(finder, (entry) => this.#noteProblems(entry));
    this.job = new Job(spec, {
      size: () => reader.sizeOf(this),
      onStart: (start) => this.#beginProcess(start),
      onOutput: (bytes) => this.#read(bytes),
      onUp: () => this.#judge('passed'),
      onEnd: (result) => this.#endProcess(result),
      onStatus: () => onStatus(this),
    });
  }

  /** Where the living process's output goes. It joins the history once it has something to show. */
  get live(): Entry | undefined {
    return this.#live;
  }

  get newest(): Entry | undefined {
    return this.history.entries.at(-1);
  }

  /** Of the last run or cycle that ended. */
  get result(): RunResult | undefined {
    return this.#result;
  }

  /** Of the last run that had one. */
  get verdict(): Verdict | undefined {
    return this.#verdict;
  }

  get finishedRuns(): number {
    return this.#finishedRuns;
  }

  get state(): JobState {
    return jobStateOf(this.job, this.#result);
  }

  get isRunning(): boolean {
    return this.state === 'running' || this.state === 'stopping';
  }

  /** What is wrong with the errors file, and what the command's own words call for. */
  get notices(): string[] {
    return [this.#writeError, this.#announcements?.advice].filter((notice) => notice !== undefined);
  }

  /** The command has said that it watches, but its cycles are no verdict. */
  get watchesWithoutVerdict(): boolean {
    return this.#announcements?.watchesWithoutVerdict ?? false;
  }

  /** Resolves when an entry has its problems, and for the newest, when the errors file has. */
  async findProblems(entry = this.newest): Promise<void> {
    if (entry) await this.#index.scan(entry);
  }

  /** Shows the run in progress, even if it has printed nothing yet. */
  revealLive(): void {
    if (this.#live && this.#live !== this.newest) this.history.add(this.#live);
  }

  resize(size: Size): void {
    if (size.columns === this.#size?.columns && size.rows === this.#size.rows) return;
    this.#size = size;
    this.#live?.output.resize(size);
    this.job.runner.resize(size);
  }

  #beginProcess(start: RunStart): void {
    this.#size = this.#reader.sizeOf(this);
    this.#openEntry(start);
    this.#announcements = new Announcements(this.spec, {
      onBytes: (bytes) => this.#write(bytes),
      onTool: (tool) => this.job.dispatch({ type: 'tool', tool }),
      onClear: () => this.#turnPage(),
      onCycleStart: (earlierErrors) => this.#beginCycle(earlierErrors),
      onCycleEnd: (hasPassed) => this.#endCycle(hasPassed),
      onReady: () => this.#comeUp(true),
    });
    const { awaitedLine } = this.#announcements;
    this.#showsReadyLine = this.#live && awaitedLine && watchForLine(this.#live.output, awaitedLine);
    this.#reader.onStart(this);
  }

  #read(bytes: Buffer): Promise<unknown> | undefined {
    this.#backPressure = undefined;
    this.#announcements?.read(bytes);
    if (this.#announcements?.awaitedLine && this.#showsReadyLine?.()) this.#announcements.noteReady();
    return this.#backPressure;
  }

  #write(bytes: Buffer): void {
    const live = this.#live;
    if (live) {
      live.output.write(bytes);
      // The old output stays until the new one has something to show.
      const isShownLive = this.spec.display.incremental || this.job.runner.takesKeys;
      if (isShownLive && live !== this.newest && live.output.endLine > 0) this.history.add(live);
      this.history.trim(live === this.newest ? 0 : live.output.store.size);
      const isWanted = this.#reader.isInteractive || (live.result && this.spec.display.errorsFile !== undefined);
      if (live === this.newest && isWanted) this.#index.scanSoon(live);
    }
    this.#backPressure = this.#reader.onOutput(this, bytes) ?? this.#backPressure;
  }

  /** Keeps the output of a cycle that has its result, and has what follows go to a new one. */
  #turnPage(): void {
    const live = this.#live;
    if (!live?.result) return;
    this.#closeEntry(live);
    this.#openEntry(live.start);
  }

  #beginCycle(earlierErrors: string): void {
    const start = this.job.beginCycle();
    const live = this.#live;
    // A server's log up to its reload has no result, and stays in the history as it is.
    if (live && (live.result || this.job.kind === 'server')) this.#closeEntry(live);
    if (this.#live) this.#live.start = start;
    else this.#openEntry(start);
    if (earlierErrors !== '') this.#live?.output.write(Buffer.from(earlierErrors));
    this.#reader.onStart(this);
    this.job.dispatch({ type: 'tick' });
  }

  #endCycle(hasPassed: boolean): void {
    const result = this.job.endCycle(hasPassed);
    const isServerUp = hasPassed && this.job.kind === 'server';
    if (this.#live) {
      this.#live.result = isServerUp ? undefined : result;
      this.#live.output.isComplete = !isServerUp;
      this.revealLive();
    }
    if (!isServerUp) this.#report(result);
    this.#comeUp(hasPassed);
  }

  #comeUp(hasPassed: boolean): void {
    if (processOf(this.job.state)) this.#judge(hasPassed ? 'passed' : 'failed');
    this.job.dispatch({ type: 'up', hasPassed });
  }

  #endProcess(result: RunResult): void {
    if (result.code === 0 && !result.stopReason && this.spec.command.stdin === 'empty')
      this.#announcements?.noteQuietExit();
    const live = this.#live;
    if (live) {
      // Restarting a tool does not undo the result of its last cycle.
      if (!live.result || result.stopReason !== 'restart') live.result = result;
      // What a run printed before it was overtaken is not worth replacing a whole output with.
      if (result.stopReason !== 'restart' || !this.newest) this.revealLive();
      this.#closeEntry(live);
    }
    this.#report(result);
    const verdict = verdictOf(result);
    if (verdict) this.#judge(verdict);
  }

  #report(result: RunResult): void {
    this.#result = result;
    this.#finishedRuns++;
    this.#reader.onEnd(this, result);
    if (!this.#reader.isInteractive && this.spec.display.errorsFile === undefined) return;
    // The frame of a failure needs its first error, and any other should not wait for the search.
    if (verdictOf(result) === 'failed') void this.findProblems();
    else setTimeout(() => void this.findProblems(), 1);
  }

  #judge(verdict: Verdict): void {
    const previous = this.#verdict;
    this.#verdict = verdict;
    this.#reader.onVerdict(this, verdict, previous);
  }

  #openEntry(start: RunStart): void {
    const maxBytes = this.#reader.bytesToKeep(this.spec);
    if (maxBytes === undefined) return;
    const { runner } = this.job;
    const onReply = (text: string): void => {
      if (runner.takesKeys) runner.type(Buffer.from(text));
    };
    const output = new Output(maxBytes, this.#size, { isRaw: runner.hasKeyboard && !ptyObstacle(), onReply });
    this.#live = { output, start, runs: 1, problems: [] };
  }

  #closeEntry(entry: Entry): void {
    entry.output.finish();
    if (entry === this.newest) this.history.mergeNewest();
    this.history.trim(0);
    this.#live = undefined;
  }

  #noteProblems(entry: Entry): void {
    if (entry === this.newest) this.#writeError = this.#errorsFiles.save(this.spec, entry.problems);
    this.#reader.onChange(this);
  }
}
