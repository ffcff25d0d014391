import type { Plan } from '../options/job-spec.js';
import { ErrorsFiles } from '../output/problems/errors-files.js';
import { JobList } from '../run/job-list.js';
import { Lifecycle } from '../run/lifecycle.js';
import { describeError } from '../support/errors.js';
import { JobPrinter, type PrinterHost } from './job-printer.js';
import { flushStreams, say } from './streams.js';

/** Runs the jobs without a screen: their output goes to stdout as it is, and a line about each run to stderr. */
export function printJobs(plan: Plan): void {
  const host: PrinterHost = {
    errorsFiles: new ErrorsFiles(() => jobs.specs),
    namesJobs: plan.config !== undefined,
    sharesOutput: () => jobs.members.length > 1,
    onDone: () => {
      const statuses = jobs.members.flatMap(({ finalStatus }) => finalStatus ?? []);
      if (statuses.length < jobs.members.length || lifecycle.isQuitting) return;
      lifecycle.quit(Math.min(Math.max(...statuses), plan.config ? 1 : Infinity));
    },
  };
  const jobs: JobList<JobPrinter> = new JobList(
    plan,
    (spec) => new JobPrinter(spec, host),
    () => say(jobs.configError ?? 'config reloaded'),
  );
  const lifecycle = new Lifecycle(jobs, { flush: flushStreams });
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (lifecycle.isQuitting) return;
    if (error.code !== 'EPIPE') say(`cannot write the output: ${describeError(error)}`);
    lifecycle.quit(error.code === 'EPIPE' ? 0 : 1);
  });
  process.stderr.on('error', () => undefined);
  void jobs.start();
}
