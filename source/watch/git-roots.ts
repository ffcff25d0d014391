import { dirname, join, resolve } from 'node:path';
import { askGit, type GitCall, type GitUse } from '../options/git-command.js';
import type { RootSpec } from '../options/job-spec.js';
import { isFile, isFolder, isHomeFolder, isWithin, realPath } from '../support/paths.js';
import { findRepository, type Repository, repositoryIn } from './filter/git.js';

/** What to watch of the repositories in which a command calls git. */
export function rootsForGit({ calls, reach }: GitUse): RootSpec[] {
  const roots = calls.flatMap((call): RootSpec[] => {
    const { top, gitFolder, commonFolder } = repositoryOf(call);
    const states = isWithin(commonFolder, gitFolder) ? [commonFolder] : [commonFolder, gitFolder];
    const workTree = top === gitFolder ? [] : rootsInWorkTree(call, top, reach);
    return [...workTree, ...states.map((path): RootSpec => ({ path, kind: 'repository', isOptional: true }))];
  });
  return [...new Map(roots.map((root) => [root.path, root])).values()];
}

/** The top of a bare repository is its own folder. One that does not exist yet is expected where git works. */
export function repositoryOf(call: GitCall): Repository {
  const folder = realPath(call.folder);
  const { gitDirectory, workTree } = call;
  if (gitDirectory !== undefined) {
    const top = workTree ?? askGit(call, ['rev-parse', '--show-toplevel']) ?? gitDirectory;
    return repositoryIn(realPath(top), realPath(gitDirectory));
  }
  if (isFile(join(folder, 'HEAD')) && isFolder(join(folder, 'refs'))) return repositoryIn(folder, folder);
  const found = findRepository(folder) ?? repositoryIn(folder, join(folder, '.git'));
  return workTree === undefined ? found : { ...found, top: realPath(workTree) };
}

/** Git reports on the whole work tree from any folder of it. */
function rootsInWorkTree(call: GitCall, top: string, reach: GitUse['reach']): RootSpec[] {
  const file = (name: string): RootSpec => ({ path: join(top, name), kind: 'project', isOptional: true });
  if (reach === 'history') return [file('.mailmap')];
  const isHome = isHomeFolder(top);
  if (reach === 'history and attributes')
    return [
      file('.mailmap'),
      isHome ? file('.gitattributes') : { path: top, kind: 'project', only: '**/.gitattributes' },
    ];
  if (!isHome) return [{ path: top, kind: 'project' }];
  return call.workTree === undefined ? [{ path: realPath(call.folder), kind: 'project' }] : rootsOfDotfiles(call, top);
}

/** A home folder is too large and too busy to watch whole. */
function rootsOfDotfiles(call: GitCall, top: string): RootSpec[] {
  const tracked = askGit({ ...call, folder: top }, ['ls-files', '-z'])?.split('\0') ?? [];
  const folders = new Set([top, ...tracked.filter(Boolean).map((path) => dirname(resolve(top, path)))]);
  return [...folders].map((path) => ({ path, kind: 'folder', isOptional: true }));
}
