import { inspect } from '../watch/change.js';
import type { WatchedChange } from '../watch/folder-watch.js';

/** The changes that the next run answers. */
export class Triggers {
  /** The first change to each path. */
  readonly #changes = new Map<string, WatchedChange>();
  #unanswered: readonly string[] = [];

  get isEmpty(): boolean {
    return this.#changes.size === 0;
  }

  add(changes: readonly WatchedChange[]): void {
    for (const change of changes) if (!this.#changes.has(change.path)) this.#changes.set(change.path, change);
  }

  /** For the paths of a run that was cut short, and so has not dealt with them. */
  carryOver(paths: readonly string[]): void {
    this.#unanswered = paths;
  }

  /** A name that has come and gone was a temporary one, and is left out. */
  take(): { changes: WatchedChange[]; paths: string[] } {
    const changes = [...this.#changes.values()].filter(({ path, kind }) => kind !== 'created' || inspect(path));
    const paths = [...changes.map(({ path }) => path), ...this.#unanswered];
    this.#changes.clear();
    this.#unanswered = [];
    return { changes, paths };
  }
}
