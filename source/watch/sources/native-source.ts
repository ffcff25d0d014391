import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { log } from '../../support/log.js';
import { inSlices, type Task } from '../../support/slices.js';
import type { Change } from '../change.js';
import { FolderWatches, isWatchLimit } from './folder-watches.js';
import { isMangled, Mirror } from './mirror.js';
import { flushSubscriptions, resubscribeAll, subscribe } from './parcel/subscriptions.js';
import { watchPlatform } from './platform.js';
import { onPulse } from './pulse.js';
import type { Depth, Source, SourceOwner } from './source.js';

/**
 * @parcel/watcher compares every entry and event with every ignored path.
 * https://github.com/parcel-bundler/watcher/blob/v2.6.0/src/Watcher.cc
 */
const MOST_IGNORED = 200;
/** After this many events the kernel's queue may have overflowed, which it does in silence. */
const FLOOD_EVENTS = 4000;
const SHORTEST_AUDIT_DELAY_MS = 100;
/** A look at every file takes about this many times as long as one at every folder. */
const COST_OF_WRITES = 4;
/** Housekeeping rests this many times as long as it takes, so that a big tree does not keep a core busy. */
const REST_FACTOR = { busy: 20, idle: 500 };

/** Changes as the kernel reports them: through @parcel/watcher, and through `fs.watch` where that does not reach. */
export class NativeSource implements Source {
  readonly #root: string;
  readonly #recursive: boolean;
  readonly #owner: SourceOwner;
  readonly #mirror: Mirror;
  readonly #closing = new AbortController();
  readonly #named = new Set<string>();
  readonly #watches = new FolderWatches((paths) => this.#notice(paths));
  /** The subscription does not report the paths that it ignores, whose kind or permissions may change. */
  readonly #parentWatches = new FolderWatches((paths) => this.#notice(paths.filter((path) => this.#ignored.has(path))));
  #ignored = new Set<string>();
  #unsubscribe: (() => void) | undefined;
  #found: Change[] = [];
  /** All work on the mirror takes its turn here. */
  #queue: Promise<void> | undefined;
  #auditTimer: NodeJS.Timeout | undefined;
  #lastAudit = { endedAt: 0, costMs: 0 };
  #eventsSinceAudit = 0;

  constructor(root: string, recursive: boolean, owner: SourceOwner) {
    this.#root = root;
    this.#recursive = recursive;
    this.#owner = owner;
    this.#mirror = new Mirror({
      enters: (folder, list) => folder === root || owner.enters(folder, list),
      watch: (folder) => {
        if ((watchPlatform.hasWatchPerFolder || !this.#unsubscribe) && !this.#closing.signal.aborted)
          this.#watches.add(folder);
      },
      unwatch: (folder) => this.#watches.remove(folder),
      report: (change) => this.#found.push(change),
    });
    const stopPulse = onPulse(() => this.#tidy());
    this.#closing.signal.addEventListener('abort', stopPulse);
  }

  /**
   * Nobody waits for the watches: once they are in place, an audit finds what was written since the listing.
   * https://github.com/parcel-bundler/watcher/blob/v2.6.0/src/linux/InotifyBackend.cc
   */
  async scan(): Promise<void> {
    if (this.#queue) return this.#enqueue(() => this.#mirror.refilter(this.#root));
    await this.#enqueue(() => this.#mirror.crawl(this.#root));
    if (this.#closing.signal.aborted) return;
    if (this.#recursive) this.#subscribe();
    else this.#watchSingly();
  }

  async catchUp(depth: Depth): Promise<void> {
    await this.#queue;
    if (this.#recursive) await flushSubscriptions();
    // The loop reads the kernel's queue for `fs.watch` between any two turns.
    for (let turn = 0; turn < 2; turn++) await nextTurn();
    if (depth === 'events') await this.#queue;
    else await this.#enqueue(() => this.#audit(depth === 'names' ? thoroughScope() : depth));
  }

  paths(): Iterable<string> {
    return this.#mirror.paths();
  }

  links(): Iterable<string> {
    return this.#mirror.links;
  }

  async findMissed(): Promise<Change[]> {
    await this.#queue;
    await inSlices(this.#mirror.audit('writes'));
    return this.#found;
  }

  close(): void {
    this.#closing.abort();
    clearTimeout(this.#auditTimer);
    this.#unsubscribe?.();
    this.#watches.close();
    this.#parentWatches.close();
  }

  #subscribe(): void {
    const { leftOut } = this.#mirror;
    this.#unsubscribe = subscribe({
      root: this.#root,
      prepare: () => {
        this.#ignored = new Set(watchPlatform.hasWatchPerFolder ? leftOut.keys() : []);
        const folderCount = this.#mirror.folders.length;
        return this.#ignored.size > MOST_IGNORED ? undefined : { ignored: [...this.#ignored], folderCount };
      },
      onStart: () => {
        log?.(`watch: ${this.#root} through @parcel/watcher`);
        void this.#enqueue(() => this.#cover(this.#parentWatches, [...this.#ignored].map(dirname)));
      },
      // It goes on naming a moved folder by its old path, so it is not believed about one with a watch of its own.
      onEvents: (paths) => this.#notice(paths.filter((path) => !this.#watches.has(dirname(path)) || isMangled(path))),
      onOverflow: () => void this.#enqueue(() => this.#audit('writes')),
      onFailure: () => {
        log?.(`watch: ${this.#root} has lost @parcel/watcher`);
        this.#unsubscribe = undefined;
        this.#parentWatches.close();
        if (watchPlatform.hasWatchPerFolder) this.#watchSingly();
        else this.#owner.fail(new Error('the watcher process failed'));
      },
    });
  }

  #watchSingly(): void {
    log?.(`watch: ${this.#root} folder by folder`);
    void this.#enqueue(() => this.#cover(this.#watches, this.#mirror.folders));
  }

  *#cover(watches: FolderWatches, folders: readonly string[]): Task {
    for (const folder of new Set(folders)) {
      watches.add(folder);
      yield;
    }
    yield* this.#audit('writes');
  }

  #notice(paths: readonly string[]): void {
    if (paths.length === 0) return;
    if (this.#named.size === 0) void this.#enqueue(() => this.#examineNamed());
    for (const path of paths) this.#named.add(path);
    this.#eventsSinceAudit += paths.length;
    // A path made and removed in one batch is dropped even if it stood for an older file, so an audit follows activity.
    // https://github.com/parcel-bundler/watcher/blob/v2.6.0/src/Event.hh
    const delayMs = Math.max(SHORTEST_AUDIT_DELAY_MS, this.#lastAudit.costMs * REST_FACTOR.busy);
    this.#auditTimer ??= setTimeout(() => void this.#enqueue(() => this.#audit('names')), delayMs);
  }

  *#examineNamed(): Task {
    const paths = [...this.#named];
    this.#named.clear();
    for (const path of paths) {
      if (isMangled(path)) this.#found.push({ path, kind: 'modified', isFolder: false, at: performance.now() });
      else yield* this.#mirror.examine(path);
    }
  }

  *#audit(wanted: 'names' | 'writes'): Task {
    const scope = this.#eventsSinceAudit >= FLOOD_EVENTS ? 'writes' : wanted;
    const started = performance.now();
    clearTimeout(this.#auditTimer);
    this.#auditTimer = undefined;
    this.#eventsSinceAudit = 0;
    yield* this.#mirror.audit(scope);
    const endedAt = performance.now();
    const isUnusual = scope !== thoroughScope() && scope === 'writes';
    this.#lastAudit = { endedAt, costMs: (endedAt - started) / (isUnusual ? COST_OF_WRITES : 1) };
  }

  /** With no watch to spare, @parcel/watcher says nothing of a new folder. Otherwise it spreads even into ignored ones. */
  #tidy(): void {
    const { endedAt, costMs } = this.#lastAudit;
    if (endedAt === 0 || performance.now() - endedAt < costMs * REST_FACTOR.idle) return;
    const hasSpread = [...this.#mirror.leftOut.keys()].some((folder) => !this.#ignored.has(folder));
    if (hasSpread && this.#unsubscribe && watchPlatform.hasWatchPerFolder) resubscribeAll();
    else void this.#enqueue(() => this.#audit(thoroughScope()));
  }

  #enqueue(work: () => Task): Promise<void> {
    const { signal } = this.#closing;
    this.#queue = (this.#queue ?? Promise.resolve()).then(async () => {
      try {
        await inSlices(work(), signal);
      } catch (error) {
        if (!isWatchLimit(error)) throw error;
        this.#owner.fail(error);
      }
      if (this.#found.length > 0 && !signal.aborted) this.#owner.report(this.#found.splice(0));
    });
    return this.#queue;
  }
}

/** The least that finds all that this system's events can miss. */
function thoroughScope(): 'names' | 'writes' {
  return watchPlatform.missesKeptTimes ? 'writes' : 'names';
}
