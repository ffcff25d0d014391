import { readdirSync, type Stats } from 'node:fs';
import { dirname } from 'node:path';
import { attempt } from '../../support/errors.js';
import { childPath } from '../../support/paths.js';
import { inSlices, type Task } from '../../support/slices.js';
import { type Change, dateChange, inspect, LONGEST_DELAY_MS } from '../change.js';
import type { Source, SourceOwner } from './source.js';

const FOLDER = 'folder';

/** Signatures by path. The paths are raw bytes read as Latin-1, so that names that are not UTF-8 survive. */
type Snapshot = Map<string, string>;

/** Changes as found by scanning, for file systems that send no events. */
export class PollingSource implements Source {
  readonly #root: string;
  readonly #periodMs: number;
  readonly #owner: SourceOwner;
  readonly #closing = new AbortController();
  #snapshot: Snapshot | undefined;
  #scannedAt = 0;
  #queue: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;

  constructor(root: string, periodMs: number, owner: SourceOwner) {
    this.#root = root;
    this.#periodMs = periodMs;
    this.#owner = owner;
  }

  scan(): Promise<void> {
    return (this.#queue = this.#queue.then(async () => {
      clearTimeout(this.#timer);
      const changes = await inSlices(this.#compare(), this.#closing.signal);
      if (!changes || this.#closing.signal.aborted) return;
      this.#timer = setTimeout(() => void this.scan(), this.#periodMs);
      if (changes.length > 0) this.#owner.report(changes);
    }));
  }

  catchUp(): Promise<void> {
    return this.scan();
  }

  *paths(): Iterable<string> {
    for (const [path, signature] of this.#snapshot ?? []) if (!signature.startsWith(FOLDER)) yield readable(path);
  }

  close(): Promise<void> {
    this.#closing.abort();
    clearTimeout(this.#timer);
    return this.#queue;
  }

  *#compare(): Task<Change[]> {
    const [old, previousScan] = [this.#snapshot, this.#scannedAt];
    const snapshot: Snapshot = new Map();
    const changes: Change[] = [];
    const note = (path: string, kind: Change['kind'], signature: string, stats: Stats | undefined): void => {
      const at = dateChange(stats, performance.now() - previousScan + LONGEST_DELAY_MS);
      changes.push({ path: readable(path), kind, isFolder: signature.startsWith(FOLDER), at });
    };
    this.#scannedAt = performance.now();
    const folders = [Buffer.from(this.#root).toString('latin1')];
    for (const folder of folders) {
      for (const name of attempt(() => readdirSync(raw(folder), 'latin1')) ?? []) {
        const path = childPath(folder, name);
        const stats = inspect(raw(path));
        if (!stats) continue;
        const signature = stats.isDirectory() ? `${FOLDER} ${stats.mode}` : signatureOf(stats);
        snapshot.set(path, signature);
        if (old && old.get(path) !== signature) note(path, old.has(path) ? 'modified' : 'created', signature, stats);
        if (signature.startsWith(FOLDER) && this.#owner.enters(readable(path))) folders.push(path);
        yield;
      }
    }
    for (const [path, signature] of old ?? []) {
      if (!snapshot.has(path)) note(path, 'deleted', signature, inspect(raw(dirname(path))));
      yield;
    }
    this.#snapshot = snapshot;
    return changes;
  }
}

export function signatureOf(stats: Stats): string {
  return `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`;
}

function raw(path: string): Buffer {
  return Buffer.from(path, 'latin1');
}

function readable(path: string): string {
  return raw(path).toString();
}
