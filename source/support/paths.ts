import { accessSync, closeSync, constants, openSync, readFileSync, readSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, delimiter, dirname, join, relative, resolve } from 'node:path';
import { ifReadable, tolerate } from './errors.js';

const STICKY_AND_OPEN = 0o1002;
const BYTE_ORDER_MARK = /^\ufeff/;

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

/** trackit's own working folder, or the root if that has been deleted. */
export function workingFolder(): string {
  return ifReadable(() => process.cwd()) ?? '/';
}

export function fromWorkingFolder(path: string): string {
  return relative(workingFolder(), path);
}

/** Relative to the working folder if it lies there, and otherwise as it is. */
export function shortPath(path: string): string {
  const nearby = fromWorkingFolder(path);
  return nearby.startsWith('..') ? path : nearby;
}

/** No shell expands the tilde of `--watch-tree=~/notes`, or one in a config file. */
export function absolutePath(path: string, base: string): string {
  const home = path.startsWith('~/') ? homeFolder() : undefined;
  return resolve(base, home === undefined ? path : home + path.slice(1));
}

/** Resolves links as far as the path exists. */
export function realPath(path: string): string {
  return ifReadable(() => realpathSync.native(path)) ?? join(realPath(dirname(path)), basename(path));
}

/** Such as /dev/stdin or /dev/fd/63. It may lead to a regular file, but is no name of that file. */
export function isDescriptorPath(path: string): boolean {
  return ['/dev/std', '/dev/fd/', '/proc/'].some((start) => path.startsWith(start));
}

export function isFile(path: string): boolean {
  return ifReadable(() => statSync(path, { throwIfNoEntry: false })?.isFile()) ?? false;
}

export function isFolder(path: string): boolean {
  return ifReadable(() => statSync(path, { throwIfNoEntry: false })?.isDirectory()) ?? false;
}

/** The executable that a shell would run for `name`. */
export function findProgram(name: string, cwd = workingFolder(), searchPath = process.env['PATH']): string | undefined {
  const folders = name.includes('/') ? [''] : [...(searchPath ?? '').split(delimiter), '/usr/bin', '/bin'];
  return folders
    .map((folder) => resolve(cwd, folder, name))
    .find((path) => isFile(path) && allows(path, constants.X_OK));
}

export function canList(folder: string): boolean {
  return allows(folder, constants.R_OK | constants.X_OK);
}

/** A folder and all that lie above it, nearest first. */
export function foldersUpFrom(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

/** Undefined for a user who has neither `HOME` nor an entry in the password file, as in many containers. */
export function homeFolder(): string | undefined {
  return tolerate(['ERR_SYSTEM_ERROR', 'ENOENT'], homedir);
}

export function isHomeFolder(folder: string): boolean {
  const home = homeFolder();
  return home !== undefined && realPath(home) === folder;
}

/** Whether anybody may put files there, as in /tmp. What lies in such a folder is no part of the user's project. */
export function isSharedFolder(folder: string): boolean {
  const mode = ifReadable(() => statSync(folder).mode) ?? 0;
  return (mode & STICKY_AND_OPEN) === STICKY_AND_OPEN;
}

const LARGEST_SMALL_FILE_MIB = 32;
const oversizedFiles = new Set<string>();

/** Names the files that `readSmallFile` has left unread. */
export function describeOversizedFiles(): string[] {
  return [...oversizedFiles].map(
    (path) => `${shortPath(path)} is over ${LARGEST_SMALL_FILE_MIB} MiB, and was not read`,
  );
}

/** The text of a manifest or a marker. Undefined unless it is a regular file that can be read, and is not too large. */
export function readSmallFile(path: string): string | undefined {
  const stats = ifReadable(() => statSync(path, { throwIfNoEntry: false }));
  oversizedFiles.delete(path);
  if (!stats?.isFile()) return undefined;
  if (stats.size > LARGEST_SMALL_FILE_MIB * 2 ** 20) {
    oversizedFiles.add(path);
    return undefined;
  }
  return ifReadable(() => readFileSync(path, 'utf8').replace(BYTE_ORDER_MARK, ''));
}

/** The first bytes of a regular file. */
export function readStart(path: string, length: number): Buffer | undefined {
  const descriptor = isFile(path) ? ifReadable(() => openSync(path, 'r')) : undefined;
  if (descriptor === undefined) return undefined;
  const start = Buffer.alloc(length);
  const count = ifReadable(() => readSync(descriptor, start));
  closeSync(descriptor);
  return start.subarray(0, count ?? 0);
}

function allows(path: string, mode: number): boolean {
  const isAllowed = ifReadable(() => {
    accessSync(path, mode);
    return true;
  });
  return isAllowed ?? false;
}
