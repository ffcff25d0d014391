import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, join, relative, resolve } from 'node:path';
import { attempt } from './errors.js';

/** `path.join` for a clean folder and one name, without the cost of normalising: it runs for every file of a tree. */
export function childPath(folder: string, name: string): string {
  return folder === '/' ? `/${name}` : `${folder}/${name}`;
}

export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(childPath(folder, ''));
}

/** `path` relative to `folder`, which must contain it. */
export function pathBelow(folder: string, path: string): string {
  return path.slice(childPath(folder, '').length);
}

/** `path` relative to trackit's own working folder, which may have been deleted. */
export function fromWorkingFolder(path: string): string {
  return relative(attempt(() => process.cwd()) ?? '/', path);
}

/** Relative to the working folder if it lies there, and otherwise as it is. */
export function shortPath(path: string): string {
  const nearby = fromWorkingFolder(path);
  return nearby.startsWith('..') ? path : nearby;
}

/** Resolves links as far as the path exists. */
export function realPath(path: string): string {
  return attempt(() => realpathSync.native(path)) ?? join(realPath(dirname(path)), basename(path));
}

export function isFile(path: string): boolean {
  return attempt(() => statSync(path, { throwIfNoEntry: false })?.isFile()) ?? false;
}

export function isFolder(path: string): boolean {
  return attempt(() => statSync(path, { throwIfNoEntry: false })?.isDirectory()) ?? false;
}

/** The executable that a shell would run for `name`. */
export function findProgram(name: string, cwd = process.cwd(), searchPath = process.env['PATH']): string | undefined {
  const folders = name.includes('/') ? [''] : [...(searchPath ?? '').split(delimiter), '/usr/bin', '/bin'];
  return folders
    .map((folder) => resolve(cwd, folder, name))
    .find((path) => isFile(path) && allows(path, constants.X_OK));
}

export function canList(folder: string): boolean {
  return allows(folder, constants.R_OK | constants.X_OK);
}

function allows(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}
