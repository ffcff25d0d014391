import { homedir } from 'node:os';
import { join, relative } from 'node:path';
import type { RootSpec, WatchSpec } from '../options/job-spec.js';
import { isFile, isFolder, isWithin, realPath } from '../support/paths.js';
import { findRepository } from './filter/git.js';
import { isIgnoredFolder } from './filter/git-ignore.js';

export interface ChosenRoots {
  readonly roots: readonly RootSpec[];
  /** Says what is watched, where that may come as a surprise. */
  readonly hint?: string;
}

/** What to watch in place of a root that was only a default. */
export async function chooseRoots({ roots, gitFolder }: WatchSpec): Promise<ChosenRoots> {
  const usual = roots.find(({ isDefault }) => isDefault);
  if (!usual) return { roots };
  const others = roots.filter((root) => root !== usual);
  if (gitFolder !== undefined) return { roots: [...rootsForGit(realPath(gitFolder)), ...others] };
  const here = realPath(usual.path);
  const top = findRepository(here)?.top ?? here;
  // A repository of dotfiles ignores whole projects, and is not their source.
  if (top === here || top === realPath(homedir())) return { roots };
  const way = relative(here, top);
  if (!(await isIgnoredFolder(here))) return { roots, hint: `only this folder is watched: -w ${way} widens it` };
  return { roots: [{ path: top, kind: 'project' }, ...others], hint: `watching ${way}: git ignores this folder` };
}

/** Git reports on the whole work tree from any folder of it. */
function rootsForGit(folder: string): RootSpec[] {
  if (isFile(join(folder, 'HEAD')) && isFolder(join(folder, 'refs'))) return [{ path: folder, kind: 'repository' }];
  const expected = join(folder, '.git');
  const { top = folder, gitFolder = expected, commonFolder = expected } = findRepository(folder) ?? {};
  const states = isWithin(commonFolder, gitFolder) ? [commonFolder] : [commonFolder, gitFolder];
  return [
    { path: top === realPath(homedir()) ? folder : top, kind: 'project' },
    ...states.map((path): RootSpec => ({ path, kind: 'repository', isOptional: true })),
  ];
}
