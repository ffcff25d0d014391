import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, resolve } from 'node:path';
import { describeError, errorCode, UsageError } from '../support/errors.js';
import { findProgram, isFolder } from '../support/paths.js';
import { quoteWord } from '../support/text.js';
import { DEFAULTS, type FlagValues } from './flags.js';
import type { CommandSpec, JobSpec, RootSpec } from './job-spec.js';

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
}

/** What a job depends on besides its own settings. */
export interface Setting {
  readonly onTerminal: boolean;
  readonly isPlain: boolean;
  /** What `--stdin` stands for. */
  readonly stdin: CommandSpec['stdin'];
}

export function resolveJob(draft: JobDraft, { onTerminal, isPlain, stdin }: Setting): JobSpec {
  const { values, project, after } = draft;
  const isServer = values.ready !== undefined;
  const isShortForm = project !== undefined;
  const incremental = values.incremental ?? (isShortForm || isServer);
  const isAuto = isShortForm && values['follow-tail'] === undefined;
  const roots = namedRoots(values).map((root): RootSpec => (after ? { ...root, isOptional: true } : root));
  if (isShortForm && roots.length === 0 && values.interval === undefined)
    roots.push({ path: project, kind: 'project', isDefault: true });
  for (const path of values['env-file'] ?? []) roots.push({ path, kind: 'project' });
  // With no keys and no triggers, there could be no other run, and a postponed one would never come.
  const isLastRun = isPlain && roots.length === 0 && values.interval === undefined;
  return {
    name: draft.name,
    command: {
      ...resolveCommand(draft),
      pty: values.pty ?? (isShortForm && onTerminal),
      stdin: values.stdin ? stdin : 'empty',
      isOnScreen: !isPlain,
    },
    watch: {
      roots: roots.filter(({ path }) => path !== values['errors-file']),
      base: project ?? draft.cwd,
      gitFolder: gitFolderOf(draft),
      exclude: values.exclude,
      include: values.include,
      extensions: values.exts
        ?.flatMap((list) => list.split(/[\s,]+/))
        .flatMap((ext) => ext.replace(/^\*?\./, '') || []),
      pattern: draft.pattern,
      pollMs: values.poll,
    },
    schedule: {
      stabilizationMs: values.stabilization ?? DEFAULTS.stabilization,
      maxWaitMs: values['max-wait'],
      intervalMs: values.interval === undefined ? undefined : values.interval * 1000,
      timeoutMs: values.timeout,
      after,
      ready: values.ready,
      restart: values.restart ?? isServer,
      postpone: values.postpone === true && !isLastRun,
      once: values.once === true || isLastRun,
    },
    display: {
      incremental,
      placement: isAuto ? 'auto' : (values['follow-tail'] ?? isServer) ? 'tail' : 'top',
      showRunning: values['show-running'] ?? incremental,
      wrap: values.wrap ?? isAuto,
      diff: values.diff ?? false,
      debug: values.debug ?? false,
      notify: values.notify ?? false,
      alwaysShow: draft.alwaysShow ?? false,
      maxOutputBytes: Math.floor((values['max-output'] ?? DEFAULTS['max-output']) * 2 ** 20),
      errorsFile: values['errors-file'],
    },
  };
}

/** Makes the paths among `values` absolute, and checks that they lead somewhere. */
export function anchorPaths(values: FlagValues, base: string, mayBeMissing = false): FlagValues {
  const folders = (paths: readonly string[]): string[] =>
    paths.map((path) => existingPath(path, base, 'folder', mayBeMissing));
  const {
    watch,
    'watch-tree': trees,
    'watch-dir': dirs,
    'errors-file': errorsFile,
    'env-file': envFiles,
    shell,
  } = values;
  return {
    ...values,
    ...(watch && { watch: watch.map((path) => existingPath(path, base, 'file or folder', mayBeMissing)) }),
    ...(trees && { 'watch-tree': folders(trees) }),
    ...(dirs && { 'watch-dir': folders(dirs) }),
    ...(errorsFile && { 'errors-file': writablePath(errorsFile, base) }),
    ...(envFiles && { 'env-file': envFiles.map((path) => readablePath(path, base)) }),
    ...(shell && { shell: existingShell(shell, base) }),
  };
}

export function existingPath(
  path: string,
  base: string,
  wanted: 'folder' | 'file or folder',
  mayBeMissing = false,
): string {
  const absolute = absolutePath(path, base);
  try {
    if (statSync(absolute).isDirectory() || wanted !== 'folder') return absolute;
  } catch (error) {
    if (mayBeMissing && errorCode(error) === 'ENOENT' && !/[*?]/.test(path)) return absolute;
    const advice = /[*?[{]/.test(path) ? `; for a glob, use --include ${quoteWord(path)}` : '';
    throw new UsageError(
      `${path}: ${errorCode(error) === 'ENOENT' ? `no such ${wanted}${advice}` : describeError(error)}`,
    );
  }
  throw new UsageError(`${path}: not a folder; --watch takes a file`);
}

function readablePath(path: string, base: string): string {
  const absolute = absolutePath(path, base);
  if (isFolder(absolute)) throw new UsageError(`${path}: is a folder, and env-file needs a file`);
  return absolute;
}

function writablePath(path: string, base: string): string {
  const absolute = absolutePath(path, base);
  if (isFolder(absolute)) throw new UsageError(`${path}: is a folder, and errors-file needs a file`);
  if (!isFolder(resolve(absolute, '..'))) throw new UsageError(`${path}: its folder does not exist`);
  return absolute;
}

function existingShell(shell: string, base: string): string {
  const found = findProgram(shell, base);
  if (found === undefined) throw new UsageError(`${shell}: no such shell`);
  return found;
}

/** No shell expands the tilde of `--watch-tree=~/notes`, or one in a config file. */
function absolutePath(path: string, base: string): string {
  return resolve(base, path.startsWith('~/') ? homedir() + path.slice(1) : path);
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

/** In text for the shell, git counts wherever a command can start. */
function gitFolderOf({ command, cwd }: JobDraft): string | undefined {
  const words =
    typeof command === 'string'
      ? /(?:^|[;&|(\n])\s*(?:\w+=\S*\s+)*((?:\S*\/)?git\s.*)/.exec(command)?.[1]?.replace(/['"]/g, '').split(/\s+/)
      : command;
  if (!words || basename(words[0] ?? '') !== 'git') return undefined;
  let folder = cwd;
  for (let index = 1; words[index]?.startsWith('-'); index++) {
    const [, flag, inline] = /^(-[cC]|--git-dir)(?:=(.*))?$/.exec(words[index] ?? '') ?? [];
    const value = flag && (inline ?? words[++index]);
    if (value && flag !== '-c') folder = absolutePath(value, folder);
  }
  return isFolder(folder) ? folder : cwd;
}

function resolveCommand({
  command,
  values,
  cwd,
  env = {},
}: JobDraft): Omit<CommandSpec, 'pty' | 'stdin' | 'isOnScreen'> {
  const [program = '', ...args] =
    typeof command === 'string' ? [values.shell ?? DEFAULTS.shell, '-c', command] : command;
  return {
    program,
    args,
    label: typeof command === 'string' ? command : command.map(quoteWord).join(' '),
    cwd,
    env,
    envFiles: values['env-file'] ?? [],
    stderr: values.stderr ?? true,
    stopSignal: values['stop-signal'] ?? DEFAULTS['stop-signal'],
    stopTimeoutMs: values['stop-timeout'] ?? DEFAULTS['stop-timeout'],
  };
}
