import { isatty } from 'node:tty';
import manifest from './package.json' with { type: 'json' };
import { askRunning } from './source/ask/client/client.js';
import { serveQuestions } from './source/ask/server/server.js';
import type * as Interface from './source/bundle/interface.js';
import type { JobSet } from './source/jobs/job-set.js';
import { type CommandLine, parseCommandLine } from './source/options/argv.js';
import { completionScript } from './source/options/completions.js';
import { helpText, shortHelpText, shortUsage } from './source/options/help.js';
import { listJobNames, makePlan, type Program } from './source/options/plan.js';
import { suggestCommands } from './source/options/project-commands.js';
import { printJobs } from './source/plain/print-jobs.js';
import { type Mount, runScreen } from './source/screen/run-screen.js';
import { ifReadable, UsageError } from './source/support/errors.js';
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
  const stream = farewell.status === 0 ? process.stdout : process.stderr;
  stream.on('error', () => undefined).write(farewell.text);
}

/** Reads the options, and hands the jobs to the screen or the plain printer, or the question to another trackit. */
async function start(program: Program): Promise<Farewell | undefined> {
  const commandLine = parseCommandLine(process.argv.slice(2));
  const cwd = ifReadable(() => process.cwd());
  const information = informationFor(commandLine, cwd);
  if (information !== undefined) return { text: information, status: 0 };
  if (cwd === undefined) throw new UsageError('the current folder has been deleted');

  const onTerminal = process.stdout.isTTY && process.env['TERM'] !== 'dumb';
  const surroundings = { program, cwd, onTerminal, hasKeyboard: isatty(0) };
  if (commandLine.values.wait) {
    const { plan, answered } = await askRunning(commandLine, surroundings);
    printJobs(plan, answered);
    return undefined;
  }

  const plan = makePlan(commandLine, surroundings);
  if (!plan) return { text: shortUsage(suggestCommands(cwd)), status: USAGE_STATUS };
  const serve = (jobs: JobSet): void => {
    if (!plan.jobs.every(({ schedule }) => schedule.once)) serveQuestions(jobs, cwd);
  };
  if (plan.plain) serve(printJobs(plan));
  else await runScreen(plan, loadInterface, serve);
  return undefined;
}

/** For the flags that print something and run nothing. */
function informationFor(commandLine: CommandLine, cwd: string | undefined): string | undefined {
  const { help, version, completions } = commandLine.values;
  if (help) return commandLine.wantsShortHelp ? shortHelpText() : helpText();
  if (version) return `${manifest.version}\n`;
  if (completions === 'jobs') return listJobNames(commandLine, cwd);
  return completions === undefined ? undefined : completionScript(completions);
}

/** Ink and React are read only here, after the commands have started. */
function loadInterface(): Promise<Mount> {
  return (require('#dist/interface.cjs') as typeof Interface).loadInterface();
}
