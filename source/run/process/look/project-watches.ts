import { dirname } from 'node:path';
import { statOf } from '../../../watch/change.js';

const MOST_PATHS = 5000;

/** Tells whether a command's watches are on the project. The kernel names what is watched only by its inode. */
export class ProjectWatches {
  readonly #files: () => Iterable<string>;
  #comparedCount = 0;
  #isFound = false;

  constructor(files: () => Iterable<string>) {
    this.#files = files;
  }

  /** Once true it stays so, since a watcher may drop its watches for a moment when it restarts its program. */
  areAmong(watchedInodes: readonly number[]): boolean {
    if (this.#isFound || watchedInodes.length === this.#comparedCount) return this.#isFound;
    this.#comparedCount = watchedInodes.length;
    const watched = new Set(watchedInodes);
    this.#isFound = watched.size > 0 && this.#paths().some((path) => watched.has(statOf(path)?.ino ?? 0));
    return this.#isFound;
  }

  /** Folders first, since most watchers watch those. */
  #paths(): string[] {
    const files = [...this.#files()];
    return [...new Set(files.map(dirname)), ...files].slice(0, MOST_PATHS);
  }
}
