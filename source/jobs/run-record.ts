import type { JobSpec } from '../options/job-spec.js';
import { Output } from '../output/output.js';
import type { Problem } from '../output/problems/problem.js';
import { ProblemFinder } from '../output/problems/problem-finder.js';
import { Job } from '../run/job.js';
import { type JobStatus, statusOf } from '../run/job-status.js';
import { ptyObstacle } from '../run/process/channel.js';
import { type RunResult, type RunStart, type Verdict, verdictOf } from '../run/result.js';
import type { Run } from '../run/run.js';
import type { Outcome } from '../run/schedule/state.js';
import type { Size } from '../support/size.js';
import { setLongTimeout } from '../support/timers.js';
import { ErrorsFiles } from './errors-files.js';
import { type Entry, hasFailed, History } from './history.js';
import { type JobState, jobStateOf, withOldCode } from './job-state.js';
import { LiveRun } from './live-run.js';
import { ProblemIndex } from './problem-index.js';
import { ReadAhead } from './read-ahead.js';

/** make says that it enters a folder, that there is nothing to do, and that it leaves. */
const MOST_LINES_OF_IDLE_BUILD = 10;

/** A monitor's run that has taken this much longer than the last may never end. */
const OVERDUE = { factor: 3, leastMs: 2000 };

/** The screen or the plain printer. */
export interface RecordListener {
  /** Whether it shows earlier outputs, and problems as they come. */
  readonly isInteractive: boolean;
  /** How much of a run's output to keep, if any. */
  bytesToKeep(spec: JobSpec): number | undefined;
  sizeOf(record: RunRecord): Size | undefined;
  /** The last line of a git history that the reader needs so far. */
  neededLine?(record: RunRecord): number;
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
  readonly readAhead: ReadAhead;
  readonly #listener: RecordListener;
  readonly #errorsFiles: ErrorsFiles;
  readonly #index: ProblemIndex;
  #live: Entry | undefined;
  #result: RunResult | undefined;
  #verdict: Verdict | undefined;
  #finishedRuns = 0;
  #writeError: string | undefined;
  #size: Size | undefined;
  #liveRun: LiveRun | undefined;
  #backPressure: Promise<unknown> | undefined;
  /** Set for as long as the last whole output stays in place of the run in progress. */
  #overdueTimer: NodeJS.Timeout | undefined;

  constructor(
    spec: JobSpec,
    listener: RecordListener,
    errorsFiles: ErrorsFiles,
    onStatus: (record: RunRecord) => void,
  ) {
    this.spec = spec;
    this.history = new History(listener.isInteractive ? spec.display.maxOutputBytes : 0);
    this.#listener = listener;
    this.#errorsFiles = errorsFiles;
    const finder = new ProblemFinder(spec.command.cwd, () => this.job.changes.files());
    this.#index = new ProblemIndex(finder, (entry) => this.#noteProblems(entry));
    this.job = new Job(spec, {
      size: () => listener.sizeOf(this),
      onStart: (run) => this.#beginProcess(run),
      onOutput: (bytes) => this.#read(bytes),
      onOutcome: (run, outcome) => this.#noteOutcome(run, outcome),
      onChangesDelegated: (changes, at) => this.#liveRun?.noteChanges(changes, at),
      onSample: (portCount) => this.#liveRun?.noteSample(portCount),
      onEnd: (result) => this.#endProcess(result),
      onStatus: () => {
        void this.readAhead.check();
        onStatus(this);
      },
    });
    const spareLines = (): number =>
      (this.#live?.output.store.openLine ?? 0) - (listener.neededLine?.(this) ?? Infinity);
    this.readAhead = new ReadAhead(this.job, spareLines);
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
    return this.job.state.isOff ? undefined : this.#verdict;
  }

  get finishedRuns(): number {
    return this.#finishedRuns;
  }

  get state(): JobState {
    return jobStateOf(this.job, this.#result, this.readAhead.hasHeldUp);
  }

  /** Its state as a tab tells it. */
  get summary(): JobState {
    return withOldCode(this.job, this.state, this.status.hasPendingChanges);
  }

  get isRunning(): boolean {
    return this.state === 'running' || this.state === 'stopping';
  }

  get status(): JobStatus {
    const status = statusOf(this.job);
    return this.#writeError === undefined ? status : { ...status, notices: [...status.notices, this.#writeError] };
  }

  /** The run that the job's state is about. */
  get decisiveStart(): RunStart | undefined {
    return this.#live?.start ?? this.#result;
  }

  /** Those of the newest output, with any that the user has cleared from the screen. */
  get problems(): Problem[] {
    return this.newest ? this.history.withClearedParts(this.newest).flatMap(({ problems }) => problems) : [];
  }

  /** Resolves when an entry has its problems, and for the newest, when the errors file has. */
  async findProblems(entry = this.newest): Promise<void> {
    if (entry) await this.#index.scan(entry);
  }

  /** Shows the run in progress, even if it has printed nothing yet. */
  revealLive(): void {
    if (this.#live && this.#live !== this.newest) this.history.add(this.#live);
  }

  /** Puts what the run in progress has printed so far into the history. Returns whether there was anything. */
  clear(): boolean {
    const live = this.#live;
    if (!live || live !== this.newest || live.output.endLine === 0) return false;
    live.isContinued = true;
    this.#closeEntry(live);
    void this.findProblems(live);
    this.#openEntry(live.start);
    this.revealLive();
    return true;
  }

  resize(size: Size): void {
    if (size.columns === this.#size?.columns && size.rows === this.#size.rows) return;
    this.#size = size;
    this.#live?.output.resize(size);
    this.job.runner.resize(size);
  }

  #beginProcess(run: Run): void {
    this.#size = this.#listener.sizeOf(this);
    this.#openEntry(run.start);
    if (this.spec.display.keepsWholeOutput && this.newest) this.#holdOutputBack();
    this.#liveRun = new LiveRun(this.job, run, {
      live: () => this.#live,
      write: (bytes) => this.#write(bytes),
      turn: () => this.#turnPage(),
      begin: (start, carried) => this.#beginCycle(start, carried),
      fail: () => this.#noteOutcome(run, 'failed'),
      reveal: () => {
        this.revealLive();
        this.#listener.onChange(this);
      },
    });
    this.#listener.onStart(this);
  }

  #holdOutputBack(): void {
    this.#overdueTimer = setLongTimeout(
      () => {
        this.#overdueTimer = undefined;
        this.#store(Buffer.alloc(0));
        this.#listener.onChange(this);
      },
      OVERDUE.leastMs + OVERDUE.factor * (this.#result?.stopReason ? 0 : (this.#result?.durationMs ?? 0)),
    );
  }

  #read(bytes: Buffer): Promise<unknown> | undefined {
    this.#backPressure = undefined;
    this.#liveRun?.read(bytes);
    const hold = this.readAhead.check();
    if (!hold) return this.#backPressure;
    // For a monitor, this is as whole as its output gets.
    this.revealLive();
    this.#listener.onChange(this);
    return hold;
  }

  #write(bytes: Buffer): void {
    this.#store(bytes);
    this.#backPressure = this.#listener.onOutput(this, bytes) ?? this.#backPressure;
  }

  #store(bytes: Buffer): void {
    const live = this.#live;
    if (!live) return;
    const { store } = live.output;
    const sizeBefore = store.size;
    if (bytes.length > 0) live.output.write(bytes);
    // The old output stays until the new one has something to show.
    const isShownLive = (this.spec.display.incremental && !this.#overdueTimer) || this.job.runner.takesKeys;
    if (isShownLive && live !== this.newest && live.output.endLine > 0) this.history.add(live);
    // Trimming goes through the whole history, and the size grows only by whole blocks.
    if (store.size > sizeBefore) this.history.trim(live === this.newest ? 0 : store.size);
    const isWanted = this.#listener.isInteractive || (live.result && this.spec.display.errorsFile !== undefined);
    if (live === this.newest && isWanted) this.#index.scanSoon(live);
  }

  #turnPage(): void {
    const live = this.#live;
    if (!live?.result) return;
    this.#closeEntry(live);
    this.#openEntry(live.start);
  }

  #beginCycle(start: RunStart, carried: Buffer): void {
    const live = this.#live;
    // A server's log up to its reload has no result, and stays in the history as it is.
    if (live && (live.result ?? live.output.endLine > 0)) this.#closeEntry(live);
    if (this.#live) this.#live.start = start;
    else this.#openEntry(start);
    if (carried.length > 0) this.#store(carried);
    this.#listener.onStart(this);
  }

  #noteOutcome(run: Run, outcome: Outcome): void {
    if (outcome === 'silent') return;
    const hasPassed = outcome === 'good';
    const isServerUp = hasPassed && this.job.kind === 'server';
    if (hasPassed && this.#live && hasFailed(this.#live)) this.#liveRun?.noteRecovery();
    // A server that is up goes on writing its log, and that has no result.
    const result = isServerUp ? undefined : run.endCycle(hasPassed);
    if (this.#live) {
      this.#live.start = run.start;
      this.#live.result = result;
      this.#live.output.isComplete = !isServerUp;
      this.revealLive();
    }
    if (result) this.#report(result);
    this.#judge(hasPassed ? 'passed' : 'failed');
  }

  #endProcess(result: RunResult): void {
    clearTimeout(this.#overdueTimer);
    const live = this.#live;
    if (live) {
      // Restarting a tool does not undo the result of its last cycle.
      if (!live.result || result.stopReason !== 'restart') live.result = result;
      live.hasMore &&= result.stopReason !== undefined;
      // What a run printed before it was overtaken is not worth replacing a whole output with.
      if (result.stopReason !== 'restart' || !this.newest) this.revealLive();
      if (this.#hasNothingToAdd(live)) this.history.remove(live);
      this.#closeEntry(live);
    }
    this.readAhead.noteEnd(result.stopReason === 'restart');
    this.#report(result);
    const verdict = verdictOf(result);
    if (verdict) this.#judge(verdict);
  }

  /** A question makes a build run again for its own object files, and "Nothing to be done" would wipe its warnings. */
  #hasNothingToAdd(entry: Entry): boolean {
    const before = this.history.before(entry);
    const hasPassed = ({ result }: Entry): boolean => result !== undefined && verdictOf(result) === 'passed';
    if (!entry.start.isRecheck || !before || !hasPassed(entry) || !hasPassed(before)) return false;
    return before.problems.length > 0 && entry.output.endLine <= MOST_LINES_OF_IDLE_BUILD;
  }

  #report(result: RunResult): void {
    this.#result = result;
    this.#finishedRuns++;
    this.#listener.onEnd(this, result);
    if (!this.#listener.isInteractive && this.spec.display.errorsFile === undefined) return;
    // The frame of a failure needs its first error, and a monitor's should be its only one. Others should not wait.
    if (verdictOf(result) === 'failed' || result.cause === 'interval') void this.findProblems();
    else setTimeout(() => void this.findProblems(), 1);
  }

  #judge(verdict: Verdict): void {
    const previous = this.#verdict;
    this.#verdict = verdict;
    this.#listener.onVerdict(this, verdict, previous);
  }

  #openEntry(start: RunStart): void {
    const maxBytes = this.#listener.bytesToKeep(this.spec);
    if (maxBytes === undefined) return;
    const { runner } = this.job;
    const onReply = (text: string): void => runner.answer(text);
    const output = new Output(maxBytes, this.#size, { isRaw: runner.hasKeyboard && !ptyObstacle(), onReply });
    this.#live = { output, start, runs: 1, problems: [], hasMore: this.readAhead.applies };
  }

  #closeEntry(entry: Entry): void {
    entry.output.finish();
    if (entry === this.newest) this.history.mergeNewest();
    this.history.trim(0);
    // An entry that has just been merged into the one before it may still be on the screen.
    this.#index.forgetAllBut([entry, ...this.history.entriesInUse]);
    this.#live = undefined;
  }

  #noteProblems(entry: Entry): void {
    const isOfNewestRun = this.newest !== undefined && this.history.withClearedParts(this.newest).includes(entry);
    if (isOfNewestRun) this.#writeError = this.#errorsFiles.save(this.spec, this.problems);
    this.#listener.onChange(this);
  }
}
