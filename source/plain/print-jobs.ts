import { JobSet } from '../jobs/job-set.js';
import type { RecordReader, RunRecord } from '../jobs/run-record.js';
import type { JobSpec, Plan } from '../options/job-spec.js';
import { Lifecycle } from '../program/lifecycle.js';
import { notificationCode } from '../program/notification.js';
import { exitStatus } from '../run/result.js';
import { describeError } from '../support/errors.js';
import { perKey } from '../support/lazy.js';
import type { Size } from '../support/size.js';
import { JobPrinter } from './job-printer.js';
import { flushStreams, say } from './streams.js';

/** Runs the jobs without a screen: their output goes to stdout as it is, and a line about each run to stderr. */
export function printJobs(plan: Plan): void {
  const printerOf = perKey((record: RunRecord) => new JobPrinter(record, plan.config !== undefined));
  const finish = async (): Promise<void> => {
    const statuses = jobs.records.flatMap(({ spec, result }) => (result && runsOnce(spec) ? exitStatus(result) : []));
    if (statuses.length < jobs.records.length) return;
    await Promise.all(jobs.records.map((record) => record.findProblems()));
    if (!lifecycle.isQuitting) lifecycle.quit(Math.min(Math.max(...statuses), plan.config ? 1 : Infinity));
  };
  const reader: RecordReader = {
    isInteractive: false,
    bytesToKeep: ({ display }) => (display.errorsFile === undefined ? undefined : display.maxOutputBytes),
    sizeOf: terminalSize,
    onStart: (record) => printerOf(record).begin(jobs.records.length > 1),
    onOutput: (record, bytes) => printerOf(record).write(bytes),
    onEnd: (record, result) => {
      if (runsOnce(record.spec)) void record.job.close();
      printerOf(record).end(result);
      void finish();
    },
    onVerdict: ({ spec }, verdict, previous = verdict) => {
      if (verdict !== previous && spec.display.notify && process.stderr.isTTY)
        process.stderr.write(notificationCode(spec.name, verdict));
    },
    onChange: (record) => {
      // With no keys and no triggers, a postponed run would never come.
      if (!hasTriggers(record.spec) && record.job.status.phase === 'idle') record.job.dispatch({ type: 'rerun' });
      printerOf(record).sayNotices();
    },
  };
  const jobs: JobSet = new JobSet(plan, reader, () => say(jobs.configError ?? 'config reloaded'));
  const lifecycle = new Lifecycle(jobs, { flush: flushStreams });
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (lifecycle.isQuitting) return;
    if (error.code !== 'EPIPE') say(`cannot write the output: ${describeError(error)}`);
    lifecycle.quit(error.code === 'EPIPE' ? 0 : 1);
  });
  process.stderr.on('error', () => undefined);
  void jobs.start();
}

function hasTriggers({ watch, schedule }: JobSpec): boolean {
  return watch.roots.length > 0 || schedule.intervalMs !== undefined;
}

function runsOnce(spec: JobSpec): boolean {
  return spec.schedule.once || !hasTriggers(spec);
}

function terminalSize(): Size | undefined {
  const { isTTY, columns, rows } = process.stdout;
  return isTTY && columns > 0 && rows > 0 ? { columns, rows } : undefined;
}
