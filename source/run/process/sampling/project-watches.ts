import { dirname } from 'node:path';
import { statOf } from '../../../watch/change.js';

const MOST = { files: 5000, paths: 10_000 };

/** Tells whether a command's watches are on the project. The kernel names what is watched only by its inode. */
export class ProjectWatches {
  readonly #files: () => Iterable<string>;
  /** Of the paths that have been compared. They are looked up once, and only until one is found. */
  readonly #inodes = new Set<number | undefined>();
  #isFound = false;

  constructor(files: () => Iterable<string>) {
    this.#files = files;
  }

  /** Once true it stays so, since a watcher may drop its watches for a moment when it restarts its program. */
  areAmong(watchedInodes: readonly number[]): boolean {
    if (this.#isFound || watchedInodes.length === 0) return this.#isFound;
    if (this.#inodes.size === 0) this.#lookUpUntil(new Set(watchedInodes));
    this.#isFound = watchedInodes.some((inode) => this.#inodes.has(inode));
    return this.#isFound;
  }

  /** Most watchers watch folders, so in a large project only the first files are looked up themselves. */
  #lookUpUntil(watched: ReadonlySet<number | undefined>): void {
    let lastFolder = '';
    for (const file of this.#files()) {
      const folder = dirname(file);
      const paths = [...(folder === lastFolder ? [] : [folder]), ...(this.#inodes.size < MOST.files ? [file] : [])];
      const inodes = paths.map((path) => statOf(path)?.ino);
      lastFolder = folder;
      for (const inode of inodes) this.#inodes.add(inode);
      if (this.#inodes.size >= MOST.paths || inodes.some((inode) => watched.has(inode))) return;
    }
  }
}
