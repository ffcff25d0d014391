import type { WatchedChange } from '../watch/change.js';

const MOST_KEPT = 10_000;

/**
 * The watched changes since the last run began, taken before the loop guard sees them. They answer "did the last run
 * see the files as they are?", which must not rest on any guess about who wrote a file.
 */
export class UnseenChanges {
  readonly #changes = new Map<string, WatchedChange>();
  /** The date of the last change whose path is not known. */
  #unknownAt: number | undefined;
  #startedAt = -Infinity;

  add(changes: readonly WatchedChange[]): void {
    for (const change of changes) {
      // What was gone before the run began cannot have misled it.
      if (change.isFleeting && change.at < this.#startedAt) continue;
      if (this.#changes.size < MOST_KEPT || this.#changes.has(change.path)) this.#changes.set(change.path, change);
      else this.addUnknown(change.at);
    }
  }

  addUnknown(at: number): void {
    this.#unknownAt = Math.max(this.#unknownAt ?? at, at);
  }

  /** For a new process. A change that is reported from here on counts, whatever its date. */
  clear(): void {
    this.#changes.clear();
    this.#unknownAt = undefined;
    this.#startedAt = performance.now();
  }

  /** Undefined if there are none. */
  find(counts: (change: WatchedChange) => boolean): Unseen | undefined {
    const changes = [...this.#changes.values()].filter(counts);
    const latestAt = changes.reduce((latest, { at }) => Math.max(latest, at), this.#unknownAt ?? -Infinity);
    return latestAt === -Infinity ? undefined : { changes, latestAt };
  }
}

export interface Unseen {
  readonly changes: readonly WatchedChange[];
  readonly latestAt: number;
}
