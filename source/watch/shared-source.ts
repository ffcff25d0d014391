import { log } from '../support/log.js';
import { untilSettled } from '../support/slices.js';
import type { Change } from './change.js';
import { adviseOnFailure, adviseOnFileSystem } from './sources/advice.js';
import { NativeSource } from './sources/native-source.js';
import { FALLBACK_POLL_MS, PollingSource } from './sources/polling-source.js';
import type { Depth, Enters, Source, SourceOwner } from './sources/source.js';

export interface SourceRequest {
  /** A real path, without links. */
  readonly folder: string;
  readonly identity: string;
  readonly recursive: boolean;
  readonly pollMs?: number;
}

export interface SourceListener {
  readonly enters: Enters;
  onChanges(changes: readonly Change[]): void;
  onNotice(): void;
}

const sources = new Map<string, SharedSource>();

/** One source for a folder, however many jobs listen. If the kernel's events fail, it polls. */
export class SharedSource {
  notice: string | undefined;
  readonly #request: SourceRequest;
  readonly #listeners = new Set<SourceListener>();
  #source: Source | undefined;
  #nextScan: Promise<void> | undefined;
  #lastScan: Promise<void> = Promise.resolve();
  #nextCatchUp: { depth: Depth; done: Promise<void> } | undefined;

  static join(request: SourceRequest, listener: SourceListener): SharedSource {
    // The folder has been replaced, and the other jobs on it may not have noticed yet.
    for (const other of sources.values()) {
      if (other.#request.folder === request.folder && other.#request.identity !== request.identity) other.#close();
    }
    const shared = sources.get(keyOf(request)) ?? new SharedSource(request);
    sources.set(keyOf(request), shared);
    shared.#listeners.add(listener);
    return shared;
  }

  private constructor(request: SourceRequest) {
    this.#request = request;
    if (request.pollMs === undefined) this.notice = adviseOnFileSystem(request.folder);
  }

  /** Resolves once the source suits all present listeners. Calls that come together share one scan. */
  async scan(): Promise<void> {
    this.#nextScan ??= this.#lastScan.then(async () => {
      this.#nextScan = undefined;
      if (this.#listeners.size === 0) return;
      this.#source ??= this.#createSource(this.#request.pollMs);
      await this.#source.scan();
    });
    this.#lastScan = this.#nextScan;
    await this.#lastScan;
  }

  /** Calls that come together share the work here too. */
  catchUp(depth: Depth): Promise<void> {
    if (this.#nextCatchUp?.depth === depth) return this.#nextCatchUp.done;
    const done = this.#lastScan.then(async () => {
      this.#nextCatchUp = undefined;
      // The source may be replaced meanwhile.
      await untilSettled(
        () => this.#lastScan,
        () => this.#source?.catchUp(depth),
      );
    });
    this.#nextCatchUp = { depth, done };
    return done;
  }

  paths(): Iterable<string> {
    return this.#source?.paths() ?? [];
  }

  links(): Iterable<string> {
    return this.#source?.links() ?? [];
  }

  leave(listener: SourceListener): void {
    if (!this.#listeners.delete(listener) || this.#listeners.size > 0) return;
    sources.delete(keyOf(this.#request));
    this.#close();
  }

  #createSource(pollMs: number | undefined): Source {
    const { folder, recursive } = this.#request;
    const owner: SourceOwner = {
      enters: (path, list) => {
        if (recursive) for (const listener of this.#listeners) if (listener.enters(path, list)) return true;
        return false;
      },
      report: (changes) => this.#report(changes),
      fail: (error) => {
        if (source === this.#source) this.#fallBack(source, error);
      },
    };
    if (pollMs !== undefined) log?.(`watch: ${folder} by polling every ${pollMs} ms`);
    const source =
      pollMs === undefined ? new NativeSource(folder, recursive, owner) : new PollingSource(folder, pollMs, owner);
    return source;
  }

  #fallBack(failed: Source, error: unknown): void {
    failed.close();
    this.notice = adviseOnFailure(error);
    log?.(`watch: ${this.#request.folder}: ${this.notice}`);
    this.#source = this.#createSource(FALLBACK_POLL_MS);
    this.#lastScan = this.#source.scan().then(async () => this.#report((await failed.findMissed?.()) ?? []));
    for (const listener of this.#listeners) listener.onNotice();
  }

  #report(changes: readonly Change[]): void {
    for (const listener of this.#listeners) listener.onChanges(changes);
  }

  #close(): void {
    this.#source?.close();
    this.#source = undefined;
  }
}

function keyOf({ folder, identity, recursive, pollMs }: SourceRequest): string {
  return JSON.stringify([folder, identity, recursive, pollMs]);
}
