import { readFileSync, type Stats } from 'node:fs';
import type * as Zlib from 'node:zlib';
import { ifReadable } from '../../support/errors.js';
import { lazy, perTurn } from '../../support/lazy.js';
import type { Task } from '../../support/slices.js';
import { DATE_SLACK_MS, identityOf, statOf } from '../../watch/change.js';

const LARGEST_FILE = 2 ** 21;
const MOST_FILES = 20_000;
const FILES_READ_AHEAD = 5000;
const BYTES_READ_AHEAD = 2 ** 25;

const zlib = lazy(() => require('node:zlib') as typeof Zlib);

/**
 * The bytes are as before. `touched` has had its times set by hand. `reported again` has not been written since the last
 * look, since one write can raise several events.
 */
export type SameBytes = 'rewritten' | 'touched' | 'reported again';

/** `emptied` is what a rewrite looks like halfway. */
export type Comparison = SameBytes | 'emptied' | 'different';

interface Fingerprint {
  /** It covers the bytes and the mode. */
  readonly checksum: string;
  readonly mtimeMs: number;
  readonly identity: string;
}

/** Checksums of watched files, to tell a rewrite with the same bytes from an edit. */
export class Fingerprints {
  readonly #known = new Map<string, Fingerprint>();

  /** Reads files as the first run finds them. Once `hasStarted`, a file with a fresh stamp may be that run's work. */
  *readAhead(paths: Iterable<string>, hasStarted: () => boolean): Task {
    const freshFrom = Date.now() - DATE_SLACK_MS;
    let bytes = 0;
    for (const path of paths) {
      if (this.#known.size >= FILES_READ_AHEAD || bytes >= BYTES_READ_AHEAD) return;
      const { stats, print } = this.#known.has(path) ? {} : examine(path);
      if (stats && print && (!hasStarted() || (statOf(path)?.ctimeMs ?? Infinity) < freshFrom)) {
        this.#known.set(path, print);
        bytes += stats.size;
      }
      yield;
    }
  }

  /** Compares a file with what was last seen of it, and remembers it as it is now unless it is `emptied`. */
  update(path: string): Comparison {
    const before = this.#known.get(path);
    const { stats, print } = examine(path);
    if (before !== undefined && !stats?.size) return 'emptied';
    if (print === undefined) this.forget(path);
    else if (before !== undefined || this.#known.size < MOST_FILES) this.#known.set(path, print);
    if (print === undefined || print.checksum !== before?.checksum) return 'different';
    if (print.mtimeMs === before.mtimeMs) return 'reported again';
    // A new file that was renamed into its place has its two times alike too.
    return print.identity === before.identity && stats?.atimeMs === stats?.mtimeMs ? 'touched' : 'rewritten';
  }

  forget(path: string): void {
    this.#known.delete(path);
  }
}

const examine = perTurn((path): { stats?: Stats; print?: Fingerprint } => {
  const stats = statOf(path);
  return { stats, print: stats && fingerprint(path, stats) };
});

/** An empty file has none: touching one is a signal, and no formatter's doing. */
function fingerprint(path: string, stats: Stats): Fingerprint | undefined {
  if (!stats.isFile() || stats.size === 0 || stats.size > LARGEST_FILE) return undefined;
  const bytes = ifReadable(() => readFileSync(path));
  if (!bytes) return undefined;
  const checksum = `${stats.mode}:${bytes.length}:${zlib().crc32(bytes)}`;
  return { checksum, mtimeMs: stats.mtimeMs, identity: identityOf(stats) };
}
