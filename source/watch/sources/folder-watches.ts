import { type FSWatcher, watch } from 'node:fs';
import { basename } from 'node:path';
import { errorCode, isSystemError } from '../../support/errors.js';
import { childPath } from '../../support/paths.js';

/** An `fs.watch` for each of some folders. */
export class FolderWatches {
  readonly #watchers = new Map<string, FSWatcher>();
  readonly #onEvent: (paths: string[]) => void;

  constructor(onEvent: (paths: string[]) => void) {
    this.#onEvent = onEvent;
  }

  has(folder: string): boolean {
    return this.#watchers.has(folder);
  }

  /** Replaces any watch that the folder has. It throws only at the kernel's limits. */
  add(folder: string): void {
    try {
      const watcher = watch(folder, (_, name) => {
        // An event about the folder itself comes under the folder's own name.
        if (name !== null) this.#onEvent([childPath(folder, name), ...(name === basename(folder) ? [folder] : [])]);
      });
      this.remove(folder);
      this.#watchers.set(
        folder,
        watcher.on('error', () => this.#onEvent([folder])),
      );
    } catch (error) {
      if (isWatchLimit(error) || !isSystemError(error)) throw error;
    }
  }

  remove(folder: string): void {
    this.#watchers.get(folder)?.close();
    this.#watchers.delete(folder);
  }

  close(): void {
    for (const folder of this.#watchers.keys()) this.remove(folder);
  }
}

/** The kernel has no more watches, or no more inotify instances, for this user. */
export function isWatchLimit(error: unknown): boolean {
  return errorCode(error) === 'ENOSPC' || errorCode(error) === 'EMFILE';
}
