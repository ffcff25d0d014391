import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { attempt } from '../../support/errors.js';

export function isRepository(folder: string): boolean {
  return existsSync(join(folder, '.git'));
}

export function findRepository(folder: string): string | undefined {
  if (isRepository(folder)) return folder;
  return folder === '/' ? undefined : findRepository(dirname(folder));
}

/** In a worktree or a submodule, `.git` is a file that says where the real folder is. */
export function excludeFileOf(repository: string): string {
  const read = (path: string): string | undefined => attempt(() => readFileSync(path, 'utf8').trim());
  const pointer = read(join(repository, '.git'))?.replace(/^gitdir: /, '');
  const gitFolder = resolve(repository, pointer ?? '.git');
  return resolve(gitFolder, read(join(gitFolder, 'commondir')) ?? '.', 'info/exclude');
}

export async function findGlobalIgnoreFile(folder: string): Promise<string> {
  const configured = (await askGit(folder, ['config', '--path', '--get', 'core.excludesFile'])).trim();
  if (configured) return resolve(folder, configured);
  const configHome = process.env['XDG_CONFIG_HOME'] ?? '';
  return resolve(configHome === '' ? join(homedir(), '.config') : configHome, 'git/ignore');
}

/** Git does not ignore a file that it tracks, whatever the patterns say. */
export async function listTrackedDespiteRules(folder: string): Promise<string[]> {
  const listing = await askGit(folder, ['ls-files', '-z', '--cached', '--ignored', '--exclude-standard']);
  return listing.split('\0').flatMap((path) => (path ? join(folder, path) : []));
}

const unanswered = new Map<string, Promise<string>>();

/** Empty when git is missing or has no answer. Jobs that ask the same at the same moment share one call. */
function askGit(cwd: string, args: string[]): Promise<string> {
  const key = JSON.stringify([cwd, args]);
  const answer =
    unanswered.get(key) ??
    new Promise<string>((resolveAnswer) => {
      // A repository's own config could otherwise name a program for git to run.
      const safeArgs = ['-c', 'core.fsmonitor=false', ...args];
      execFile('git', safeArgs, { cwd, maxBuffer: 2 ** 26, timeout: 5000 }, (error, stdout) => {
        resolveAnswer(error ? '' : stdout);
      });
      setImmediate(() => unanswered.delete(key));
    }).catch(() => '');
  unanswered.set(key, answer);
  return answer;
}
