import { fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import manifest from './package.json' with { type: 'json' };
import { askRunning } from './source/ask/client/client.js';
import { serveQuestions } from './source/ask/server/server.js';
import type * as InterfaceBundle from './source/bundle/interface.js';
import type { JobSet } from './source/jobs/job-set.js';
import { type CommandLine, parseCommandLine } from './source/options/argv.js';
import { completionScript } from './source/options/completions.js';
import { helpText, shortHelpText, shortUsage } from './source/options/help.js';
import { hintAtMeaning } from './source/options/hints.js';
import type { Plan } from './source/options/job-spec.js';
import { listJobNames, makePlan, type Program, type Surroundings } from './source/options/plan.js';
import { commandsOfProject, type ProjectCommand, spellCommand } from './source/options/project-commands.js';
import { printJobs } from './source/plain/print-jobs.js';
import { type Interface, type Menu, runScreen } from './source/screen/run-screen.js';
import { ifReadable, UsageError } from './source/support/errors.js';
import { lazy } from './source/support/lazy.js';
import { describeOversizedFiles } from './source/support/paths.js';
import { printable } from './source/support/text.js';

const USAGE_STATUS = 2;

/** Ink and React are read only here, after the commands have started. */
const loadInterface = lazy((): Promise<Interface> =>
  (require('#dist/interface.cjs') as typeof InterfaceBundle).loadInterface(),
);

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
  const hint = await hintAtMeaning(commandLine.words, cwd);
  const hasPipedInput = ifReadable(() => !fstatSync(0).isCharacterDevice());
  const surroundings = { program, cwd, onTerminal, hasKeyboard: isatty(0), hasPipedInput, hintAtMeaning: hint };
  if (commandLine.values.wait) {
    const { plan, answered } = await askRunning(commandLine, surroundings);
    printJobs(plan, answered);
    return undefined;
  }

  const wanted = makePlan(commandLine, surroundings) ?? (await menuFor(commandLine, surroundings));
  if (!wanted) {
    const offers = (await offeredCommands(cwd)).map(({ words }) => spellCommand(words));
    return { text: shortUsage(offers), status: USAGE_STATUS };
  }
  const serve = (jobs: JobSet, plan: Plan): void => {
    if (!plan.jobs.every(({ schedule, command }) => schedule.once || command.readsPipe)) serveQuestions(jobs, cwd);
  };
  if ('plain' in wanted && wanted.plain) serve(printJobs(wanted), wanted);
  else await runScreen(wanted, loadInterface, serve);
  return undefined;
}

/** For a bare `trackit` with somebody at the keyboard, in a project that has commands of its own. */
async function menuFor(commandLine: CommandLine, surroundings: Surroundings): Promise<Menu | undefined> {
  const isBare = Object.keys(commandLine.values).length === 0;
  if (!isBare || !surroundings.onTerminal || !surroundings.hasKeyboard) return undefined;
  const commands = await offeredCommands(surroundings.cwd);
  if (commands.length === 0) return undefined;
  return {
    choices: commands.map(({ words }) => spellCommand(words)),
    suggested: commands[0]?.isUsual ? 0 : undefined,
    planFor: (index) => makePlan({ ...commandLine, words: commands[index]?.words ?? [] }, surroundings) as Plan,
  };
}

/** Without a file that was too large to read, the offer would seem complete and not be. */
async function offeredCommands(cwd: string): Promise<ProjectCommand[]> {
  const commands = await commandsOfProject(cwd);
  const [complaint] = describeOversizedFiles();
  if (complaint !== undefined) throw new UsageError(`${complaint}; give the command to run`);
  return commands;
}

/** For the flags that print something and run nothing. */
function informationFor(commandLine: CommandLine, cwd: string | undefined): string | undefined {
  const { help, version, completions } = commandLine.values;
  if (help) return commandLine.wantsShortHelp ? shortHelpText() : helpText();
  if (version) return `${manifest.version}\n`;
  if (completions === 'jobs') return listJobNames(commandLine, cwd);
  return completions === undefined ? undefined : completionScript(completions);
}
