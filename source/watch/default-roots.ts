import { isAbsolute, relative } from 'node:path';
import type { RootSpec, WatchSpec } from '../options/job-spec.js';
import { foldersUpFrom, isHomeFolder, isWithin, pathBelow, realPath } from '../support/paths.js';
import { findRepository } from './filter/git.js';
import { isIgnoredFolder } from './filter/git-ignore.js';
import { escapeGlob } from './filter/globs.js';
import { rootsForGit } from './git-roots.js';
import { findPathDependencies } from './path-dependencies.js';
import { findProjectFolder } from './project-folder.js';

interface Project {
  readonly path: string;
  /** The folders whose manifests say what it depends on. */
  readonly manifestFolders: readonly string[];
}

export interface ChosenRoots {
  readonly spec: WatchSpec;
  /** Says what is watched, where that may come as a surprise. */
  readonly hint?: string;
  /** Set if trackit has chosen the project's folder. What its manifests name by a path is then watched too. */
  readonly project?: Project;
}

/** What to watch in place of a root that was only a default. */
export async function chooseRoots(spec: WatchSpec): Promise<ChosenRoots> {
  const usual = spec.roots.find(({ isDefault }) => isDefault);
  if (!usual) return { spec };
  const others = spec.roots.filter((root) => root !== usual);
  const withRoots = (...roots: RootSpec[]): WatchSpec => ({ ...spec, roots: [...roots, ...others] });
  const here = realPath(usual.path);
  const { git } = spec;
  const gitRoots = git ? rootsForGit(git) : [];
  const isCoveredByGit = (folder: string): boolean =>
    gitRoots.some((root) => root.kind === 'project' && isWithin(root.path, folder));
  if (git && git.reach !== 'anything') {
    const readsHere = git.reach === 'work tree and files' && !isCoveredByGit(here) && !isHomeFolder(here);
    return { spec: withRoots(...gitRoots, ...(readsHere ? [usual] : [])) };
  }

  const { hint, ...project } = await chooseProject(here);
  const { path } = project;
  const projectRoot: RootSpec = path === here ? usual : { path, kind: 'project' };
  // A command such as `make && git diff --exit-code` depends on the repository as well.
  if (isCoveredByGit(path)) return { spec: withRoots(...gitRoots), project };
  const widened = withRoots(projectRoot, ...gitRoots);
  const isAbove = path !== here && isWithin(path, here);
  return { spec: isAbove ? rebaseGlobs(widened, pathBelow(path, here)) : widened, hint, project };
}

async function chooseProject(here: string): Promise<Project & { hint?: string }> {
  const { path, hint } = await chooseFolder(here);
  const manifestFolders = [path, ...foldersUpFrom(here).filter((one) => isWithin(path, one))];
  // An example depends on the library in whose folder it lies.
  const above = findPathDependencies(path, manifestFolders).find((dependency) => isWithin(dependency, path));
  if (above === undefined) return { path, manifestFolders, hint };
  return { path: above, manifestFolders, hint: `watching ${relative(here, above)}, which this project depends on` };
}

async function chooseFolder(here: string): Promise<{ path: string; hint?: string }> {
  const repositoryTop = findRepository(here)?.top ?? here;
  // A repository of dotfiles ignores whole projects, and is not their source.
  const top = isHomeFolder(repositoryTop) ? here : repositoryTop;
  const project = findProjectFolder(here) ?? here;
  const isIgnored = top !== here && (await isIgnoredFolder(here));
  if (isIgnored && isWithin(top, project)) {
    return { path: top, hint: `watching ${relative(here, top)}: git ignores this folder` };
  }
  if (project !== here) return { path: project, hint: `watching ${relative(here, project)}, the whole project` };
  return {
    path: here,
    hint: top === here ? undefined : `only this folder is watched: -w ${relative(here, top)} widens it`,
  };
}

/** The user wrote them for this folder. Read from the project's root, `-x core` would hide a sibling package. */
function rebaseGlobs(spec: WatchSpec, folder: string): WatchSpec {
  const prefix = escapeGlob(folder);
  const rebase = (glob: string): string => (glob.startsWith('**/') || isAbsolute(glob) ? glob : `${prefix}/${glob}`);
  return {
    ...spec,
    exclude: spec.exclude?.map(rebase),
    include: spec.include?.flatMap((glob) => [glob, rebase(glob)]),
  };
}
