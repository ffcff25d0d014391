import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { attempt, errorCode } from '../../support/errors.js';
import { isWithin, realPath } from '../../support/paths.js';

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

/** The repository whose work tree starts exactly here. */
export function repositoryAt(top: string): Repository | undefined {
  const named = repositoryOfEnvironment();
  if (named?.top === top) return named;
  if (!existsSync(join(top, '.git'))) return undefined;
  // In a worktree or a submodule, `.git` is a file that says where the real folder is.
  return describe(top, resolve(top, readLine(join(top, '.git'))?.replace(/^gitdir: /, '') ?? '.git'));
}

export function findRepository(folder: string): Repository | undefined {
  return repositoryAt(folder) ?? (folder === '/' ? undefined : findRepository(dirname(folder)));
}

export async function readSettings(folder: string, repository: Repository | undefined): Promise<GitSettings> {
  const args = ['config', '-z', '--get-regexp', String.raw`^core\.(excludesfile|ignorecase)$`];
  const entries = (await askGit(folder, repository, args)).text.split('\0').map((entry) => entry.split('\n'));
  const valueOf = (name: string): string | undefined =>
    entries
      .filter(([key]) => key === `core.${name}`)
      .map(([, value = 'true']) => value)
      .at(-1);
  const configHome = process.env['XDG_CONFIG_HOME'] ?? '';
  const usual = join(configHome === '' ? join(homedir(), '.config') : configHome, 'git/ignore');
  return {
    globalIgnoreFile: resolve(folder, valueOf('excludesfile')?.replace(/^~(?=\/)/, homedir) ?? usual),
    ignoresCase: /^(true|yes|on|1)$/i.test(valueOf('ignorecase') ?? ''),
  };
}

/** Git does not ignore a file that it tracks, whatever the patterns say. The paths are relative to `folder`. */
export function listTrackedDespiteRules(folder: string, repository: Repository): Promise<GitAnswer> {
  return askGit(folder, repository, ['ls-files', '-z', '--cached', '--ignored', '--exclude-standard']);
}

/** Those of some files of one repository that git tracks. */
export async function trackedAmong(paths: readonly string[]): Promise<string[]> {
  const repository = paths[0] === undefined ? undefined : findRepository(dirname(paths[0]));
  if (!repository) return [];
  const inside = paths.filter((path) => isWithin(repository.top, path));
  const { text } = await askGit(repository.top, repository, ['--literal-pathspecs', 'ls-files', '-z', '--', ...inside]);
  return text.split('\0').flatMap((path) => (path ? join(repository.top, path) : []));
}

function repositoryOfEnvironment(): Repository | undefined {
  const { GIT_DIR, GIT_WORK_TREE = '.' } = process.env;
  if (!GIT_DIR) return undefined;
  return attempt(() => ({ ...describe(realPath(resolve(GIT_WORK_TREE)), resolve(GIT_DIR)), isFromEnvironment: true }));
}

function describe(top: string, gitFolder: string): Repository {
  return { top, gitFolder, commonFolder: resolve(gitFolder, readLine(join(gitFolder, 'commondir')) ?? '.') };
}

function readLine(path: string): string | undefined {
  return attempt(() => readFileSync(path, 'utf8').trim());
}

const unanswered = new Map<string, Promise<GitAnswer>>();

/** Jobs that ask the same at the same moment share one call. */
function askGit(folder: string, repository: Repository | undefined, args: string[]): Promise<GitAnswer> {
  const cwd = repository && !isWithin(repository.top, folder) ? repository.top : folder;
  // The variables may be relative to trackit's folder, and say nothing about a repository further down.
  const env = {
    ...process.env,
    LC_ALL: 'C',
    GIT_DIR: repository?.isFromEnvironment && repository.gitFolder,
    GIT_WORK_TREE: repository?.isFromEnvironment && repository.top,
  };
  const key = JSON.stringify([cwd, args]);
  const answer =
    unanswered.get(key) ??
    new Promise<GitAnswer>((resolveAnswer) => {
      // A repository's own config could otherwise name a program for git to run.
      const safeArgs = ['-c', 'core.fsmonitor=false', ...args];
      execFile('git', safeArgs, { cwd, env, maxBuffer: 2 ** 26, timeout: 20_000 }, (error, text, complaint) => {
        resolveAnswer(error ? { text: '', refusal: describeRefusal(error, complaint) } : { text });
      });
      setImmediate(() => unanswered.delete(key));
    }).catch((error: unknown) => ({ text: '', refusal: describeRefusal(error, '') }));
  unanswered.set(key, answer);
  return answer;
}

function describeRefusal(error: unknown, complaint: string): string {
  if (complaint.includes('safe.directory')) return 'git refuses (safe.directory)';
  return errorCode(error) === 'ENOENT' ? 'git not found' : 'git failed';
}
