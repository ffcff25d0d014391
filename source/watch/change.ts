import { lstatSync, type Stats, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { ifReadable } from '../support/errors.js';

export interface Change {
  readonly path: string;
  readonly kind: 'created' | 'modified' | 'deleted';
  readonly isFolder: boolean;
  readonly isLink?: boolean;
  /** The path is a folder of installed packages, and stands for all that is in it. */
  readonly isInstall?: boolean;
  /**
   * The path was created and deleted again between two looks. If its name is not known, this is its folder. It causes no
   * run, but a run that was going on may have read it.
   */
  readonly isFleeting?: boolean;
  /** When it happened, on the clock of `performance.now()`: never too early, and up to `DATE_SLACK_MS` too late. */
  readonly at: number;
}

/** The kernel stamps files from a clock that ticks as seldom as every 10 ms. */
export const DATE_SLACK_MS = 10;

/** An older stamp is not believed to be the date of a change that has just been found. */
const LONGEST_DELAY_MS = 30_000;

/** Events arrive late and in batches, so the file's own ctime is the better date, as long as it is plausible. */
export function dateChange(stats: Stats | undefined, longestDelayMs = LONGEST_DELAY_MS): number {
  const age = stats ? Date.now() - stats.ctimeMs - DATE_SLACK_MS : 0;
  return performance.now() - (age > 0 && age < longestDelayMs ? age : 0);
}

export function inspect(path: string | Buffer): Stats | undefined {
  return ifReadable(() => lstatSync(path, { throwIfNoEntry: false }));
}

/** As `inspect`, but of a link's target. */
export function statOf(path: string): Stats | undefined {
  return ifReadable(() => statSync(path, { throwIfNoEntry: false }));
}

/** A removal is dated by the nearest folder that is left. */
export function inspectNearest(path: string): Stats | undefined {
  return inspect(path) ?? (path === '/' ? undefined : inspectNearest(dirname(path)));
}

/** A new folder can get the number of one that was just removed, so an equal identity does not prove a live watch. */
export function identityOf(stats: Stats): string {
  return `${stats.dev}:${stats.ino}`;
}

/** Differs after any write. */
export function signatureOf(stats: Stats): string {
  return `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`;
}

/** A change as one job sees it. */
export interface WatchedChange extends Change {
  /** The path as `--exclude` would see it. */
  readonly relativePath: string;
  /** It lies in a `-w` tree, and was not named outright. */
  readonly isInProject?: boolean;
  /** `-w` or `--include` names this very path. */
  readonly isNamed?: boolean;
  /** It matches an `--include`, `--exts` or pattern that narrows the watch. */
  readonly isPicked?: boolean;
}

export interface WatchListener {
  onChanges(changes: readonly WatchedChange[]): void;
  onNotice(): void;
}

/** For a folder whose mtime has moved on although all its names are as before. */
export function fleetingChangeIn(folder: string, stats: Stats): Change {
  return { path: folder, kind: 'modified', isFolder: true, isFleeting: true, at: dateChange(stats, Infinity) };
}
