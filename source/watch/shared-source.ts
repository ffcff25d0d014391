import { describeError } from '../support/errors.js';
import type { Change } from './change.js';
import { adviseOnFileSystem, adviseOnWatchLimit } from './sources/advice.js';
import { isWatchLimit, NativeSource } from './sources/native-source.js';
import { PollingSource } from './sources/polling-source.js';
import type { Source, SourceOwner } from './sources/source.js';

export interface SourceRequest {
  /** A real path, without links. */
  readonly folder: string;
  readonly identity: string;
  readonly recursive: boolean;
  readonly pollMs?: number;
}

export interface SourceListener {
  enters(folder: string): boolean;
  onChanges(changes: readonly Change[]): void;
  /** Watching was interrupted and has been restored, so anything may have changed. */
  onGap(): void;
}

export const FALLBACK_POLL_MS = 1000;
const REPEATED_FAILURE_MS = 1000;
const MOST_REPEATED_FAILURES = 5;

const sources = new Map<string, SharedSource>();
/** @parcel/watcher caches its crawl by path, so the old subscription of a path must be gone before a new one starts. */
let closings: Promise<unknown> = Promise.resolve();

/** One source for a folder, however many jobs listen. It replaces a source that fails. */
export class SharedSource {
  notice: string | undefined;
  readonly #request: SourceRequest;
  readonly #listeners = new Set<SourceListener>();
  #source: Source | undefined;
  #pollMs: number | undefined;
  #nextScan: Promise<void> | undefined;
  #lastScan: Promise<void> = Promise.resolve();
  #failures: number[] = [];

  static join(request: SourceRequest, listener: SourceListener): SharedSource {
    // The folder has been replaced, and the other jobs on it may not have noticed yet.
    for (const other of sources.values()) {
      if (other.#request.folder === request.folder && other.#request.identity !== request.identity)
        other.#closeSource();
    }
    const shared = sources.get(keyOf(request)) ?? new SharedSource(request);
    sources.set(keyOf(request), shared);
    shared.#listeners.add(listener);
    return shared;
  }

  /** For after a suspend, when the kernel may have dropped events and subscriptions may have died. */
  static restartAll(): void {
    for (const shared of sources.values()) shared.#restart();
  }

  private constructor(request: SourceRequest) {
    this.#request = request;
    this.#pollMs = request.pollMs;
    if (request.pollMs === undefined) this.notice = adviseOnFileSystem(request.folder);
  }

  /** Resolves once the watches suit all present listeners. Calls that come together share one scan. */
  async scan(): Promise<void> {
    this.#lastScan = this.#nextScan ??= this.#lastScan.then(async () => {
      await closings;
      this.#nextScan = undefined;
      if (this.#listeners.size > 0) await (this.#source ??= this.#createSource()).scan();
    });
    await this.#settled();
  }

  async catchUp(): Promise<void> {
    await this.#settled();
    await this.#source?.catchUp();
  }

  paths(): Iterable<string> {
    return this.#source?.paths() ?? [];
  }

  leave(listener: SourceListener): void {
    if (!this.#listeners.delete(listener) || this.#listeners.size > 0) return;
    sources.delete(keyOf(this.#request));
    this.#closeSource();
  }

  /** A scan that fails is followed by another, with the replacement. */
  async #settled(): Promise<void> {
    for (let awaited; awaited !== this.#lastScan;) await (awaited = this.#lastScan);
  }

  #createSource(): Source {
    const { folder, recursive } = this.#request;
    const owner: SourceOwner = {
      enters: (path) => recursive && [...this.#listeners].some((listener) => listener.enters(path)),
      report: (changes) => this.#listeners.forEach((listener) => listener.onChanges(changes)),
      fail: (error) => {
        if (source === this.#source) this.#recover(error);
      },
    };
    const source =
      this.#pollMs === undefined
        ? new NativeSource(folder, recursive, owner)
        : new PollingSource(folder, this.#pollMs, owner);
    return source;
  }

  #recover(error: unknown): void {
    const now = performance.now();
    this.#failures = [...this.#failures.filter((at) => now - at < REPEATED_FAILURE_MS), now];
    if (isWatchLimit(error) || this.#failures.length >= MOST_REPEATED_FAILURES) {
      this.#pollMs = FALLBACK_POLL_MS;
      this.notice = isWatchLimit(error) ? adviseOnWatchLimit(error) : `polling: ${describeError(error)}`;
    }
    this.#restart();
  }

  #restart(): void {
    if (!this.#source) return;
    this.#closeSource();
    void this.scan().then(() => this.#listeners.forEach((listener) => listener.onGap()));
  }

  #closeSource(): void {
    closings = Promise.all([closings, this.#source?.close()]).then(() => undefined);
    this.#source = undefined;
  }
}

function keyOf({ folder, identity, recursive, pollMs }: SourceRequest): string {
  return JSON.stringify([folder, identity, recursive, pollMs]);
}
