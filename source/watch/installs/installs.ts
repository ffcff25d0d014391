import { type FSWatcher, watch } from 'node:fs';
import { ifWritable } from '../../support/errors.js';
import type { Change } from '../change.js';
import { onPulse } from '../sources/pulse.js';
import { type PackageFolder, packageFolderAt } from './installed-packages.js';

/** An install raises thousands of events, and this is how often they lead to a look. */
const CHECK_DELAY_MS = 150;

interface Followed {
  readonly packages: PackageFolder;
  description: string;
  watchers: FSWatcher[];
}

/** Reports an install as one change to its folder, such as node_modules. It costs one watch for each such folder. */
export class Installs {
  readonly #pollMs: number | undefined;
  readonly #onChanges: (changes: Change[]) => void;
  readonly #followed = new Map<string, Followed>();
  readonly #stopPulse = onPulse(() => this.#checkUnwatched());
  #timer: NodeJS.Timeout | undefined;
  /** When the last event came that has not led to a look. */
  #eventAt: number | undefined;
  #isClosed = false;

  constructor(pollMs: number | undefined, onChanges: (changes: Change[]) => void) {
    this.#pollMs = pollMs;
    this.#onChanges = onChanges;
  }

  has(folder: string): boolean {
    return this.#followed.has(folder);
  }

  /** Takes any folder that is left out of the watch. What `isNew` already holds is a change too. */
  consider(folder: string, isNew: boolean, isKnownCache: boolean): void {
    const packages = this.#followed.has(folder) || this.#isClosed ? undefined : packageFolderAt(folder, isKnownCache);
    if (!packages) return;
    const followed = { packages, description: '', watchers: [] };
    this.#followed.set(folder, followed);
    this.#watch(followed);
    if (!isNew) followed.description = packages.describe();
    if (isNew || this.#pollMs !== undefined) this.checkSoon();
  }

  checkSoon(): void {
    if (!this.#isClosed) this.#timer ??= setTimeout(() => this.check(), this.#pollMs ?? CHECK_DELAY_MS);
  }

  /** Reports before it returns. */
  check(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const at = this.#eventAt ?? performance.now();
    const changes: Change[] = [];
    this.#eventAt = undefined;
    for (const [path, followed] of this.#followed) {
      this.#watch(followed);
      const description = followed.packages.describe();
      if (description === followed.description) continue;
      followed.description = description;
      changes.push({ path, kind: 'modified', isFolder: false, isInstall: true, at });
    }
    if (changes.length > 0) this.#onChanges(changes);
    if (this.#pollMs !== undefined && this.#followed.size > 0) this.checkSoon();
  }

  close(): void {
    this.#isClosed = true;
    this.#stopPulse();
    clearTimeout(this.#timer);
    for (const { watchers } of this.#followed.values()) for (const watcher of watchers) watcher.close();
    this.#followed.clear();
  }

  /** Anew each time, since an install may have replaced the folder. */
  #watch(followed: Followed): void {
    if (this.#pollMs !== undefined) return;
    const old = followed.watchers;
    const onEvent = (): void => {
      this.#eventAt = performance.now();
      this.checkSoon();
    };
    followed.watchers = followed.packages
      .places()
      .flatMap((place) => ifWritable(() => watch(place, onEvent).on('error', onEvent)) ?? []);
    for (const watcher of old) watcher.close();
  }

  /** A new venv gets its folder of packages only some time after it was made. */
  #checkUnwatched(): void {
    const isUnwatched = ({ watchers, packages }: Followed): boolean => watchers.length < packages.places().length;
    if (this.#pollMs === undefined && [...this.#followed.values()].some(isUnwatched)) this.check();
  }
}
