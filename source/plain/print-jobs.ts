import type { JobSpec, Plan } from '../options/job-spec.js';
import { Job } from '../run/job.js';
import { JobList } from '../run/job-list.js';
import { Lifecycle } from '../run/lifecycle.js';
import type { Size } from '../run/process/channel.js';
import { describeOutcome, describeTiming, describeTrigger, exitStatus, type RunResult } from '../run/result.js';
import { ProblemFinder } from '../output/problems/problem-finder.js';
import { Output } from '../output/output.js';
import { inSlices } from '../support/slices.js';
import { printable } from '../support/text.js';
import { Spool } from './spool.js';

interface PrintedJob {
  readonly job: Job;
  /** Set once a job that runs only once has done so. */
  finalStatus?: number;
}

/** Runs the jobs without a screen: their output goes to stdout as it is, and a line about each run to stderr. */
export function printJobs(plan: Plan): void {
  const { stdout, stderr } = process;
  const say = (text: string): boolean => stderr.write(`trackit: ${text}\n`);
  const jobs = new JobList(plan, createJob, () => say(jobs.configError ?? 'read the config again'));
  const flush = (): Promise<unknown> =>
    Promise.all([stdout, stderr].map((stream) => new Promise((resolve) => stream.write('', resolve))));
  const lifecycle = new Lifecycle(jobs, { flush });
  stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (lifecycle.isQuitting) return;
    if (error.code !== 'EPIPE') say(`cannot write the output: ${error.message}`);
    lifecycle.quit(error.code === 'EPIPE' ? 0 : 1);
  });
  stderr.on('error', () => undefined);
  void jobs.start();

  function createJob(spec: JobSpec): PrintedJob {
    const { name, display, schedule, watch, command } = spec;
    const runsOnce = schedule.once || (watch.roots.length === 0 && schedule.intervalMs === undefined);
    const prefix = plan.config ? `${printable(name)}: ` : '';
    const finder = new ProblemFinder(command.cwd, display.errorsFile);
    let spool: Spool | undefined;
    let output: Output | undefined;
    let said: readonly string[] = [];

    const finish = async (result: RunResult): Promise<void> => {
      if (spool) stdout.write(`==> ${printable(name)} <==\n`);
      for (const bytes of spool?.contents() ?? []) stdout.write(bytes);
      if (spool?.droppedBytes) say(`${prefix}dropped the first ${spool.droppedBytes} bytes, past --max-output`);
      const trigger = result.firstPath === undefined ? '' : `, after ${describeTrigger(result) ?? ''}`;
      say(`${prefix}${describeOutcome(result)} in ${describeTiming(result)}${trigger}`);
      if (runsOnce) void job.close();
      output?.finish();
      if (output) finder.save((await inSlices(finder.scan(output))) ?? []);
      if (output && finder.writeError !== undefined) say(finder.writeError);
      if (!runsOnce) return;
      member.finalStatus = plan.config ? Math.min(1, exitStatus(result)) : exitStatus(result);
      const statuses = jobs.members.flatMap(({ finalStatus }) => finalStatus ?? []);
      if (statuses.length === jobs.members.length && !lifecycle.isQuitting) lifecycle.quit(Math.max(...statuses));
    };

    // With nothing to wait for, a postponed run would never come.
    const postpone = schedule.postpone && (watch.roots.length > 0 || schedule.intervalMs !== undefined);
    const job = new Job(
      { ...spec, schedule: { ...schedule, postpone } },
      {
        size: terminalSize,
        onStart: () => {
          spool = jobs.members.length > 1 ? new Spool(display.maxOutputBytes) : undefined;
          output = display.errorsFile === undefined ? undefined : new Output(display.maxOutputBytes);
        },
        onOutput: (bytes) => {
          output?.write(bytes);
          spool?.add(bytes);
          if (spool || stdout.write(Buffer.from(bytes))) return undefined;
          return drained();
        },
        onEnd: (result) => void finish(result),
        onStatus: () => {
          const { held, notices } = job.status;
          const current = held === undefined ? notices : [...notices, held];
          for (const notice of current) if (!said.includes(notice)) say(prefix + notice);
          said = current;
        },
      },
    );
    const member: PrintedJob = { job };
    return member;
  }
}

let draining: Promise<void> | undefined;

function drained(): Promise<void> {
  return (draining ??= new Promise((resolve) => {
    process.stdout.once('drain', () => {
      draining = undefined;
      resolve();
    });
  }));
}

function terminalSize(): Size | undefined {
  const { isTTY, columns, rows } = process.stdout;
  return isTTY && columns > 0 && rows > 0 ? { columns, rows } : undefined;
}
