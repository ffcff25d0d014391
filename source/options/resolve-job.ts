import { quoteWord } from '../support/text.js';
import { callsIn } from './command-text.js';
import { DEFAULTS, type FlagValues } from './flags.js';
import { findGitUse, type GitUse, gitViewOf, showsOnlyHistory } from './git-command.js';
import type {
  CommandSpec,
  DisplaySpec,
  JobSpec,
  Opening,
  RestartPolicy,
  RootSpec,
  ScheduleSpec,
  WatchSpec,
} from './job-spec.js';
import { followsLog } from './text-tools.js';

/** A job as the command line or a config file states it. Its paths have been through `anchorPaths`. */
export interface JobDraft {
  readonly name: string;
  /** Text for the shell, or a program and its arguments. */
  readonly command: string | readonly string[];
  readonly values: FlagValues;
  /** Where the short form's defaults watch. Absent for `-c`, which has none of those defaults. */
  readonly project?: string;
  readonly cwd: string;
  readonly env?: Readonly<Record<string, string>>;
  readonly pattern?: string;
  readonly alwaysShow?: boolean;
  readonly after?: readonly string[];
  /** It is the one command of `trackit COMMAND`. */
  readonly isGivenAsWords?: boolean;
  readonly readsPipe?: boolean;
}

/** What a job depends on besides its own settings. */
export interface Setting {
  readonly onTerminal: boolean;
  readonly isPlain: boolean;
  /** What `--stdin` stands for. */
  readonly stdin: CommandSpec['stdin'];
}

/** `js,ts` or `js ts`. */
const LIST_SEPARATOR = /[\s,]+/;
/** The start of `*.js` or `.js`. */
const EXTENSION_PREFIX = /^\*?\./;

export function resolveJob(draft: JobDraft, setting: Setting): JobSpec {
  const git = findGitUse(draft.command, draft.cwd);
  const gitView = gitViewOf(git);
  const isLog = followsLog(callsIn(draft.command, draft.cwd));
  const command = resolveCommand(draft, setting);
  const isHistory = git?.onlyReadsHistory === true && draft.project !== undefined && !setting.isPlain;
  return {
    name: draft.name,
    title: draft.isGivenAsWords ? command.label : draft.name,
    command: { ...command, gitView },
    // No save ends a log that is followed, so on the screen each would wait for ever.
    watch: { ...resolveWatch(draft, !(isLog && !setting.isPlain) && needsDefaultRoot(draft.values, git)), git },
    schedule: resolveSchedule(draft, gitView !== undefined || isLog, isHistory),
    display: resolveDisplay(draft, git, isLog),
  };
}

/** It watches nothing and has no first run, so only a key or its name can start it. */
export function isManual(values: FlagValues): boolean {
  return values.watch?.length === 0 && namedRoots(values).length === 0 && values.postpone === true && !values.interval;
}

function resolveCommand(draft: JobDraft, setting: Setting): CommandSpec {
  const { command, values, project, cwd, env = {}, readsPipe = false } = draft;
  const [program = '', ...args] =
    typeof command === 'string' ? [values.shell ?? DEFAULTS.shell, '-c', command] : command;
  const label = typeof command === 'string' ? command : command.map(quoteWord).join(' ');
  const showsPty = values.pty ?? (project !== undefined && setting.onTerminal);
  const needsPty = values.pty ?? isServer(values);
  return {
    program,
    args,
    label,
    cwd,
    env,
    envFiles: values['env-file'] ?? [],
    pty: showsPty || needsPty,
    isPtyHidden: needsPty && !showsPty && setting.isPlain,
    findsProjectTools: project !== undefined,
    isOnScreen: !setting.isPlain,
    stdin: values.stdin ? setting.stdin : 'empty',
    readsPipe,
    stderr: values.stderr ?? true,
    stopSignal: values['stop-signal'] ?? DEFAULTS['stop-signal'],
    stopTimeoutMs: values['stop-timeout'] ?? DEFAULTS['stop-timeout'],
  };
}

/** An interval takes the place of the default, except for a history, whose interval only keeps its dates fresh. */
function needsDefaultRoot(values: FlagValues, git: GitUse | undefined): boolean {
  if (namedRoots(values).length > 0 || values.watch !== undefined) return false;
  return values.interval === undefined || showsOnlyHistory(git) || git?.hasLinePerCommit === true;
}

function resolveWatch({ values, project, cwd, after, pattern }: JobDraft, hasDefault: boolean): WatchSpec {
  // An earlier job may be the one to make them.
  const roots = namedRoots(values).map((root): RootSpec => (after ? { ...root, isOptional: true } : root));
  if (project !== undefined && hasDefault) roots.push({ path: project, kind: 'project', isDefault: true });
  const envFiles = isManual(values) ? [] : (values['env-file'] ?? []);
  // Each run says itself which of them are missing.
  roots.push(...envFiles.map((path): RootSpec => ({ path, kind: 'project', isOptional: true })));
  const extensions = values.exts?.flatMap((list) => list.split(LIST_SEPARATOR));
  return {
    roots: roots.filter(({ path }) => path !== values['errors-file']),
    base: project ?? cwd,
    exclude: values.exclude,
    include: values.include,
    extensions: extensions?.map((extension) => extension.replace(EXTENSION_PREFIX, '')).filter(Boolean),
    pattern,
    pollMs: values.poll,
  };
}

function resolveSchedule(draft: JobDraft, showsText: boolean, isHistory: boolean): ScheduleSpec {
  const { values, after } = draft;
  return {
    stabilizationMs: values.stabilization ?? DEFAULTS.stabilization,
    maxWaitMs: values['max-wait'],
    intervalMs: values.interval === undefined ? undefined : values.interval * 1000,
    timeoutMs: values.timeout,
    after,
    ready: values.ready,
    readyUrl: values['ready-url'],
    isServer: isServer(values),
    // A diff or a log may quote any tool.
    isTask: !isServer(values) && (values.server === false || showsText),
    restartPolicy: restartPolicyOf(draft, isHistory),
    isManual: isManual(values),
    postpone: values.postpone === true,
    once: values.once === true,
  };
}

function restartPolicyOf({ values, isGivenAsWords }: JobDraft, isHistory: boolean): RestartPolicy {
  if (values.restart === true) return 'always';
  if (isServer(values)) return values.restart === false ? 'lasting server' : 'server';
  if (values.restart === false) return 'never';
  if (isHistory) return 'history';
  return isGivenAsWords ? 'if it listens' : 'never';
}

function resolveDisplay(draft: JobDraft, git: GitUse | undefined, isLog: boolean): DisplaySpec {
  const { values, project, alwaysShow = false } = draft;
  const hasDefaults = project !== undefined;
  const incremental = values.incremental ?? (hasDefaults || isServer(values));
  const isMonitor = values.interval !== undefined && values.incremental === undefined && !isServer(values);
  const followsTail = values['follow-tail'] ?? (hasDefaults && isLog ? true : undefined);
  const fixedPlacement = (followsTail ?? isServer(values)) ? 'tail' : 'top';
  return {
    incremental,
    keepsWholeOutput: isMonitor && !followsTail,
    placement: hasDefaults && followsTail === undefined ? 'auto' : fixedPlacement,
    goesToErrors: hasDefaults && values['follow-tail'] !== false,
    showRunning: values['show-running'] ?? (incremental && !isMonitor),
    ...resolveLines(draft, git),
    diff: values.diff ?? false,
    debug: values.debug ?? false,
    notify: values.notify ?? false,
    alwaysShow,
    maxOutputBytes: Math.floor((values['max-output'] ?? DEFAULTS['max-output']) * 2 ** 20),
    errorsFile: values['errors-file'],
  };
}

function resolveLines(
  draft: JobDraft,
  git: GitUse | undefined,
): Pick<DisplaySpec, 'wrap' | 'findsTables' | 'wrapsTables' | 'headerLines' | 'opens'> {
  const { values, project } = draft;
  const isGraph = git?.hasLinePerCommit === true;
  return {
    wrap: values.wrap ?? (project !== undefined && !isGraph),
    findsTables: !isGraph && (values.interval ?? values.open) !== undefined,
    wrapsTables: values.wrap ?? false,
    headerLines: values.header,
    opens: openingOf(draft, git),
  };
}

function openingOf({ values, project }: JobDraft, git: GitUse | undefined): Opening | undefined {
  if (values.open !== undefined) return { shell: values.shell ?? DEFAULTS.shell, command: values.open };
  return project !== undefined && git?.listing ? { commits: git.listing } : undefined;
}

function isServer({ server, ready, 'ready-url': readyUrl }: FlagValues): boolean {
  return server === true || ready !== undefined || readyUrl !== undefined;
}

function namedRoots(values: FlagValues): RootSpec[] {
  const roots = (kind: RootSpec['kind'], paths: readonly string[] = []): RootSpec[] =>
    paths.map((path) => ({ path, kind }));
  return [
    ...roots('project', values.watch),
    ...roots('tree', values['watch-tree']),
    ...roots('folder', values['watch-dir']),
  ];
}
