import { locateMistakes, UsageError } from '../support/errors.js';
import { printable } from '../support/text.js';
import { anchorPaths } from './anchor-paths.js';
import type { CommandLine } from './argv.js';
import type { Config } from './config/config.js';
import { DEFAULT_CONFIG, findConfig } from './config/find-config.js';
import { readConfig } from './config/read-config.js';
import type { FlagValues } from './flags.js';
import { describeUnknown, withNeeds, withoutManual } from './job-graph.js';
import type { JobSpec, Plan } from './job-spec.js';
import { flagThatNeedsCommand, pipeJob } from './pipe-job.js';
import { isManual, type JobDraft, resolveJob } from './resolve-job.js';

export type Program = 'trackit' | 'codemonitor';

export interface Surroundings {
  readonly program: Program;
  readonly cwd: string;
  readonly onTerminal: boolean;
  /** Its standard input is a terminal, at which somebody can answer a prompt. */
  readonly hasKeyboard?: boolean;
  /** Its standard input is a pipe or a file. */
  readonly hasPipedInput?: boolean;
  /** What was probably meant by a command that is no program worth running. */
  readonly hintAtMeaning?: string;
}

type Display = Pick<Plan, 'plain' | 'statusBar' | 'asJson' | 'isQuiet' | 'isSplit' | 'hasMouse'>;

/** Undefined when there is no command and no config. */
export function makePlan(commandLine: CommandLine, surroundings: Surroundings): Plan | undefined {
  const { wait, timeout, ...given } = anchorPaths(commandLine.values, surroundings.cwd);
  // With --wait, the timeout is the question's and not each run's.
  const values: FlagValues = wait ? { ...given, once: true } : { ...given, ...(timeout && { timeout }) };
  const file = chooseConfig(commandLine, surroundings);
  if (file === undefined && readsPipe(commandLine, surroundings))
    return planPipe({ ...commandLine.values, ...given }, surroundings);
  const plan =
    file === undefined ? planCommands(commandLine, values, surroundings) : planConfig(file, values, surroundings);
  if (given.quiet && plan && !plan.isQuiet) throw new UsageError('--quiet goes with --wait or --once');
  if (!plan || !wait) return plan;
  return { ...plan, jobs: plan.jobs.map(runningOnce), deadlineMs: timeout };
}

/** For the shells' completion, one a line. */
export function listJobNames({ values }: CommandLine, cwd = '/'): string {
  try {
    const { jobs } = readConfig(values.config ?? findConfig(cwd) ?? DEFAULT_CONFIG, cwd);
    return jobs.map(({ name }) => `${printable(name)}\n`).join('');
  } catch (error) {
    if (error instanceof UsageError) return '';
    throw error;
  }
}

export function hasCommand({ values, words }: CommandLine): boolean {
  return values.command !== undefined || values.run !== undefined || words.length > 0;
}

function chooseConfig(commandLine: CommandLine, { program, cwd }: Surroundings): string | undefined {
  const { values, words } = commandLine;
  if (program === 'codemonitor') {
    if (words.length > 1) throw new UsageError(`expected one file, after any flags, got: ${words.join(' ')}`);
    if (values.command !== undefined) throw new UsageError('--command: the commands come from the file');
    if (values.run !== undefined) throw new UsageError('--run: the commands come from the file');
    return words[0] ?? values.config ?? '-';
  }
  if (!hasCommand(commandLine)) return values.config ?? findConfig(cwd);
  if (values.config !== undefined) throw new UsageError('give a command or --config, not both');
  if (values.job) throw new UsageError('--job picks a job of a config file, and cannot go with a command');
  return undefined;
}

function readsPipe(commandLine: CommandLine, { onTerminal, hasPipedInput }: Surroundings): boolean {
  const { words, values } = commandLine;
  if (hasCommand(commandLine)) return words.length === 1 && words[0] === '-';
  return onTerminal && hasPipedInput === true && flagThatNeedsCommand(values) === undefined;
}

function planPipe(values: FlagValues, { cwd, onTerminal, hasKeyboard }: Surroundings): Plan {
  const display = chooseDisplay(values, onTerminal);
  if (hasKeyboard && !display.plain) throw new UsageError('nothing is piped in, as it is in "make 2>&1 | trackit -"');
  return { jobs: [pipeJob(values, cwd, display.plain)], ...display, namesJobs: false, warnings: [] };
}

function planCommands(commandLine: CommandLine, values: FlagValues, surroundings: Surroundings): Plan | undefined {
  const drafts = draftsOf(values, commandLine.words, surroundings.cwd);
  const display = chooseDisplay(values, surroundings.onTerminal);
  if (drafts.length === 0) return undefined;
  const hint = surroundings.hintAtMeaning;
  // A script may count on the command's own failure, but on the screen that would only hide the hint.
  if (hint !== undefined && !display.plain) throw new UsageError(hint);
  const jobs = resolveJobs(drafts, display, surroundings);
  return { jobs, ...display, namesJobs: jobs.length > 1, warnings: hint ? [hint] : commandLine.hints };
}

function draftsOf(values: FlagValues, words: readonly string[], cwd: string): JobDraft[] {
  const [first, ...rest] = words;
  if (values.run) {
    const other = first ?? values.command;
    if (other !== undefined)
      throw new UsageError(`unexpected "${other}" beside --run; give each command its own --run, in quotes`);
    return [...new Set(values.run)].map((command) => ({ name: command, command, values, project: cwd, cwd }));
  }
  if (values.command !== undefined) {
    if (first === undefined) return [{ name: values.command, command: values.command, values, cwd }];
    throw new UsageError(`unexpected "${first}" beside --command; put the whole command in quotes`);
  }
  if (first === undefined) return [];
  if (first.trim() === '') throw new UsageError('the command is empty');
  return [{ name: first, command: rest.length > 0 ? words : first, values, project: cwd, cwd, isGivenAsWords: true }];
}

function planConfig(file: string, overrides: FlagValues, surroundings: Surroundings): Plan {
  const config = readConfig(file, surroundings.cwd);
  const display = chooseDisplay({ ...config.values, ...overrides }, surroundings.onTerminal);
  const jobsOf = ({ jobs, values }: Config): JobSpec[] => {
    const drafts = jobs.map((draft) => ({ ...draft, values: { ...values, ...draft.values, ...overrides } }));
    const chosen = locateMistakes(file, () => selectJobs(drafts, overrides.job ?? values.job ?? [], display.plain));
    return resolveJobs(chosen, display, surroundings);
  };
  const readAgain = (): { jobs: JobSpec[]; warnings: readonly string[] } => {
    const fresh = readConfig(file, surroundings.cwd);
    return { jobs: jobsOf(fresh), warnings: fresh.warnings ?? [] };
  };
  const source = { path: config.path, readAgain };
  return { jobs: jobsOf(config), ...display, namesJobs: true, warnings: config.warnings ?? [], config: source };
}

function selectJobs(drafts: readonly JobDraft[], wanted: readonly string[], isPlain: boolean): readonly JobDraft[] {
  const names = drafts.map((draft) => draft.name);
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new UsageError(describeUnknown(unknown, names));
  if (wanted.length > 0) return withNeeds(drafts, wanted);
  const runsOnce = drafts.some(({ values }) => values.once) || (isPlain && drafts.every(watchesNothing));
  if (!runsOnce) return drafts;
  const automatic = withoutManual(drafts.map((draft) => ({ ...draft, isManual: isManual(draft.values) })));
  if (automatic.length === 0) throw new UsageError('every job runs only by hand: name one with --job');
  return automatic;
}

function watchesNothing({ values }: JobDraft): boolean {
  return values.watch?.length === 0 && !values['watch-tree'] && !values['watch-dir'] && !values.interval;
}

function resolveJobs(drafts: readonly JobDraft[], { plain }: Display, surroundings: Surroundings): JobSpec[] {
  const { onTerminal, hasKeyboard = false } = surroundings;
  const plainStdin = drafts.length === 1 || hasKeyboard ? 'passed on' : 'silent';
  const jobs = drafts.map((draft) =>
    resolveJob(draft, { onTerminal, isPlain: plain, stdin: plain ? plainStdin : 'keyboard' }),
  );
  const hasTrigger = ({ watch, schedule }: JobSpec): boolean =>
    watch.roots.length > 0 || schedule.intervalMs !== undefined;
  // With no keys and no triggers there could be no other run, and a postponed one would never come.
  const isLastRun = plain && !jobs.some(hasTrigger);
  return jobs
    .map((job) => (isLastRun || (job.schedule.once && !hasTrigger(job)) ? runningOnce(job) : job))
    .map((job) => (jobs.length === 1 ? withWholeInput(job) : job));
}

function runningOnce(job: JobSpec): JobSpec {
  return { ...job, schedule: { ...job.schedule, once: true, postpone: false, isManual: false } };
}

/** A lone task's only run gets the end of the input too. A server might take that for the sign to quit. */
function withWholeInput(job: JobSpec): JobSpec {
  const isLastReader = job.command.stdin === 'passed on' && job.schedule.once && !job.schedule.isServer;
  return isLastReader ? { ...job, command: { ...job.command, stdin: 'inherited' } } : job;
}

function chooseDisplay(values: FlagValues, onTerminal: boolean): Display {
  if (values.json && !values.once) throw new UsageError('--json goes with --wait or --once');
  if (values.fresh && !values.once) throw new UsageError('--fresh goes with --wait');
  return {
    plain: !onTerminal || values.plain === true || values.once === true,
    statusBar: values.status ?? true,
    asJson: values.json ?? false,
    isQuiet: values.quiet === true && values.once === true,
    isSplit: values.split ?? false,
    hasMouse: values.mouse ?? false,
  };
}
