import { printable, quoteWord } from '../../support/text.js';
import { trackedAmong } from '../../watch/filter/git.js';
import type { WatchedChange } from '../../watch/folder-watch.js';
import { shortName } from './held-changes.js';

const RESTARTS_BEFORE_ADVICE = 3;
/** Outside a repository nothing is tracked, and a person who works on one file should not be told to leave it out. */
const SOURCE_CODE =
  /\.([cm]?[jt]sx?|py|rb|go|rs|java|kt|scala|[ch](pp)?|cc|cs|php|sh|lua|exs?|hs|ml|swift|vue|svelte|html|s?css|md|toml|ya?ml)$/;

/** Notices one file that restarts a server again and again, such as its own database. */
export class RestartAdvice {
  notice: string | undefined;
  #streak: { path: string; count: number } | undefined;

  /** Takes the changes that caused a restart. */
  async note(changes: readonly WatchedChange[]): Promise<void> {
    // A database's journal is named after it.
    const [shortest] = changes.toSorted((one, other) => one.path.length - other.path.length);
    const sole = changes.every(({ path }) => path.startsWith(shortest?.path ?? '')) ? shortest : undefined;
    const count = sole?.path === this.#streak?.path ? (this.#streak?.count ?? 0) + 1 : 1;
    const streak = (this.#streak = sole && { path: sole.path, count });
    if (count === 1) this.notice = undefined;
    if (!sole || count !== RESTARTS_BEFORE_ADVICE || SOURCE_CODE.test(sole.path)) return;
    if ((await trackedAmong([sole.path])).length > 0 || streak?.path !== this.#streak?.path) return;
    const glob = sole.relativePath + (changes.length > 1 ? '*' : '');
    this.notice = printable(`${shortName(sole.relativePath)} restarts it: try -x ${quoteWord(glob)}`);
  }
}
