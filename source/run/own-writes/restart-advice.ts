import { printable, quoteWord } from '../../support/text.js';
import type { WatchedChange } from '../../watch/change.js';
import { isTracked } from '../../watch/filter/git.js';
import { shortName } from './held-changes.js';
import { looksLikeSource } from './source-code.js';

const RESTARTS_BEFORE_ADVICE = 3;

/** Notices one file that restarts a server again and again, such as its own database. */
export class RestartAdvice {
  notice: string | undefined;
  #streak: { path: string; count: number } | undefined;

  /** Takes the changes that caused a restart. */
  note(changes: readonly WatchedChange[]): void {
    const sole = soleFileOf(changes);
    const count = this.#streak && sole?.path === this.#streak.path ? this.#streak.count + 1 : 1;
    this.#streak = sole && { path: sole.path, count };
    if (count === 1) this.notice = undefined;
    if (!sole || count !== RESTARTS_BEFORE_ADVICE || mayBeSource(sole.path)) return;
    const glob = sole.relativePath + (changes.length > 1 ? '*' : '');
    this.notice = printable(`${shortName(sole.relativePath)} restarts it: try -x ${quoteWord(glob)}`);
  }
}

/** Advice to exclude such a file would hide real saves. */
function mayBeSource(path: string): boolean {
  return looksLikeSource(path) || isTracked(path);
}

/** A database's journal is named after it, and counts as the same file. */
function soleFileOf(changes: readonly WatchedChange[]): WatchedChange | undefined {
  const [shortest] = changes.toSorted((one, other) => one.path.length - other.path.length);
  return shortest && changes.every(({ path }) => path.startsWith(shortest.path)) ? shortest : undefined;
}
