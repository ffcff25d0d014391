import type { JobSpec } from '../options/job-spec.js';
import { Output } from '../output/output.js';
import { ProblemFinder } from '../output/problems/problem-finder.js';
import { watchForLine } from '../output/search/line-watch.js';
import { Job } from '../run/job.js';
import { ptyObstacle } from '../run/process/channel.js';
import { type RunResult, type RunStart, type Verdict, verdictOf } from '../run/result.js';
import type { Size } from '../support/size.js';
import type { ErrorsFiles } from './errors-files.js';
import { type Entry, History } from './history.js';
import { ProblemIndex } from './problem-index.js';

/** The screen or the plain printer. */
export interface RecordReader {
  /** Whether it shows earlier outputs, and problems as they come. */
  readonly isInteractive: boolean;
  /** How much of a run's output to keep, if any. */
  bytesToKeep(spec: JobSpec): number | undefined;
  sizeOf(record: RunRecord): Size | undefined;
  onStart(record: RunRecord): void;
  /** The bytes are valid only during the call. Reading waits for a promise that it returns. */
  onOutput(record: RunRecord, bytes: Buffer): Promise<unknown> | undefined;
  onEnd(record: RunRecord, result: RunResult): void;
  onVerdict(record: RunRecord, verdict: Verdict, previous: Verdict | undefined): void;
  /** The status or the problems may have changed. */
  onChange(record: RunRecord): void;
  /** The config file was saved. The warnings are those not given before. */
  onReload(warnings: readonly string[]): void;
  /** All jobs run only once, and have. */
  onDone?(): void;
}

/** The job row and the status bar both use these words. */
export type JobState =
  'waiting' | 'running' | 'stopping' | 'stopped' | 'success' | 'failed' | 'up' | 'old code' | 'skipped';

/** A job, with what it has run and printed. */
export class RunRecord {
  readonly spec: JobSpec;
  readonly job: Job;
  readonly history: History;
  readonly #reader: RecordReader;
  readonly #index: ProblemIndex;
  #live: Entry | undefined;
  #result: RunResult | undefined;
  #verdict: Verdict | undefined;
  #finishedRuns = 0;
  #writeError: string | undefined;
  #size: Size | undefined;
  #isReady: (() => boolean) | undefined;

  constructor(spec: JobSpec, reader: RecordReader, errorsFiles: ErrorsFiles, onStatus: (record: RunRecord) => void) {
    this.spec = spec;
    this.history = new History(reader.isInteractive ? spec.display.maxOutputBytes : 0);
    this.#reader = reader;
    this.#index = new ProblemIndex(new ProblemFinder(spec.command.cwd, () => this.job.files()), (entry) => {
      if (entry === this.newest) this.#writeError = errorsFiles.save(spec, entry.problems);
      reader.onChange(this);
    });
    this.job = new Job(spec, {
      size: () => reader.sizeOf(this),
      onStart: (start) => this.#begin(start),
      onOutput: (bytes) => this.#write(bytes),
      onEnd: (result) => this.#end(result),
      onStatus: () => onStatus(this),
    });
  }

  /** The run in progress. It joins the history once it has something to show. */
  get live(): Entry | undefined {
    return this.#live;
  }

  get newest(): Entry | undefined {
    return this.history.entries.at(-1);
  }

  /** Of the last run that ended. */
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
    const {
      status: { phase, isUp },
      isOwed,
      upstream,
    } = this.job;
    const isHeldUp = isOwed && upstream !== 'good';
    if (phase === 'running' && isHeldUp && this.spec.schedule.restart) return 'old code';
    if (phase === 'running' || phase === 'stopping') return isUp ? 'up' : phase;
    if (isHeldUp && upstream === 'bad') return 'skipped';
    if (!this.#result || (isOwed && this.spec.schedule.after)) return 'waiting';
    return ({ passed: 'success', failed: 'failed', none: 'stopped' } as const)[verdictOf(this.#result) ?? 'none'];
  }

  get isRunning(): boolean {
    return this.state === 'running' || this.state === 'stopping';
  }

  /** Why the errors file could not be written. */
  get writeError(): string | undefined {
    return this.#writeError;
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

  #begin(start: RunStart): void {
    const maxBytes = this.#reader.bytesToKeep(this.spec);
    this.#size = this.#reader.sizeOf(this);
    const { runner } = this.job;
    const onReply = (text: string): unknown => runner.takesKeys && runner.type(Buffer.from(text));
    if (maxBytes !== undefined)
      this.#live = {
        output: new Output(maxBytes, this.#size, { isRaw: runner.hasKeyboard && !ptyObstacle(), onReply }),
        start,
        runs: 1,
        problems: [],
      };
    const { ready } = this.spec.schedule;
    this.#isReady = this.#live && ready !== undefined ? watchForLine(this.#live.output, new RegExp(ready)) : undefined;
    this.#reader.onStart(this);
  }

  #write(bytes: Buffer): Promise<unknown> | undefined {
    const live = this.#live;
    if (live) {
      live.output.write(bytes);
      // The old output stays until the new one has something to show.
      const isShownLive = this.spec.display.incremental || this.job.runner.takesKeys;
      if (isShownLive && live !== this.newest && live.output.endLine > 0) this.history.add(live);
      this.history.trim(live === this.newest ? 0 : live.output.store.size);
      if (live === this.newest && this.#reader.isInteractive) this.#index.scanSoon(live);
    }
    const wait = this.#reader.onOutput(this, bytes);
    if (this.#isReady?.()) this.#comeUp();
    return wait;
  }

  #comeUp(): void {
    this.#isReady = undefined;
    this.job.dispatch({ type: 'up' });
    if (this.job.status.isUp) this.#judge('passed');
  }

  #judge(verdict: Verdict): void {
    const previous = this.#verdict;
    this.#verdict = verdict;
    this.#reader.onVerdict(this, verdict, previous);
  }

  #end(result: RunResult): void {
    if (this.#live) this.#file(this.#live, result);
    [this.#live, this.#result] = [undefined, result];
    this.#finishedRuns++;
    this.#reader.onEnd(this, result);
    const verdict = verdictOf(result);
    if (verdict) this.#judge(verdict);
    if (!this.#reader.isInteractive && this.spec.display.errorsFile === undefined) return;
    // The frame of a failure needs its first error, and any other should not wait for the search.
    if (verdict === 'failed') void this.findProblems();
    else setTimeout(() => void this.findProblems(), 1);
  }

  #file(entry: Entry, result: RunResult): void {
    entry.result = result;
    entry.output.finish();
    // What a run printed before it was overtaken is not worth replacing a whole output with.
    const isOvertaken = result.stopReason === 'restart' && this.newest !== undefined;
    if (entry !== this.newest && !isOvertaken) this.history.add(entry);
    if (entry === this.newest) this.history.mergeNewest();
    this.history.trim(0);
  }
}
