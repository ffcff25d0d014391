import { copyFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { resolve } from 'node:path';
import { askGit, type GitCall } from '../../options/git-command.js';
import type { CommandSpec } from '../../options/job-spec.js';
import { ifReadable } from '../../support/errors.js';
import { createScratchFile } from '../../support/scratch.js';

/** These rewrite the index under its lock in spite of `GIT_OPTIONAL_LOCKS=0`, which makes a rebase beside them fail. */
const LOCKING = ['diff', 'describe'];
// prettier-ignore
const READ_ONLY = [
  ...LOCKING, 'status', 'log', 'show', 'shortlog', 'reflog', 'blame', 'grep', 'branch', 'tag', 'remote', 'ls-files',
  'rev-parse', 'rev-list', 'for-each-ref', 'diff-index', 'diff-files', 'diff-tree', 'stash list', 'worktree list',
];

/** Where each command's index lies, if it needs a copy. Asking git once is enough. */
const indexPaths = new WeakMap<readonly GitCall[], string>();

/** Points a git view that would lock the index at a copy of it. A command that may write keeps the real one. */
export function privateIndexFor(command: CommandSpec, env: NodeJS.ProcessEnv, mark: string): NodeJS.ProcessEnv {
  const calls = command.gitView;
  if (!calls) return {};
  const index = indexPaths.get(calls) ?? findIndexToCopy(calls, env);
  if (index === undefined) return {};
  indexPaths.set(calls, index);
  const stats = index === '' ? undefined : ifReadable(() => statSync(index));
  if (!stats) return {};
  const copy = createScratchFile(`${mark}.index`, (path) => {
    rmSync(`${path}.lock`, { force: true });
    copyFileSync(index, path);
    // Git reads again each file that is not older than the index, so the copy must not look newer.
    utimesSync(path, stats.atime, Math.floor(stats.mtimeMs / 1000));
  });
  return copy === undefined ? {} : { GIT_INDEX_FILE: copy };
}

/** Empty if no copy is needed, and undefined if there is no repository yet. */
function findIndexToCopy(calls: readonly GitCall[], env: NodeJS.ProcessEnv): string | undefined {
  const commands = calls.map(({ words }) => `${words.join(' ')} `);
  const isAmong = (names: string[]) => (words: string) => names.some((name) => words.startsWith(`${name} `));
  if (!commands.every(isAmong(READ_ONLY)) || !commands.some(isAmong(LOCKING))) return '';
  const paths = new Set(
    calls.map((call) => {
      const path = askGit(call, ['rev-parse', '--git-path', 'index'], env);
      return path && resolve(call.folder, path);
    }),
  );
  return paths.size === 1 ? [...paths][0] : '';
}
