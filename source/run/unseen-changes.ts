import type { WatchedChange } from '../watch/change.js';
import type { ChangedPath } from './schedule/fast-way.js';

const MOST_KEPT = 10_000;

/** The reports of one path. */
interface Reports {
  readonly first: WatchedChange;
  readonly last: WatchedChange;
  /** One write may be reported twice and is dated anew each time, so the first report need not be the earliest. */
  readonly earliestAt: number;
}

/**
 * The watched changes since the last run began, taken before the loop guard sees them. They answer "did the last run
 * see the files as they are?", which must not rest on any guess about who wrote a file.
 */
export class UnseenChanges {
  readonly #changes = new Map<string, Reports>();
  /** The changes whose paths are not known. */
  #unknown: ChangedPath | undefined;
  #startedAt = -Infinity;

  add(changes: readonly WatchedChange[]): void {
    for (const change of changes) {
      // What was gone before the run began cannot have misled it.
      if (change.isFleeting && change.at < this.#startedAt) continue;
      const known = this.#changes.get(change.path);
      if (!known && this.#changes.size >= MOST_KEPT) {
        this.addUnknown(change.at);
        continue;
      }
      const earliestAt = Math.min(known?.earliestAt ?? Infinity, change.at);
      this.#changes.set(change.path, { first: known?.first ?? change, last: change, earliestAt });
    }
  }

  addUnknown(at: number): void {
    const { firstAt = at, lastAt = at } = this.#unknown ?? {};
    this.#unknown = { firstAt: Math.min(firstAt, at), lastAt: Math.max(lastAt, at) };
  }

  /** For a new process. A change that is reported from here on counts, whatever its date. */
  clear(): void {
    this.#changes.clear();
    this.#unknown = undefined;
    this.#startedAt = performance.now();
  }

  get paths(): string[] {
    return [...this.#changes.keys()];
  }

  /** Undefined if there are none. */
  find(counts: (change: WatchedChange) => boolean): Unseen | undefined {
    const changes = [...this.#changes.values()].map(({ last }) => last).filter(counts);
    const latestAt = changes.reduce((latest, { at }) => Math.max(latest, at), this.#unknown?.lastAt ?? -Infinity);
    return latestAt === -Infinity ? undefined : { changes, latestAt };
  }

  byPath(counts: (change: WatchedChange) => boolean): ChangedPath[] {
    const known = [...this.#changes.values()]
      .filter(({ last }) => counts(last))
      .map(({ first, last, earliestAt }): ChangedPath => {
        const hasComeAndGone =
          (first.kind === 'created' || first.isFleeting) && (last.kind === 'deleted' || last.isFleeting);
        const isNoFile = last.isFolder || hasComeAndGone;
        return { path: last.path, isInstall: last.isInstall, isNoFile, firstAt: earliestAt, lastAt: last.at };
      });
    return this.#unknown ? [...known, this.#unknown] : known;
  }
}

export interface Unseen {
  readonly changes: readonly WatchedChange[];
  readonly latestAt: number;
}
