import manifest from './package.json' with { type: 'json' };
import type * as Interface from './source/bundle/interface.js';
import { askRunning } from './source/ask/client.js';
import { serveQuestions } from './source/ask/server.js';
import type { JobSet } from './source/jobs/job-set.js';
import { parseCommandLine } from './source/options/argv.js';
import { completionScript } from './source/options/completions.js';
import { helpText, shortUsage } from './source/options/help.js';
import { listJobNames, makeInquiry, makePlan, type Program } from './source/options/plan.js';
import { printJobs } from './source/plain/print-jobs.js';
import { say } from './source/program/streams.js';
import { type Mount, runScreen } from './source/screen/run-screen.js';
import { attempt, UsageError } from './source/support/errors.js';
import { printable } from './source/support/text.js';

const USAGE_STATUS = 2;

/** Text to print before exiting. */
interface Farewell {
  readonly text: string;
  readonly status: number;
}

export async function main(program: Program): Promise<void> {
  const farewell = await start(program).catch((error: unknown): Farewell => {
    if (!(error instanceof UsageError)) throw error;
    return { text: `${program}: ${printable(error.message)}\n`, status: USAGE_STATUS };
  });
  if (!farewell) return;
  process.exitCode = farewell.status;
  (farewell.status === 0 ? process.stdout : process.stderr).on('error', () => undefined).write(farewell.text);
}

/** Reads the options, and hands the jobs to the screen or the plain printer, or the question to another trackit. */
async function start(program: Program): Promise<Farewell | undefined> {
  const commandLine = parseCommandLine(process.argv.slice(2));
  const { help, version, completions, wait } = commandLine.values;
  if (help) return { text: helpText(), status: 0 };
  if (version) return { text: `${manifest.version}\n`, status: 0 };
  const cwd = attempt(() => process.cwd());
  if (completions !== undefined)
    return { text: completions === 'jobs' ? listJobNames(commandLine, cwd) : completionScript(completions), status: 0 };
  if (cwd === undefined) throw new UsageError('the current folder has been deleted');
  const surroundings = { program, cwd, onTerminal: process.stdout.isTTY && process.env['TERM'] !== 'dumb' };
  if (wait) await askRunning(makeInquiry(commandLine, surroundings));
  const plan = makePlan(commandLine, surroundings);
  if (!plan && wait) throw new UsageError('nobody to ask, and no command or trackit.toml to run');
  if (!plan) return { text: shortUsage(), status: USAGE_STATUS };
  if (wait) say('nobody to ask: running it here');
  const serve = (jobs: JobSet): void => {
    if (!plan.jobs.every(({ schedule }) => schedule.once)) serveQuestions(jobs, cwd);
  };
  if (plan.plain) serve(printJobs(plan));
  else await runScreen(plan, loadInterface, serve);
  return undefined;
}

/** Ink and React are read only here, after the commands have started. */
function loadInterface(): Promise<Mount> {
  return (require('#dist/interface.cjs') as typeof Interface).loadInterface();
}
