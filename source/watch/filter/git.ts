import { execFile, spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { errorCode, ifReadable } from '../../support/errors.js';
import { perTurn } from '../../support/lazy.js';
import { foldersUpFrom, homeFolder, isFile, isWithin, readSmallFile, realPath } from '../../support/paths.js';

export interface Repository {
  /** Of the work tree. */
  readonly top: string;
  /** Holds HEAD and the index. */
  readonly gitFolder: string;
  /** Holds the refs. In a linked worktree it is the main one's. */
  readonly commonFolder: string;
  /** Set if only `GIT_DIR` says that there is a repository. */
  readonly isFromEnvironment?: true;
}

export interface GitSettings {
  readonly globalIgnoreFile: string;
  readonly ignoresCase: boolean;
}

export type GitAnswer = { readonly text: string; readonly refusal?: string };

/** A repository's own config could otherwise name a program for git to run. */
const SAFE_OPTIONS = ['-c', 'core.fsmonitor=false'];

/** The repository whose work tree starts exactly here. */
export function repositoryAt(top: string): Repository | undefined {
  const named = repositoryOfEnvironment();
  if (named?.top === top) return named;
  if (!existsSync(join(top, '.git'))) return undefined;
  // In a worktree or a submodule, `.git` is a file that says where the real folder is.
  return repositoryIn(top, resolve(top, readLine(join(top, '.git'))?.replace('gitdir: ', '') ?? '.git'));
}

export function findRepository(folder: string): Repository | undefined {
  for (const candidate of foldersUpFrom(folder)) {
    const repository = repositoryAt(candidate);
    if (repository) return repository;
  }
  return undefined;
}

/** Whether this is the top of a work tree that `git worktree add` has made. */
export function isLinkedWorktree(folder: string): boolean {
  const repository = isFile(join(folder, '.git')) ? repositoryAt(folder) : undefined;
  return repository !== undefined && repository.gitFolder !== repository.commonFolder;
}

/** Whether a folder is where linked worktrees are kept: all its folders are such, and git tracks nothing in it. */
export const holdsOnlyWorktrees = perTurn((folder: string): boolean => {
  const repository = findRepository(folder);
  if (!repository || repository.top === folder || !existsSync(join(repository.commonFolder, 'worktrees'))) return false;
  const folders = (ifReadable(() => readdirSync(folder, { withFileTypes: true })) ?? []).filter((entry) =>
    entry.isDirectory(),
  );
  return folders.length > 0 && folders.every(({ name }) => isLinkedWorktree(join(folder, name))) && !isTracked(folder);
});

export async function readSettings(folder: string, repository: Repository | undefined): Promise<GitSettings> {
  // With `--path`, git itself expands `~user/`, `%(prefix)/` and `:(optional)`.
  const args = ['config', '-z', '--path', '--get-regexp', String.raw`^core\.(excludesfile|ignorecase)$`];
  const entries = (await askGit(folder, repository, args)).text.split('\0').map((entry) => entry.split('\n'));
  const valueOf = (name: string): string | undefined => entries.findLast(([key]) => key === `core.${name}`)?.[1];
  const ignoreFile = valueOf('excludesfile') ?? inConfigHome('git/ignore');
  return {
    globalIgnoreFile: ignoreFile ? resolve(folder, ignoreFile) : '',
    ignoresCase: ['true', 'yes', 'on', '1'].includes(valueOf('ignorecase')?.toLowerCase() ?? ''),
  };
}

/** The user's own config files, in which `core.excludesFile` may be set at any time. */
export function globalConfigFiles(): string[] {
  const { GIT_CONFIG_GLOBAL } = process.env;
  const home = homeFolder();
  const files = GIT_CONFIG_GLOBAL
    ? [GIT_CONFIG_GLOBAL]
    : [home && join(home, '.gitconfig'), inConfigHome('git/config')];
  return files.flatMap((file) => (file && !file.startsWith('/dev/') ? resolve(file) : []));
}

function inConfigHome(path: string): string | undefined {
  const { XDG_CONFIG_HOME } = process.env;
  const home = homeFolder();
  if (XDG_CONFIG_HOME) return join(XDG_CONFIG_HOME, path);
  return home && join(home, '.config', path);
}

/** The tracked files that git's own rules or these patterns match. The paths are relative to `folder`. */
export function listTrackedDespite(
  patterns: readonly string[],
  folder: string,
  repository: Repository,
): Promise<GitAnswer> {
  const exclusions = ['--exclude-standard', ...patterns.map((pattern) => `--exclude=${pattern}`)];
  return askGit(folder, repository, ['ls-files', '-z', '--cached', '--ignored', ...exclusions]);
}

/**
 * Whether git tracks a file, or any file in a folder. It blocks for a moment, so its callers ask seldom. The loop guard
 * goes by it to tell the user's files from data and from output, and so it decides runs, but never a verdict.
 */
export function isTracked(path: string): boolean {
  const repository = findRepository(dirname(path));
  if (!repository || isWithin(repository.commonFolder, path)) return false;
  const args = [...SAFE_OPTIONS, '--literal-pathspecs', 'ls-files', '--error-unmatch', '--', path];
  const options = { cwd: repository.top, env: environmentFor(repository), stdio: 'ignore', timeout: 2000 } as const;
  return spawnSync('git', args, options).status === 0;
}

/** The variables may be relative to trackit's folder, and say nothing about a repository further down. */
function environmentFor(repository: Repository | undefined): NodeJS.ProcessEnv {
  return {
    ...process.env,
    LC_ALL: 'C',
    GIT_DIR: repository?.isFromEnvironment && repository.gitFolder,
    GIT_WORK_TREE: repository?.isFromEnvironment && repository.top,
  };
}

function repositoryOfEnvironment(): Repository | undefined {
  const { GIT_DIR, GIT_WORK_TREE = '.' } = process.env;
  if (!GIT_DIR) return undefined;
  return ifReadable(() => ({
    ...repositoryIn(realPath(resolve(GIT_WORK_TREE)), resolve(GIT_DIR)),
    isFromEnvironment: true,
  }));
}

export function repositoryIn(top: string, gitFolder: string): Repository {
  return { top, gitFolder, commonFolder: resolve(gitFolder, readLine(join(gitFolder, 'commondir')) ?? '.') };
}

function readLine(path: string): string | undefined {
  return readSmallFile(path)?.trim();
}

const unanswered = new Map<string, Promise<GitAnswer>>();

/** Jobs that ask the same at the same moment share one call. */
function askGit(folder: string, repository: Repository | undefined, args: string[]): Promise<GitAnswer> {
  const cwd = repository && !isWithin(repository.top, folder) ? repository.top : folder;
  const env = environmentFor(repository);
  const key = JSON.stringify([cwd, args]);
  const answer =
    unanswered.get(key) ??
    new Promise<GitAnswer>((resolveAnswer) => {
      execFile(
        'git',
        [...SAFE_OPTIONS, ...args],
        { cwd, env, maxBuffer: 2 ** 26, timeout: 20_000 },
        (error, text, complaint) => {
          resolveAnswer(error ? { text: '', refusal: describeRefusal(error, complaint) } : { text });
        },
      );
      setImmediate(() => unanswered.delete(key));
    }).catch((error: unknown) => ({ text: '', refusal: describeRefusal(error, '') }));
  unanswered.set(key, answer);
  return answer;
}

function describeRefusal(error: unknown, complaint: string): string {
  if (complaint.includes('safe.directory')) return 'git refuses (safe.directory)';
  return errorCode(error) === 'ENOENT' ? 'git not found' : 'git failed';
}
