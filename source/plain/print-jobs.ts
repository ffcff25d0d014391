import { adviseOnLongRuns, describeLateJob } from '../jobs/advice.js';
import { JobSet } from '../jobs/job-set.js';
import { type Answered, briefReport, exitStatusOf, formatReports, fullReport } from '../jobs/report.js';
import { type RecordListener, RunRecord } from '../jobs/run-record.js';
import type { JobSpec, Plan } from '../options/job-spec.js';
import { Lifecycle } from '../program/lifecycle.js';
import { notificationCode } from '../program/notification.js';
import { flushStreams, print, say } from '../program/streams.js';
import { type RunResult, TIMED_OUT, type Verdict } from '../run/result.js';
import { describeError } from '../support/errors.js';
import { perKey } from '../support/lazy.js';
import type { Size } from '../support/size.js';
import { printable } from '../support/text.js';
import { setLongTimeout } from '../support/timers.js';
import { JobPrinter } from './job-printer.js';
import { PlainOutput } from './plain-output.js';

/** Of the last run, for answering questions. More would be the screen's kind of memory. */
const KEPT_BYTES = 2 ** 24;

/**
 * Runs the jobs without a screen: their output goes to stdout as it is, and a line about each run to stderr.
 * `answered` is what running trackits have said about other jobs, which counts towards the verdict.
 */
export function printJobs(plan: Plan, answered?: Answered): JobSet {
  return new PlainPrinter(plan, answered).jobs;
}

class PlainPrinter implements RecordListener {
  readonly isInteractive = false;
  readonly jobs: JobSet;
  readonly #plan: Plan;
  readonly #answered: Answered | undefined;
  readonly #lifecycle: Lifecycle;
  readonly #output = new PlainOutput();
  readonly #printerOf = perKey((record: RunRecord) => new JobPrinter(record, this.#plan, this.#output));
  readonly #timers: NodeJS.Timeout[] = [];

  constructor(plan: Plan, answered: Answered | undefined) {
    this.#plan = plan;
    this.#answered = answered;
    this.jobs = new JobSet(plan, this);
    this.#lifecycle = new Lifecycle(this.jobs, { flush: flushStreams, onStopped: () => this.#flush() });
    process.stdout.on('error', (error: Error) => this.#quitAfter(error));
    process.stderr.on('error', () => undefined);
    if (plan.deadlineMs !== undefined) this.#timers.push(setLongTimeout(() => this.#giveUp(), plan.deadlineMs));
    if (this.#isVerdictDue) this.#adviseOnLongRuns();
    plan.warnings.forEach(say);
    void this.jobs.start();
  }

  bytesToKeep({ display, schedule }: JobSpec): number | undefined {
    if (this.#plan.asJson || display.errorsFile !== undefined) return display.maxOutputBytes;
    return schedule.once && schedule.ready === undefined ? undefined : Math.min(KEPT_BYTES, display.maxOutputBytes);
  }

  sizeOf(): Size | undefined {
    const { isTTY, columns, rows } = process.stdout;
    return isTTY && columns > 0 && rows > 0 ? { columns, rows } : undefined;
  }

  onStart(record: RunRecord): void {
    const sharesOutput = this.jobs.records.length > 1 || this.#answered !== undefined;
    this.#printerOf(record).begin(sharesOutput && !this.#plan.asJson);
  }

  onOutput(record: RunRecord, bytes: Buffer): Promise<unknown> | undefined {
    return this.#plan.asJson ? undefined : this.#printerOf(record).write(bytes);
  }

  onEnd(record: RunRecord, result: RunResult): void {
    this.#printerOf(record).end(result);
  }

  onVerdict({ spec }: RunRecord, verdict: Verdict, previous = verdict): void {
    if (verdict === previous || !spec.display.notify || !process.stderr.isTTY) return;
    process.stderr.write(notificationCode(spec.title, verdict));
  }

  onChange(record: RunRecord): void {
    this.#printerOf(record).sayNotices(this.jobs.describeObstacle(record));
  }

  onReload(warnings: readonly string[]): void {
    [this.jobs.configError ?? 'config reloaded', ...warnings].forEach(say);
  }

  onAnnouncement(text: string): void {
    say(text);
  }

  onDone(): void {
    const status = exitStatusOf(this.jobs.records.map(briefReport), this.#plan.namesJobs);
    void this.#finish(Math.max(status, this.#answered?.status ?? 0));
  }

  get #isVerdictDue(): boolean {
    return this.#plan.jobs.every(({ schedule }) => schedule.once);
  }

  async #finish(status: number): Promise<void> {
    const { jobs } = this;
    this.#timers.forEach(clearTimeout);
    await jobs.close();
    this.#flush();
    await Promise.all(jobs.records.map((record) => record.findProblems()));
    if (this.#plan.asJson) {
      const { reports = [], order = [] } = this.#answered ?? {};
      void print(formatReports([...reports, ...(await Promise.all(jobs.records.map(fullReport)))], order));
    }
    if (!this.#lifecycle.isQuitting) this.#lifecycle.quit(status);
  }

  #flush(): void {
    for (const record of this.jobs.records) this.#printerOf(record).finish();
    this.#output.endSection();
  }

  #giveUp(): void {
    const pending = this.jobs.records.filter(({ job }) => !job.hasVerdict).map(describeLateJob);
    say(printable(`timed out waiting for ${pending.join(', ')}`));
    void this.#finish(TIMED_OUT);
  }

  #adviseOnLongRuns(): void {
    const timer = adviseOnLongRuns(
      () => this.jobs.records,
      (advice) => say(printable(advice)),
    );
    this.#timers.push(timer.unref());
  }

  /** A reader that has gone, as `head` does, is no error. Where a verdict is due, the jobs go on until it is in. */
  #quitAfter(error: NodeJS.ErrnoException): void {
    if (this.#lifecycle.isQuitting || (error.code === 'EPIPE' && this.#isVerdictDue)) return;
    if (error.code !== 'EPIPE') say(`cannot write the output: ${describeError(error)}`);
    this.#lifecycle.quit(error.code === 'EPIPE' ? 0 : 1);
  }
}
