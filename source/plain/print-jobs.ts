import { JobSet } from '../jobs/job-set.js';
import type { RecordReader, RunRecord } from '../jobs/run-record.js';
import type { JobSpec, Plan } from '../options/job-spec.js';
import { Lifecycle } from '../program/lifecycle.js';
import { notificationCode } from '../program/notification.js';
import { flushStreams, print, say } from '../program/streams.js';
import { describeError } from '../support/errors.js';
import { perKey } from '../support/lazy.js';
import type { Size } from '../support/size.js';
import { formatReports, fullReport, overallStatus } from '../jobs/report.js';
import { printable } from '../support/text.js';
import { TIMED_OUT } from '../run/result.js';
import { JobPrinter } from './job-printer.js';

/** Of the last run, for matching and for answering questions. More would be the screen's kind of memory. */
const KEPT_BYTES = 2 ** 24;

/** Runs the jobs without a screen: their output goes to stdout as it is, and a line about each run to stderr. */
export function printJobs(plan: Plan): JobSet {
  const printerOf = perKey((record: RunRecord) => new JobPrinter(record, plan.config !== undefined));
  const finish = async (status = overallStatus(jobs.records, plan.config !== undefined)): Promise<void> => {
    clearTimeout(deadline);
    await Promise.all(jobs.records.map((record) => record.job.close()));
    for (const record of jobs.records) printerOf(record).flush();
    await Promise.all(jobs.records.map((record) => record.findProblems()));
    if (plan.asJson) void print(formatReports(await Promise.all(jobs.records.map(fullReport))));
    if (!lifecycle.isQuitting) lifecycle.quit(status);
  };
  const giveUp = (): void => {
    const pending = jobs.records.filter(({ job }) => job.standing === 'pending').map(({ spec }) => spec.name);
    say(printable(`timed out waiting for ${pending.join(', ')}`));
    void finish(TIMED_OUT);
  };
  const deadline = plan.deadlineMs === undefined ? undefined : setTimeout(giveUp, plan.deadlineMs);
  const reader: RecordReader = {
    isInteractive: false,
    bytesToKeep: (spec) => (plan.asJson ? spec.display.maxOutputBytes : bytesToKeep(spec)),
    sizeOf: terminalSize,
    onStart: (record) => printerOf(record).begin(jobs.records.length > 1 && !plan.asJson),
    onOutput: (record, bytes) => (plan.asJson ? undefined : printerOf(record).write(bytes)),
    onEnd: (record, result) => printerOf(record).end(result),
    onVerdict: ({ spec }, verdict, previous = verdict) => {
      if (verdict !== previous && spec.display.notify && process.stderr.isTTY)
        process.stderr.write(notificationCode(spec.name, verdict));
    },
    onChange: (record) => printerOf(record).sayNotices(jobs.describeObstacle(record)),
    onReload: (warnings) => [jobs.configError ?? 'config reloaded', ...warnings].forEach(say),
    onDone: () => void finish(),
  };
  const jobs: JobSet = new JobSet(plan, reader);
  const lifecycle = new Lifecycle(jobs, { flush: flushStreams });
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (lifecycle.isQuitting) return;
    if (error.code !== 'EPIPE') say(`cannot write the output: ${describeError(error)}`);
    lifecycle.quit(error.code === 'EPIPE' ? 0 : 1);
  });
  process.stderr.on('error', () => undefined);
  plan.config?.warnings.forEach(say);
  void jobs.start();
  return jobs;
}

function bytesToKeep({ display, schedule }: JobSpec): number | undefined {
  if (display.errorsFile !== undefined) return display.maxOutputBytes;
  return schedule.once && schedule.ready === undefined ? undefined : Math.min(KEPT_BYTES, display.maxOutputBytes);
}

function terminalSize(): Size | undefined {
  const { isTTY, columns, rows } = process.stdout;
  return isTTY && columns > 0 && rows > 0 ? { columns, rows } : undefined;
}
