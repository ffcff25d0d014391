import { readdirSync, type Stats } from 'node:fs';
import { dirname } from 'node:path';
import { ifReadable } from '../../support/errors.js';
import { childPath } from '../../support/paths.js';
import { inSlices, type Task } from '../../support/slices.js';
import {
  type Change,
  DATE_SLACK_MS,
  dateChange,
  fleetingChangeIn,
  inspect,
  inspectNearest,
  signatureOf,
} from '../change.js';
import type { Source, SourceOwner } from './source.js';

export const FALLBACK_POLL_MS = 1000;

const FOLDER = 'folder';
const LINK = 'link';
/** A stamp from longer before the last scan comes from another machine's clock. */
const CLOCK_MARGIN_MS = 700;

/** Signatures by path. The paths are raw bytes read as Latin-1, so that names that are not UTF-8 survive. */
type Snapshot = Map<string, string>;

/** Changes as found by scanning, for file systems that send no events. */
export class PollingSource implements Source {
  readonly #root: string;
  readonly #periodMs: number;
  readonly #owner: SourceOwner;
  readonly #closing = new AbortController();
  #snapshot: Snapshot | undefined;
  /** The mtime of each folder that was listed. */
  #folderTimes = new Map<string, number>();
  #scannedAt = 0;
  #queue: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;

  constructor(root: string, periodMs: number, owner: SourceOwner) {
    this.#root = root;
    this.#periodMs = periodMs;
    this.#owner = owner;
  }

  scan(): Promise<void> {
    this.#queue = this.#queue.then(async () => {
      clearTimeout(this.#timer);
      const changes = await inSlices(this.#compare(), this.#closing.signal);
      if (!changes || this.#closing.signal.aborted) return;
      this.#timer = setTimeout(() => void this.scan(), this.#periodMs);
      if (changes.length > 0) this.#owner.report(changes);
    });
    return this.#queue;
  }

  catchUp(): Promise<void> {
    return this.scan();
  }

  *paths(): Iterable<string> {
    for (const [path, signature] of this.#snapshot ?? []) if (!signature.startsWith(FOLDER)) yield readable(path);
  }

  *links(): Iterable<string> {
    for (const [path, signature] of this.#snapshot ?? []) if (signature.startsWith(LINK)) yield readable(path);
  }

  close(): void {
    this.#closing.abort();
    clearTimeout(this.#timer);
  }

  *#compare(): Task<Change[]> {
    const old = this.#snapshot;
    const previousScan = this.#scannedAt;
    const snapshot: Snapshot = new Map();
    const changes: Change[] = [];
    const note = (path: string, kind: Change['kind'], signature: string, stats: Stats | undefined): void => {
      const at = dateChange(stats, performance.now() - previousScan + CLOCK_MARGIN_MS);
      changes.push({
        path: readable(path),
        kind,
        isFolder: signature.startsWith(FOLDER),
        isLink: stats?.isSymbolicLink(),
        at,
      });
    };
    this.#scannedAt = performance.now();
    const folders = [Buffer.from(this.#root).toString('latin1')];
    const folderStats = new Map<string, Stats | undefined>();
    const explained = new Set<string>();
    for (const folder of folders) {
      folderStats.set(folder, inspect(raw(folder)));
      for (const name of ifReadable(() => readdirSync(raw(folder), 'latin1')) ?? []) {
        const path = childPath(folder, name);
        const stats = inspect(raw(path));
        if (!stats) continue;
        const signature = describe(stats);
        snapshot.set(path, signature);
        if (old && old.get(path) !== signature) note(path, old.has(path) ? 'modified' : 'created', signature, stats);
        if (!old?.has(path) || this.#isReplaced(folder, stats, old.get(path) !== signature)) explained.add(folder);
        if (signature.startsWith(FOLDER) && this.#owner.enters(readable(path))) folders.push(path);
        yield;
      }
    }
    for (const [path, signature] of old ?? []) {
      if (!snapshot.has(path)) {
        note(path, 'deleted', signature, inspectNearest(readable(path)));
        explained.add(dirname(path));
      }
      yield;
    }
    this.#snapshot = snapshot;
    return [...changes, ...this.#findFleeting(folderStats, explained)];
  }

  /** Whether an entry was made anew since the last scan. One that was made before may be stamped just after its folder. */
  #isReplaced(folder: string, stats: Stats, hasChanged: boolean): boolean {
    // Some file systems have no birth times, and give 0.
    const madeAt = stats.birthtimeMs || stats.ctimeMs;
    return (hasChanged || stats.isDirectory()) && madeAt > (this.#folderTimes.get(folder) ?? 0) + DATE_SLACK_MS;
  }

  /** A name that has come and gone since the last scan shows only in its folder's mtime. */
  #findFleeting(folderStats: ReadonlyMap<string, Stats | undefined>, explained: ReadonlySet<string>): Change[] {
    const before = this.#folderTimes;
    const changes: Change[] = [];
    this.#folderTimes = new Map();
    for (const [folder, stats] of folderStats) {
      if (!stats) continue;
      this.#folderTimes.set(folder, stats.mtimeMs);
      const hasMoved = (before.get(folder) ?? stats.mtimeMs) !== stats.mtimeMs;
      if (hasMoved && !explained.has(folder)) changes.push(fleetingChangeIn(readable(folder), stats));
    }
    return changes;
  }
}

function describe(stats: Stats): string {
  if (stats.isDirectory()) return `${FOLDER} ${stats.mode}`;
  return stats.isSymbolicLink() ? `${LINK} ${signatureOf(stats)}` : signatureOf(stats);
}

function raw(path: string): Buffer {
  return Buffer.from(path, 'latin1');
}

function readable(path: string): string {
  return raw(path).toString();
}
