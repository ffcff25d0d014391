import type { JobSpec, Plan } from '../options/job-spec.js';
import { UsageError } from '../support/errors.js';
import { printable } from '../support/text.js';
import { claimFile, claimRedirectedOutput } from '../watch/filter/noise.js';
import { type EntryWatch, watchEntry } from '../watch/watch-entry.js';
import type { Job } from '../run/job.js';
import { ErrorsFiles } from './errors-files.js';
import { type RecordReader, RunRecord } from './run-record.js';

/** Long enough for an editor to finish writing the file. */
const RELOAD_DELAY_MS = 100;

/** The jobs of a plan, each with its record, kept in step with their config file. */
export class JobSet {
  readonly #plan: Plan;
  readonly #reader: RecordReader;
  readonly #onReload: () => void;
  readonly #errorsFiles = new ErrorsFiles(() => this.specs);
  #records: readonly RunRecord[] = [];
  #configError: string | undefined;
  /** Jobs that were removed and are still being stopped. */
  readonly #leaving = new Map<Job, Promise<void>>();
  #configWatch: EntryWatch | undefined;
  #reloadTimer: NodeJS.Timeout | undefined;

  constructor(plan: Plan, reader: RecordReader, onReload: () => void) {
    this.#plan = plan;
    this.#reader = reader;
    this.#onReload = onReload;
  }

  get records(): readonly RunRecord[] {
    return this.#records;
  }

  /** Why the config file was not taken over when it was last saved. */
  get configError(): string | undefined {
    return this.#configError;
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

  signal(signal: NodeJS.Signals): void {
    for (const job of [...this.#records.map((record) => record.job), ...this.#leaving.keys()])
      job.runner.signal(signal);
  }

  /** After the process was stopped: catch up, and run once. */
  resume(): void {
    this.signal('SIGCONT');
    for (const { job } of this.#records) void job.resume();
  }

  async close(): Promise<void> {
    this.#configWatch?.close();
    clearTimeout(this.#reloadTimer);
    await Promise.all([...this.#records.map(({ job }) => job.close()), ...this.#leaving.values()]);
  }

  #reload(): void {
    try {
      void this.#adopt(this.#plan.config?.readJobs() ?? []);
      this.#configError = undefined;
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      this.#configError = printable(error.message);
    }
    this.#onReload();
  }

  async #adopt(specs: readonly JobSpec[]): Promise<void> {
    const old = this.#records;
    for (const { display } of specs) if (display.errorsFile !== undefined) claimFile(display.errorsFile);
    this.#records = specs.map(
      (spec) =>
        old.find(({ job }) => JSON.stringify(job.spec) === JSON.stringify(spec)) ??
        new RunRecord(spec, this.#reader, this.#errorsFiles),
    );
    for (const { job } of this.#records) {
      job.neighbours = this.#records.flatMap((other) =>
        other.job === job ? [] : { job: other.job, isDependent: false },
      );
    }
    for (const { spec, job } of this.#records) {
      if (
        old.some(
          (record) =>
            record.spec.name === spec.name && record.job.runner.hasKeyboard && record.spec.command.stdin === 'empty',
        )
      )
        job.runner.attachKeyboard();
    }
    const added = this.#records.filter((record) => !old.includes(record));
    for (const { job } of old.filter((record) => !this.#records.includes(record))) {
      this.#leaving.set(
        job,
        job.close().finally(() => this.#leaving.delete(job)),
      );
    }
    // A changed server must have let go of its port before its successor starts.
    await Promise.all(this.#leaving.values());
    await Promise.all(added.map(({ job }) => job.start()));
  }
}
