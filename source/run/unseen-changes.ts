import { DATE_SLACK_MS, type WatchedChange } from '../watch/change.js';

const MOST_KEPT = 10_000;

/**
 * The watched changes since the last run began, taken before the loop guard sees them. They answer "did the last run
 * see the files as they are?", which must not rest on any guess about who wrote a file.
 */
export class UnseenChanges {
  readonly #changes = new Map<string, WatchedChange>();
  /** The date of the last change for which there was no room. */
  #overflowAt: number | undefined;
  #seenUntil = -Infinity;
  #startedAt = -Infinity;

  add(changes: readonly WatchedChange[]): void {
    for (const change of changes) {
      if (change.at <= this.#seenUntil) continue;
      // What was gone before the run began cannot have misled it.
      if (change.isFleeting && change.at < this.#startedAt) continue;
      if (this.#changes.size < MOST_KEPT || this.#changes.has(change.path)) this.#changes.set(change.path, change);
      else this.#overflowAt = Math.max(this.#overflowAt ?? -Infinity, change.at);
    }
  }

  /** For a new process. A change that is reported from here on counts, whatever its date. */
  clear(): void {
    this.#changes.clear();
    this.#overflowAt = undefined;
    this.#seenUntil = -Infinity;
    this.#startedAt = performance.now();
  }

  /** For a tool's cycle. The tool often hears of a save before trackit does, so there the date must decide. */
  clearUntil(time: number): void {
    this.clear();
    this.#seenUntil = time + DATE_SLACK_MS;
  }

  /** Undefined if there are none. A file that the command itself has open for writing, such as a log, does not count. */
  find(openFiles: () => ReadonlySet<string>, counts: (change: WatchedChange) => boolean): Unseen | undefined {
    if (this.#changes.size === 0) return undefined;
    const open = openFiles();
    const changes = [...this.#changes.values()].filter((change) => !open.has(change.path) && counts(change));
    const latestAt = changes.reduce((latest, { at }) => Math.max(latest, at), this.#overflowAt ?? -Infinity);
    return latestAt === -Infinity ? undefined : { changes, latestAt };
  }
}

export interface Unseen {
  readonly changes: readonly WatchedChange[];
  readonly latestAt: number;
}
