import manifest from './package.json' with { type: 'json' };
import './source/bundle/promise-with-resolvers.js';
import { parseCommandLine } from './source/options/argv.js';
import { completionScript } from './source/options/completions.js';
import { helpText, shortUsage } from './source/options/help.js';
import type { Plan } from './source/options/job-spec.js';
import { makePlan, type Program } from './source/options/plan.js';
import { printJobs } from './source/plain/print-jobs.js';
import { type Mount, runScreen } from './source/screen/run-screen.js';
import { attempt, UsageError } from './source/support/errors.js';
import { printable } from './source/support/text.js';

const USAGE_STATUS = 2;

/** Reads the options, and hands the jobs to the screen or the plain printer. */
export async function main(program: Program, onScreenUsed: () => void): Promise<void> {
  const request = readRequest(program);
  if ('status' in request) {
    process.exitCode = request.status;
    (request.status === 0 ? process.stdout : process.stderr).on('error', () => undefined).write(request.text);
  } else if (request.plain) {
    printJobs(request);
  } else {
    await runScreen(request, loadInterface);
    onScreenUsed();
  }
}

/** Jobs to run, or else something to say. */
function readRequest(program: Program): Plan | { text: string; status: number } {
  try {
    const commandLine = parseCommandLine(process.argv.slice(2));
    const { help, version, completions } = commandLine.values;
    if (help) return { text: helpText(), status: 0 };
    if (version) return { text: `${manifest.version}\n`, status: 0 };
    if (completions !== undefined) return { text: completionScript(completions), status: 0 };
    const cwd = attempt(() => process.cwd());
    if (cwd === undefined) throw new UsageError('the current folder has been deleted');
    const onTerminal = process.stdout.isTTY && process.env['TERM'] !== 'dumb';
    return makePlan(commandLine, { program, cwd, onTerminal }) ?? { text: shortUsage(), status: USAGE_STATUS };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { text: `${program}: ${printable(error.message)}\n`, status: USAGE_STATUS };
  }
}

/** Ink and React are evaluated only here, after the commands have started. */
async function loadInterface(): Promise<Mount> {
  const { prepareYoga } = await import('./source/bundle/yoga.js');
  await prepareYoga();
  return (await import('./source/components/mount.js')).mount;
}
