import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { attempt, locateMistakes, UsageError } from '../support/errors.js';
import { realPath } from '../support/paths.js';
import { printable } from '../support/text.js';
import type { CommandLine } from './argv.js';
import type { Config } from './config/config.js';
import { readConfig } from './config/read-config.js';
import type { FlagValues } from './flags.js';
import { describeUnknown, withNeeds } from './job-graph.js';
import type { Inquiry, JobSpec, Plan } from './job-spec.js';
import { anchorPaths, type JobDraft, resolveJob, type Setting } from './resolve-job.js';

export type Program = 'trackit' | 'codemonitor';

export interface Surroundings {
  readonly program: Program;
  readonly cwd: string;
  readonly onTerminal: boolean;
}

const DEFAULT_CONFIG = 'trackit.toml';

/** Undefined when there is no command and no config. */
export function makePlan(commandLine: CommandLine, surroundings: Surroundings): Plan | undefined {
  const { cwd, onTerminal } = surroundings;
  const { wait, timeout, ...given } = anchorPaths(commandLine.values, cwd);
  const values: FlagValues = wait
    ? { ...given, once: true, postpone: false }
    : { ...given, ...(timeout && { timeout }) };
  const deadlineMs = wait ? timeout : undefined;
  const file = chooseConfig(commandLine, surroundings);
  if (file !== undefined) return { ...planConfig(file, values, surroundings), deadlineMs };
  const draft = draftFromCommandLine(values, commandLine.words, cwd);
  const display = chooseDisplay(values, onTerminal);
  return draft && { jobs: [resolveJob(draft, settingOf(display, onTerminal, 1))], ...display, deadlineMs };
}

/** No config is read unless one is named: the trackit that is running has its own. */
export function makeInquiry(commandLine: CommandLine, surroundings: Surroundings): Inquiry {
  const { values, words } = commandLine;
  const isNamed = values.config !== undefined || values.command !== undefined || words.length > 0;
  const { jobs = [], config } =
    (isNamed && values.config !== '-' ? makePlan(commandLine, surroundings) : undefined) ?? {};
  const cwd = realPath(surroundings.cwd);
  return {
    cwd,
    names: config ? jobs.map(({ name }) => name) : values.job,
    command: jobs[0] && !config ? { label: jobs[0].command.label, cwd } : undefined,
    // A config without a path is nobody else's.
    configPath: config || values.config ? realPath(config?.path ?? '/dev/stdin') : undefined,
    asJson: values.json ?? false,
    timeoutMs: values.timeout,
  };
}

/** For the shells' completion, one a line. */
export function listJobNames({ values }: CommandLine, cwd = '/'): string {
  const jobs = attempt(() => readConfig(values.config ?? DEFAULT_CONFIG, cwd).jobs) ?? [];
  return jobs.map(({ name }) => `${printable(name)}\n`).join('');
}

function chooseConfig({ values, words }: CommandLine, { program, cwd }: Surroundings): string | undefined {
  if (program === 'codemonitor') {
    if (words.length > 1) throw new UsageError(`expected one file, after any flags, got: ${words.join(' ')}`);
    if (values.command !== undefined) throw new UsageError('--command: the commands come from the file');
    return words[0] ?? values.config ?? '-';
  }
  if (values.command === undefined && words.length === 0) {
    return values.config ?? (existsSync(resolve(cwd, DEFAULT_CONFIG)) ? DEFAULT_CONFIG : undefined);
  }
  if (values.config !== undefined) throw new UsageError('give a command or --config, not both');
  if (values.job) throw new UsageError('--job picks a job of a config file, and cannot go with a command');
  return undefined;
}

function draftFromCommandLine(values: FlagValues, words: readonly string[], cwd: string): JobDraft | undefined {
  const [first, ...rest] = words;
  if (values.command !== undefined) {
    if (first === undefined) return { name: values.command, command: values.command, values, cwd };
    throw new UsageError(`unexpected "${first}" beside --command; put the whole command in quotes`);
  }
  if (first === undefined) return undefined;
  if (first.trim() === '') throw new UsageError('the command is empty');
  return { name: first, command: rest.length > 0 ? words : first, values, project: cwd, cwd };
}

function planConfig(file: string, overrides: FlagValues, { cwd, onTerminal }: Surroundings): Plan {
  const config = readConfig(file, cwd);
  const display = chooseDisplay({ ...config.values, ...overrides }, onTerminal);
  const jobsOf = ({ jobs, values }: Config): JobSpec[] => {
    const drafts = locateMistakes(file, () => selectJobs(jobs, overrides.job ?? values.job));
    const setting = settingOf(display, onTerminal, drafts.length);
    return drafts.map((draft) =>
      resolveJob({ ...draft, values: { ...values, ...draft.values, ...overrides } }, setting),
    );
  };
  const readAgain = (): { jobs: JobSpec[]; warnings: readonly string[] } => {
    const fresh = readConfig(file, cwd);
    return { jobs: jobsOf(fresh), warnings: fresh.warnings ?? [] };
  };
  return {
    jobs: jobsOf(config),
    ...display,
    config: { path: config.path, warnings: config.warnings ?? [], readAgain },
  };
}

function selectJobs(drafts: readonly JobDraft[], wanted: readonly string[] | undefined): readonly JobDraft[] {
  const names = drafts.map((draft) => draft.name);
  const unknown = wanted?.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new UsageError(describeUnknown(unknown, names));
  return wanted?.length ? withNeeds(drafts, wanted) : drafts;
}

function settingOf({ plain }: Pick<Plan, 'plain'>, onTerminal: boolean, jobCount: number): Setting {
  return { onTerminal, isPlain: plain, stdin: !plain ? 'keyboard' : jobCount === 1 ? 'passed on' : 'silent' };
}

function chooseDisplay(values: FlagValues, onTerminal: boolean): Pick<Plan, 'plain' | 'statusBar' | 'asJson'> {
  if (values.json && !values.once) throw new UsageError('--json goes with --wait or --once');
  return {
    plain: !onTerminal || values.plain === true || values.once === true,
    statusBar: values.status ?? true,
    asJson: values.json ?? false,
  };
}
