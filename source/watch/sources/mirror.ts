import { type Dirent, type FSWatcher, readdirSync, type Stats } from 'node:fs';
import { basename, dirname } from 'node:path';
import { attempt } from '../../support/errors.js';
import { childPath } from '../../support/paths.js';
import type { Task } from '../../support/slices.js';
import { type Change, dateChange, identityOf, inspect, LONGEST_DELAY_MS } from '../change.js';

interface Folder {
  readonly identity: string;
  mode: number;
  /** Its ctime when it was listed, or 0 if a later change could carry the same stamp. */
  listedAt: number;
  /** Whether each entry is a folder, by name. */
  readonly entries: Map<string, boolean>;
  /** Set when the folder has a watch of its own, and is not covered by the tree's subscription. */
  readonly watcher?: FSWatcher;
}

export interface MirrorHost {
  enters(folder: string): boolean;
  watchFolder(folder: string): FSWatcher | undefined;
  report(change: Change): void;
  /** A folder has appeared that is not to be entered. */
  skipped(folder: string): void;
}

/** The names in a tree as last seen. Events only say where to look: comparing with this says what happened. */
export class Mirror {
  readonly #folders = new Map<string, Folder>();
  readonly #host: MirrorHost;

  constructor(host: MirrorHost) {
    this.#host = host;
  }

  /** Lists a tree without reporting it, and returns the folders that were left out. */
  *crawl(root: string, watchEach: boolean): Task<string[]> {
    const leftOut: string[] = [];
    const queue = [root];
    for (const path of queue) {
      const folder = this.#add(path, watchEach);
      const listing = folder && list(path);
      if (!listing) leftOut.push(path);
      for (const entry of listing ?? []) {
        folder?.entries.set(entry.name, entry.isDirectory());
        if (!entry.isDirectory() || isMangled(entry.name)) continue;
        const child = childPath(path, entry.name);
        (this.#host.enters(child) ? queue : leftOut).push(child);
      }
      if (!listing) this.#remove(path);
      yield;
    }
    return leftOut;
  }

  isSubscribed(folder: string): boolean {
    const known = this.#folders.get(folder);
    return known !== undefined && known.watcher === undefined;
  }

  /** Looks at a path that an event named. `date` is set for the contents of a folder that has just arrived. */
  *examine(path: string, date?: number): Task {
    const parent = this.#folders.get(dirname(path));
    if (!parent) return;
    const name = basename(path);
    const stats = inspect(path);
    const wasFolder = parent.entries.get(name);
    const known = this.#folders.get(path);
    if (known && stats && known.identity === identityOf(stats)) {
      if (known.mode !== stats.mode)
        this.#host.report({ path, kind: 'modified', isFolder: true, at: dateChange(stats) });
      known.mode = stats.mode;
      // It may have been moved away and back, and have changed unseen in between.
      yield* this.#compare(path, known, Date.now() - LONGEST_DELAY_MS);
      return;
    }
    const at = date ?? dateChange(stats ?? inspect(dirname(path)));
    if (known) yield* this.#forget(path, at);
    if (stats) parent.entries.set(name, stats.isDirectory());
    else parent.entries.delete(name);
    if (stats) {
      const kind = wasFolder === undefined ? 'created' : 'modified';
      this.#host.report({ path, kind, isFolder: stats.isDirectory(), at });
      if (stats.isDirectory()) yield* this.#adopt(path, at);
    } else if (wasFolder !== undefined) {
      this.#host.report({ path, kind: 'deleted', isFolder: wasFolder, at });
    }
    yield;
  }

  /** Finds names that came or went without an event. It costs one `lstat` a folder. */
  *audit(): Task {
    for (const [path, folder] of this.#folders) {
      if (inspect(path)?.ctimeMs !== folder.listedAt) yield* this.#compare(path, folder, Infinity);
      yield;
    }
  }

  /** Reports how this mirror differs from the one it replaces, and the files that were written since a time. */
  *reportDifferences(old: Mirror, since: number): Task {
    for (const [folder, { entries, identity }] of this.#folders) {
      const before = old.#folders.get(folder);
      const isFresh = before?.identity !== identity && (inspect(folder)?.ctimeMs ?? 0) >= since;
      for (const [name, isFolder] of entries) {
        const path = childPath(folder, name);
        const stats = inspect(path);
        const isNew = isFresh || before?.entries.has(name) === false;
        if (isNew || (!isFolder && stats && stats.ctimeMs >= since)) {
          this.#host.report({ path, kind: isNew ? 'created' : 'modified', isFolder, at: dateChange(stats) });
        }
        yield;
      }
      for (const [name, isFolder] of before?.entries ?? []) {
        if (entries.has(name)) continue;
        const [path, at] = [childPath(folder, name), performance.now()];
        yield* old.#forget(path, at);
        this.#host.report({ path, kind: 'deleted', isFolder, at });
      }
    }
  }

  *paths(): Iterable<string> {
    for (const [folder, { entries }] of this.#folders) {
      for (const [name, isFolder] of entries) if (!isFolder) yield childPath(folder, name);
    }
  }

  closeWatches(): void {
    for (const folder of this.#folders.values()) folder.watcher?.close();
  }

  /** The watch comes before the listing, so that whatever is written meanwhile shows in one or the other. */
  *#adopt(path: string, at: number): Task {
    if (!this.#host.enters(path)) {
      this.#host.skipped(path);
      return;
    }
    const listing = this.#add(path, true) && list(path);
    if (!listing) this.#remove(path);
    for (const { name } of listing ?? []) {
      const child = childPath(path, name);
      yield* this.examine(child, Math.max(at, recentDate(inspect(child))));
    }
  }

  *#compare(path: string, folder: Folder, writtenSince: number): Task {
    const stats = inspect(path);
    if (!stats || identityOf(stats) !== folder.identity) {
      yield* this.examine(path);
      return;
    }
    folder.listedAt = settledStamp(stats);
    const listing = list(path);
    if (!listing) return;
    const present = new Set(listing.map((entry) => entry.name));
    for (const name of new Set([...present, ...folder.entries.keys()])) {
      const child = childPath(path, name);
      const isListedRight = present.has(name) === folder.entries.has(name);
      const mayBeWritten = writtenSince < Infinity && folder.entries.get(name) === false;
      const isWritten = mayBeWritten && (inspect(child)?.ctimeMs ?? 0) >= writtenSince;
      if ((!isListedRight || isWritten) && !isMangled(name)) yield* this.examine(child);
    }
  }

  *#forget(path: string, at: number): Task {
    const folder = this.#folders.get(path);
    this.#remove(path);
    for (const [name, isFolder] of folder?.entries ?? []) {
      const child = childPath(path, name);
      if (isFolder) yield* this.#forget(child, at);
      this.#host.report({ path: child, kind: 'deleted', isFolder, at });
    }
    yield;
  }

  #add(path: string, watch: boolean): Folder | undefined {
    const stats = inspect(path);
    if (!stats?.isDirectory()) return undefined;
    const watcher = watch ? this.#host.watchFolder(path) : undefined;
    if (watch && !watcher) return undefined;
    const folder: Folder = {
      identity: identityOf(stats),
      mode: stats.mode,
      listedAt: settledStamp(stats),
      entries: new Map(),
      watcher,
    };
    this.#folders.set(path, folder);
    return folder;
  }

  #remove(path: string): void {
    this.#folders.get(path)?.watcher?.close();
    this.#folders.delete(path);
  }
}

/** A name that is not UTF-8 has lost bytes on its way here, and cannot be looked up again. */
export function isMangled(path: string): boolean {
  return path.includes('\ufffd');
}

function list(folder: string): Dirent[] | undefined {
  return attempt(() => readdirSync(folder, { withFileTypes: true }));
}

function settledStamp(stats: Stats): number {
  return Date.now() - stats.ctimeMs > 20 ? stats.ctimeMs : 0;
}

/** The contents of a folder that was moved in keep their old stamps, which say nothing about the move. */
function recentDate(stats: Stats | undefined): number {
  return stats && Date.now() - stats.ctimeMs < LONGEST_DELAY_MS ? dateChange(stats) : 0;
}
