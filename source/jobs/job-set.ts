import { isDeepStrictEqual } from 'node:util';
import { EventEmitter, once, setMaxListeners } from 'node:events';
import type { ConfigSource, JobSpec, Plan } from '../options/job-spec.js';
import type { Relation } from '../run/loop-guard/evidence.js';
import { UsageError } from '../support/errors.js';
import { printable } from '../support/text.js';
import { claimFile, claimRedirectedOutput } from '../watch/filter/noise.js';
import { type EntryWatch, watchEntry } from '../watch/watch-entry.js';
import { ErrorsFiles } from './errors-files.js';
import { Order } from './order.js';
import { type RecordListener, RunRecord } from './run-record.js';

/** Long enough for an editor to finish writing the file. */
const RELOAD_DELAY_MS = 100;

/** The jobs of a plan, each with its record, kept in step with their config file. */
export class JobSet {
  readonly #plan: Plan;
  readonly #listener: RecordListener;
  readonly #changes = new EventEmitter().setMaxListeners(0);
  readonly #closing = new AbortController();
  readonly #warned: Set<string>;
  readonly #errorsFiles = new ErrorsFiles(() => this.specs);
  #records: readonly RunRecord[] = [];
  /** Jobs that a key has started. They are in no order, and no question is about them. */
  readonly #asides = new Set<RunRecord>();
  #order = new Order([]);
  #isDone = false;
  #configError: string | undefined;
  /** Jobs that were removed and are still being stopped. */
  readonly #leaving = new Map<readonly RunRecord[], Promise<unknown>>();
  #configWatch: EntryWatch | undefined;
  #reloadTimer: NodeJS.Timeout | undefined;

  constructor(plan: Plan, listener: RecordListener) {
    this.#plan = plan;
    this.#listener = listener;
    setMaxListeners(0, this.#closing.signal);
    this.#warned = new Set(plan.warnings);
  }

  get records(): readonly RunRecord[] {
    return this.#records;
  }

  /** Why the config file was not taken over when it was last saved. */
  get configError(): string | undefined {
    return this.#configError;
  }

  get config(): ConfigSource | undefined {
    return this.#plan.config;
  }

  get namesJobs(): boolean {
    return this.#plan.namesJobs;
  }

  get closing(): AbortSignal {
    return this.#closing.signal;
  }

  get specs(): JobSpec[] {
    return this.#records.map(({ job }) => job.spec);
  }

  /** Resolves when every job has its watches and has started. */
  async start(): Promise<void> {
    const { config, jobs } = this.#plan;
    claimRedirectedOutput();
    if (config?.path !== undefined && !jobs.some((job) => job.schedule.once)) {
      claimFile(config.path);
      this.#configWatch = watchEntry(config.path, jobs[0]?.watch.pollMs, () => {
        clearTimeout(this.#reloadTimer);
        this.#reloadTimer = setTimeout(() => this.#reload(), RELOAD_DELAY_MS);
      });
    }
    await this.#adopt(jobs);
  }

  /** Starts a job that is not one of the plan's, and that lives until `closeAside` or the end. */
  startAside(spec: JobSpec): RunRecord {
    const record = new RunRecord(spec, this.#listener, this.#errorsFiles, () => this.#listener.onChange(record));
    this.#asides.add(record);
    if (!this.closing.aborted) void record.job.start();
    return record;
  }

  closeAside(record: RunRecord): void {
    void record.job.close().then(() => this.#asides.delete(record));
  }

  /** Tells the user something that concerns no one job. */
  announce(text: string): void {
    this.#listener.onAnnouncement(printable(text));
  }

  /** Why a job does not run although a run is due. */
  describeObstacle(record: RunRecord): string | undefined {
    return this.#order.describeObstacle(record);
  }

  relationOf(other: RunRecord, record: RunRecord): Relation {
    return this.#order.relationOf(other, record);
  }

  withNeeds(names: readonly string[]): RunRecord[] {
    return this.#order.withNeeds(names);
  }

  /** Calls back when a job's status or the set of jobs may have changed, until the function returned is called. */
  onChange(listener: () => void): () => void {
    this.#changes.on('change', listener);
    return () => this.#changes.off('change', listener);
  }

  nextChange(signal: AbortSignal): Promise<unknown> {
    return once(this.#changes, 'change', { signal });
  }

  /** Without waiting for the event, or for the editor to finish. */
  reloadIfSaved(): void {
    this.#configWatch?.check();
    if (this.#reloadTimer) this.#reload();
  }

  signal(signal: NodeJS.Signals): void {
    for (const { job } of [this.#records, ...this.#leaving.keys(), ...this.#asides].flat()) job.runner.signal(signal);
  }

  /** After the process was stopped: catch up, and run once. */
  resume(): void {
    this.signal('SIGCONT');
    for (const { job } of this.#records) void job.resume();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    this.#configWatch?.close();
    clearTimeout(this.#reloadTimer);
    const asides = [...this.#asides].map(({ job }) => job.close());
    await Promise.all([this.#order.close(this.#records), ...this.#leaving.values(), ...asides]);
  }

  #noteStatus(changed: RunRecord): void {
    if (!this.#records.includes(changed)) return;
    this.#order.propagate(changed);
    this.#listener.onChange(changed);
    this.#changes.emit('change');
    if (!changed.spec.schedule.once || this.#isDone) return;
    // Servers, and the daemons that tasks have started, live until the last job has its verdict.
    this.#isDone = this.#records.every(({ spec, job }) => spec.schedule.once && job.hasVerdict);
    if (this.#isDone) this.#listener.onDone?.();
  }

  #reload(): void {
    clearTimeout(this.#reloadTimer);
    this.#reloadTimer = undefined;
    let news: string[] = [];
    try {
      const { jobs = [], warnings = [] } = this.#plan.config?.readAgain() ?? {};
      void this.#adopt(jobs);
      news = warnings.filter((warning) => !this.#warned.has(warning));
      for (const warning of news) this.#warned.add(warning);
      this.#configError = undefined;
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      this.#configError = printable(error.message);
    }
    this.#listener.onReload(news);
    this.#changes.emit('change');
  }

  async #adopt(specs: readonly JobSpec[]): Promise<void> {
    const old = this.#records;
    const oldOrder = this.#order;
    this.#records = specs.map(
      (spec) => old.find((record) => isDeepStrictEqual(record.spec, spec)) ?? this.#createRecord(spec, old),
    );
    this.#order = new Order(this.#records);
    const added = this.#records.filter((record) => !old.includes(record));
    const removed = old.filter((record) => !this.#records.includes(record));
    for (const record of this.#records) this.#order.propagate(record);
    const closed = oldOrder.close(removed).finally(() => this.#leaving.delete(removed));
    this.#leaving.set(removed, closed);
    // A changed server must have let go of its port before its successor starts.
    await Promise.all(this.#leaving.values());
    await Promise.all(added.map(({ job }) => job.start()));
  }

  #createRecord(spec: JobSpec, old: readonly RunRecord[]): RunRecord {
    if (spec.display.errorsFile !== undefined) claimFile(spec.display.errorsFile);
    const record = new RunRecord(spec, this.#listener, this.#errorsFiles, (changed) => this.#noteStatus(changed));
    const predecessor = old.find((other) => other.spec.name === spec.name);
    // A keyboard that was turned on with `i` lasts until trackit quits.
    if (predecessor?.job.runner.hasKeyboard && predecessor.spec.command.stdin === 'empty')
      record.job.runner.attachKeyboard();
    if (predecessor?.job.state.isOff) record.job.dispatch({ type: 'turn off' });
    return record;
  }
}
