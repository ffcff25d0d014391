import { lstatSync, type Stats } from 'node:fs';
import { attempt } from '../support/errors.js';

export interface Change {
  readonly path: string;
  readonly kind: 'created' | 'modified' | 'deleted';
  readonly isFolder: boolean;
  /** When it happened, on the clock of `performance.now()`: never too early, and up to `DATE_SLACK_MS` too late. */
  readonly at: number;
}

/** The kernel stamps files from a clock that ticks as seldom as every 10 ms. */
export const DATE_SLACK_MS = 10;

/** The longest that @parcel/watcher holds an event back, with a margin. */
export const LONGEST_DELAY_MS = 700;

/** Events arrive late and in batches, so the file's own ctime is the better date, as long as it is plausible. */
export function dateChange(stats: Stats | undefined, longestDelayMs = LONGEST_DELAY_MS): number {
  const age = stats ? Date.now() - stats.ctimeMs - DATE_SLACK_MS : 0;
  return performance.now() - (age > 0 && age < longestDelayMs ? age : 0);
}

export function inspect(path: string | Buffer): Stats | undefined {
  return attempt(() => lstatSync(path, { throwIfNoEntry: false }));
}

/** Inode numbers are reused at once, so the number alone does not tell a new folder from the one it replaced. */
export function identityOf(stats: Stats): string {
  return `${stats.dev}:${stats.ino}:${stats.birthtimeMs}`;
}
