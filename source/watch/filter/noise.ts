import { fstatSync, readlinkSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { ifReadable } from '../../support/errors.js';
import { lazy } from '../../support/lazy.js';
import { logPath } from '../../support/log.js';
import { childPath, isFile, isFolder, realPath } from '../../support/paths.js';
import { RecentCache } from '../../support/recent-cache.js';
import { isScratch } from '../../support/scratch.js';
import { temporaryNameFor } from '../../support/write-atomically.js';
import { identityOf, inspect, signatureOf } from '../change.js';

const EDITOR_SCRATCH = [
  /^\.(.+\.)?sw[a-px]x?$/s, // Vim's swap files
  /^4913$/, // Vim's test of whether it may write here
  /^\.#|^#.*#$/s, // Emacs's locks and auto-saves
  /^\..*\.kate-swp$/s,
  /___jb_(tmp|old|bak)___$/,
];

/** The same names as git's patterns, for asking which such files it tracks. */
export const SCRATCH_PATTERNS = ['.*sw?', '.*swpx', '4913', '.#*', '[#]*#', '*.kate-swp', '*___jb_*___'];

const ownFiles = new Set<string>();
const redirections = new Set<string>();
/** The signature that trackit has left each file with whose time it has set. */
const redated = new RecentCache<string, string>(100_000);
const realLogPath = lazy(() => logPath && realPath(logPath));

/** Whether a change to this path is no change to the user's work, under any root. */
export function isNoise(path: string, isTracked: (path: string) => boolean): boolean {
  const name = basename(path);
  if (ownFiles.has(path) || isScratch(path)) return true;
  if (EDITOR_SCRATCH.some((pattern) => pattern.test(name))) return !isTracked(path);
  return name.endsWith('.lock') && isInGitFolder(path);
}

/** Keeps a file that trackit itself writes from triggering runs. */
export function claimFile(path: string): void {
  // The target of a link may not exist yet.
  const target = resolve(realPath(dirname(path)), ifReadable(() => readlinkSync(path)) ?? path);
  for (const real of [childPath(realPath(dirname(path)), basename(path)), realPath(path), realPath(target)]) {
    ownFiles.add(real).add(temporaryNameFor(real));
  }
}

/** Under `trackit make > log`, each run writes to the log. */
export function claimRedirectedOutput(): void {
  for (const descriptor of [1, 2]) {
    const stats = ifReadable(() => fstatSync(descriptor));
    if (stats?.isFile()) redirections.add(identityOf(stats));
  }
}

/** The time that trackit has just given a file is no change. */
export function claimRedating(path: string): void {
  const stats = inspect(path);
  if (stats) redated.set(path, signatureOf(stats));
}

/** The log, a new date, or a redirection, which is known by its inode since only Linux can tell a descriptor's path. */
export function isOwnOutput(path: string): boolean {
  if (logPath !== undefined && path === realLogPath()) return true;
  const signature = redated.get(path);
  const stats = redirections.size > 0 || signature !== undefined ? inspect(path) : undefined;
  return stats !== undefined && (redirections.has(identityOf(stats)) || signatureOf(stats) === signature);
}

/** `Cargo.lock` and `yarn.lock` are real files; only git's own locks are noise. A bare repository has any name. */
function isInGitFolder(path: string): boolean {
  for (let folder = dirname(path); folder !== '/'; folder = dirname(folder)) {
    if (basename(folder) === '.git' || (isFile(`${folder}/HEAD`) && isFolder(`${folder}/objects`))) return true;
  }
  return false;
}
