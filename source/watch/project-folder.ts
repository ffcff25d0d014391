import { join } from 'node:path';
import { readJsonObject } from '../support/json.js';
import {
  foldersUpFrom,
  isFile,
  isFolder,
  isHomeFolder,
  isSharedFolder,
  isWithin,
  readSmallFile,
  realPath,
} from '../support/paths.js';
import { findRepository } from './filter/git.js';

/** The root of a workspace, by the manifest of its members and what marks the root itself. */
const WORKSPACES: readonly { readonly manifest: string; isRoot(folder: string): boolean }[] = [
  { manifest: 'Cargo.toml', isRoot: isCargoWorkspace },
  {
    manifest: 'package.json',
    isRoot: (folder) =>
      isFile(join(folder, 'pnpm-workspace.yaml')) || 'workspaces' in readJsonObject(join(folder, 'package.json')),
  },
  { manifest: 'pyproject.toml', isRoot: (folder) => says(join(folder, 'pyproject.toml'), UV_WORKSPACE) },
  { manifest: 'go.mod', isRoot: (folder) => isFile(join(folder, 'go.work')) },
];

/** `[workspace]` or `[workspace.dependencies]`. */
const CARGO_WORKSPACE = /^[ \t]*\[[ \t]*workspace[ \t]*[.\]]/m;
const UV_WORKSPACE = /^[ \t]*\[tool\.uv\.workspace\]/m;
/** In CMakeCache.txt: `CMAKE_HOME_DIRECTORY:INTERNAL=/home/ada/shop`. */
const CMAKE_SOURCE = /^CMAKE_HOME_DIRECTORY:INTERNAL=(.+)$/m;

/** The project that a folder belongs to: its workspace, its package, or the source that it is a CMake build of. */
export function findProjectFolder(start: string): string | undefined {
  const folders = foldersOfOneProject(start);
  for (const [index, folder] of folders.entries()) {
    const source = cmakeSourceOf(folder);
    if (source !== undefined) return source;
    const kinds = WORKSPACES.filter(({ manifest }) => isFile(join(folder, manifest)));
    if (kinds.length > 0) {
      return folders.slice(index).find((above) => kinds.some((kind) => kind.isRoot(above))) ?? folder;
    }
    if (WORKSPACES.some((kind) => kind.isRoot(folder))) return folder;
  }
  return undefined;
}

/** From `start` up to the top of its repository, and never as far as the home folder or one such as /tmp. */
function foldersOfOneProject(start: string): string[] {
  const top = findRepository(start)?.top;
  const folders: string[] = [];
  for (const folder of foldersUpFrom(start)) {
    if (isTooWide(folder)) break;
    folders.push(folder);
    if (folder === top) break;
  }
  return folders;
}

function cmakeSourceOf(folder: string): string | undefined {
  const named = CMAKE_SOURCE.exec(readSmallFile(join(folder, 'CMakeCache.txt')) ?? '')?.[1];
  if (named === undefined || !isFolder(named)) return undefined;
  const source = realPath(named);
  const top = findRepository(folder)?.top;
  const isAboveTop = top !== undefined && source !== top && isWithin(source, top);
  return isAboveTop || isTooWide(source) ? undefined : source;
}

export function isCargoWorkspace(folder: string): boolean {
  return says(join(folder, 'Cargo.toml'), CARGO_WORKSPACE);
}

export function isTooWide(folder: string): boolean {
  return folder === '/' || isHomeFolder(folder) || isSharedFolder(folder);
}

function says(path: string, pattern: RegExp): boolean {
  return pattern.test(readSmallFile(path) ?? '');
}
