import { type Dirent, readdirSync, type Stats } from 'node:fs';
import { basename, dirname } from 'node:path';
import { ifReadable } from '../../support/errors.js';
import { lazy } from '../../support/lazy.js';
import { childPath } from '../../support/paths.js';
import type { Task } from '../../support/slices.js';
import {
  type Change,
  DATE_SLACK_MS,
  dateChange,
  fleetingChangeIn,
  identityOf,
  inspect,
  inspectNearest,
} from '../change.js';
import type { Enters } from './source.js';

/** An entry is a file's ctime when it was last looked at, or one of these. */
const FOLDER = -1;
const UNSEEN = 0;
const SEARCHABLE_BY_ALL = 0o111;

interface Folder {
  readonly identity: string;
  /** By the wall clock. An unseen file with a later ctime has been written since. */
  readonly addedAt: number;
  /** Only a hint that the watch needs renewing: overlayfs changes it, and some file systems have none. */
  birth: number;
  mode: number;
  /** Its ctime when it was listed, or 0 if a later change could carry the same stamp. */
  listedAt: number;
  /** By the wall clock. What has moved its mtime up to this time is known. */
  explainedUntil: number;
  readonly entries: Map<string, number>;
}

export interface MirrorHost {
  readonly enters: Enters;
  /** The folder is new, or may have been replaced, so any watch that it had cannot be relied on. */
  watch(folder: string): void;
  unwatch(folder: string): void;
  report(change: Change): void;
}

/** The names in a tree as last seen. Events only say where to look: comparing with this says what happened. */
export class Mirror {
  /** The folders that are not entered, by rule or for want of permission, each with its ctime. */
  readonly leftOut = new Map<string, number>();
  readonly links = new Set<string>();
  readonly #folders = new Map<string, Folder>();
  readonly #host: MirrorHost;

  constructor(host: MirrorHost) {
    this.#host = host;
  }

  get folders(): string[] {
    return [...this.#folders.keys()];
  }

  /** Lists a tree without reporting it or watching it. */
  *crawl(root: string): Task {
    const queue = [root];
    for (const path of queue) {
      const enter = lazy(() => this.#add(path) && list(path));
      const listing = this.#host.enters(path, enter) ? enter() : undefined;
      const entries = this.#folders.get(path)?.entries;
      // A folder that is left out gets its stamp at the next audit, which the first run does not wait for.
      if (!listing) this.#leaveOut(path, UNSEEN);
      for (const entry of listing ?? []) {
        entries?.set(entry.name, entry.isDirectory() ? FOLDER : UNSEEN);
        if (entry.isDirectory() && !isMangled(entry.name)) queue.push(childPath(path, entry.name));
        else if (entry.isSymbolicLink()) this.links.add(childPath(path, entry.name));
      }
      yield;
    }
  }

  /** Looks at a path that an event named. `arrivedAt` is set for the contents of a folder that has just arrived. */
  *examine(path: string, arrivedAt = -Infinity): Task {
    if (this.#folders.has(dirname(path))) yield* this.#update(path, inspect(path), arrivedAt);
  }

  *#update(path: string, stats: Stats | undefined, arrivedAt: number): Task {
    const parent = this.#folders.get(dirname(path));
    if (!parent) return;
    const name = basename(path);
    const before = parent.entries.get(name);
    const known = this.#folders.get(path);
    const at = Math.max(arrivedAt, stats && isStale(stats, arrivedAt) ? 0 : dateChange(stats ?? inspectNearest(path)));
    if (known && stats?.isDirectory() && known.identity === identityOf(stats)) {
      if (known.mode !== stats.mode) this.#host.report({ path, kind: 'modified', isFolder: true, at });
      known.mode = stats.mode;
      // It may have been replaced by a folder with its number, or moved away and back.
      yield* this.#renew(path, known);
      return;
    }
    const isWrittenInPlace =
      stats &&
      before !== undefined &&
      stats.birthtimeMs > 0 &&
      stats.birthtimeMs < parent.explainedUntil - DATE_SLACK_MS;
    if (!isWrittenInPlace) parent.explainedUntil = Math.max(parent.explainedUntil, Date.now() + 1);
    yield* this.#forget(path, at);
    if (stats?.isSymbolicLink()) this.links.add(path);
    if (stats) {
      parent.entries.set(name, stats.isDirectory() ? FOLDER : stats.ctimeMs);
      // What was ignored as one kind may count as the other.
      if (before !== undefined && (before === FOLDER) !== stats.isDirectory()) {
        this.#host.report({ path, kind: 'deleted', isFolder: before === FOLDER, at });
      }
      this.#host.report({
        path,
        kind: before === undefined ? 'created' : 'modified',
        isFolder: stats.isDirectory(),
        isLink: stats.isSymbolicLink(),
        at,
      });
      if (stats.isDirectory()) yield* this.#adopt(path, at);
    } else if (parent.entries.delete(name)) {
      this.#host.report({ path, kind: 'deleted', isFolder: before === FOLDER, at });
    } else {
      this.#host.report({ path, kind: 'deleted', isFolder: false, isFleeting: true, at });
    }
    yield;
  }

  /** Finds what happened without an event. Names cost one `lstat` a folder, and writes one a file as well. */
  *audit(scope: 'names' | 'writes'): Task {
    for (const [path, folder] of this.#folders) {
      const stats = inspect(path);
      // The root has no parent here, and its own changes are followed from outside.
      const hasNewMode = stats?.mode !== folder.mode && this.#folders.has(dirname(path));
      if (!stats || identityOf(stats) !== folder.identity || hasNewMode) yield* this.examine(path);
      else if (stats.birthtimeMs !== folder.birth) yield* this.#renew(path, folder);
      else if (stats.ctimeMs !== folder.listedAt) yield* this.#compareNames(path, folder, stats);
      if (scope === 'writes' && this.#folders.get(path) === folder) yield* this.#compareFiles(path, folder);
      yield;
    }
    for (const [path, stamp] of [...this.leftOut]) {
      if (inspect(path)?.ctimeMs !== stamp && this.leftOut.has(path)) yield* this.#reconsider(path);
      yield;
    }
  }

  /** Follows a change in what `enters` answers. */
  *refilter(root: string): Task {
    for (const path of this.#folders.keys()) {
      if (path !== root && !this.#host.enters(path)) {
        yield* this.#forget(path);
        this.#leaveOut(path);
      }
      yield;
    }
    for (const path of [...this.leftOut.keys()]) yield* this.#reconsider(path);
  }

  *paths(): Iterable<string> {
    for (const [folder, { entries }] of this.#folders) {
      for (const [name, entry] of entries) if (entry !== FOLDER) yield childPath(folder, name);
    }
  }

  *#reconsider(path: string): Task {
    if (inspect(path)?.isDirectory()) yield* this.#adopt(path, performance.now());
    else yield* this.examine(path);
  }

  /** The watch comes before the listing, so that whatever is written meanwhile shows in one or the other. */
  *#adopt(path: string, at: number): Task {
    const folder = this.#host.enters(path) ? this.#add(path) : undefined;
    if (folder) this.#host.watch(path);
    const listing = folder && list(path);
    if (listing) this.leftOut.delete(path);
    else this.#leaveOut(path);
    for (const { name } of listing ?? []) yield* this.examine(childPath(path, name), at);
  }

  *#renew(path: string, folder: Folder): Task {
    this.#host.watch(path);
    const stats = inspect(path);
    if (!stats) return;
    folder.birth = stats.birthtimeMs;
    yield* this.#compareNames(path, folder, stats);
    yield* this.#compareFiles(path, folder);
  }

  *#compareNames(path: string, folder: Folder, stats: Stats): Task {
    folder.listedAt = settledStamp(stats);
    const listing = list(path);
    if (!listing) return;
    const present = new Map(listing.map((entry) => [entry.name, entry.isDirectory()]));
    for (const name of new Set([...present.keys(), ...folder.entries.keys()])) {
      const entry = folder.entries.get(name);
      const wasFolder = entry === undefined ? undefined : entry === FOLDER;
      if (present.get(name) === wasFolder || isMangled(name)) continue;
      // The listing is believed: a disk that ignores case still finds `Foo` after it was renamed to `foo`.
      const child = childPath(path, name);
      yield* this.#update(child, present.has(name) ? inspect(child) : undefined, -Infinity);
    }
    // @parcel/watcher drops a name that comes and goes within one batch.
    if (stats.mtimeMs > folder.explainedUntil) this.#host.report(fleetingChangeIn(path, stats));
    folder.explainedUntil = Math.max(folder.explainedUntil, stats.mtimeMs);
  }

  *#compareFiles(path: string, { entries, addedAt }: Folder): Task {
    for (const [name, entry] of entries) {
      if (entry === FOLDER || isMangled(name)) continue;
      const stamp = inspect(childPath(path, name))?.ctimeMs ?? UNSEEN;
      const isWritten = entry === UNSEEN ? stamp >= addedAt : stamp !== entry;
      if (isWritten) yield* this.examine(childPath(path, name));
      else entries.set(name, stamp);
      yield;
    }
  }

  /** Without a date, the contents are not reported as deleted. */
  *#forget(path: string, at?: number): Task {
    const folder = this.#folders.get(path);
    this.leftOut.delete(path);
    this.links.delete(path);
    if (!folder) return;
    this.#folders.delete(path);
    this.#host.unwatch(path);
    for (const [name, entry] of folder.entries) {
      const child = childPath(path, name);
      if (entry === FOLDER) yield* this.#forget(child, at);
      else this.links.delete(child);
      if (at !== undefined) this.#host.report({ path: child, kind: 'deleted', isFolder: entry === FOLDER, at });
    }
    yield;
  }

  #add(path: string): Folder | undefined {
    const stats = inspect(path);
    if (!stats?.isDirectory() || !canSearch(path, stats)) return undefined;
    const folder: Folder = {
      identity: identityOf(stats),
      addedAt: Date.now() - DATE_SLACK_MS,
      birth: stats.birthtimeMs,
      mode: stats.mode,
      listedAt: settledStamp(stats),
      explainedUntil: Math.max(Date.now(), stats.mtimeMs),
      entries: new Map(),
    };
    this.#folders.set(path, folder);
    return folder;
  }

  #leaveOut(path: string, stamp = settledStamp(inspect(path))): void {
    if (this.#folders.delete(path)) this.#host.unwatch(path);
    this.leftOut.set(path, stamp);
  }
}

/** A name that is not UTF-8 has lost bytes on its way here, and cannot be looked up again. */
export function isMangled(path: string): boolean {
  return path.includes('\ufffd');
}

function list(folder: string): Dirent[] | undefined {
  return ifReadable(() => readdirSync(folder, { withFileTypes: true }));
}

/** In somebody else's folder of mode 744 the names can be listed, but nothing can be learned about them. */
function canSearch(folder: string, { mode }: Stats): boolean {
  return (mode & SEARCHABLE_BY_ALL) === SEARCHABLE_BY_ALL || inspect(`${folder}/.`) !== undefined;
}

function settledStamp(stats: Stats | undefined): number {
  return stats && Date.now() - stats.ctimeMs > 2 * DATE_SLACK_MS ? stats.ctimeMs : UNSEEN;
}

/** The contents of a folder that was moved in keep their old stamps, which say nothing about the move. */
function isStale(stats: Stats, arrivedAt: number): boolean {
  return Date.now() - stats.ctimeMs > performance.now() - arrivedAt + DATE_SLACK_MS;
}
