import { type FSWatcher, watch } from 'node:fs';
import { basename, dirname } from 'node:path';
import { errorCode } from '../../support/errors.js';
import { childPath } from '../../support/paths.js';
import { inSlices, type Task } from '../../support/slices.js';
import { type Change, DATE_SLACK_MS } from '../change.js';
import { isMangled, Mirror } from './mirror.js';
import { flushBatcher, subscribe, type Subscription } from './parcel.js';
import type { Source, SourceOwner } from './source.js';

const SUBSCRIBE_ATTEMPTS = 3;
const SHORTEST_AUDIT_DELAY_MS = 100;
const SHORTEST_PRUNE_DELAY_MS = 500;
/** Housekeeping rests this many times as long as it takes, so that a big tree does not keep a core busy. */
const REST_FACTOR = 20;

/** Roots whose `unsubscribe` failed: @parcel/watcher keeps a stale crawl of them for good. */
const spoiledRoots = new Set<string>();

/**
 * Changes as the kernel reports them. @parcel/watcher covers the folders that exist at the start. It does not list or
 * follow those that come later, so each of those gets an `fs.watch` of its own.
 */
export class NativeSource implements Source {
  readonly #root: string;
  readonly #recursive: boolean;
  readonly #owner: SourceOwner;
  readonly #closing = new AbortController();
  readonly #named = new Set<string>();
  #found: Change[] = [];
  #mirror: Mirror | undefined;
  #subscription: Subscription | undefined;
  /** They wait for an unreadable folder to open up, which the subscription, told to stay out of it, would not report. */
  #lookouts: FSWatcher[] = [];
  /** All work on the mirror takes its turn here. */
  #queue: Promise<void> = Promise.resolve();
  #auditTimer: NodeJS.Timeout | undefined;
  #auditDelayMs = SHORTEST_AUDIT_DELAY_MS;
  #pruneTimer: NodeJS.Timeout | undefined;
  #pruneDelayMs = SHORTEST_PRUNE_DELAY_MS;

  constructor(root: string, recursive: boolean, owner: SourceOwner) {
    this.#root = root;
    this.#recursive = recursive;
    this.#owner = owner;
  }

  scan(): Promise<void> {
    return this.#enqueue(async () => {
      const old = this.#mirror;
      const since = Date.now() - DATE_SLACK_MS;
      if (this.#subscription) await flushBatcher();
      await this.#release();
      const started = performance.now();
      const mirror = await this.#establish();
      this.#pruneDelayMs = Math.max(SHORTEST_PRUNE_DELAY_MS, (performance.now() - started) * REST_FACTOR);
      if (old) await this.#perform(mirror.reportDifferences(old, since));
      await this.#perform(mirror.audit());
    });
  }

  async catchUp(): Promise<void> {
    if (this.#subscription) await flushBatcher();
    await this.#queue;
  }

  paths(): Iterable<string> {
    return this.#mirror?.paths() ?? [];
  }

  async close(): Promise<void> {
    this.#closing.abort();
    clearTimeout(this.#auditTimer);
    clearTimeout(this.#pruneTimer);
    await this.#queue;
    await this.#release();
  }

  async #establish(): Promise<Mirror> {
    // A folder that vanishes during its crawl fails `subscribe`. If that keeps happening, every folder is watched singly.
    for (let attempt = 1; ; attempt++) {
      const watchEach = !this.#recursive || spoiledRoots.has(this.#root) || attempt > SUBSCRIBE_ATTEMPTS;
      const mirror = (this.#mirror = this.#createMirror());
      const leftOut = await inSlices(mirror.crawl(this.#root, watchEach), this.#closing.signal);
      if (watchEach || !leftOut) return mirror;
      try {
        this.#subscription = await subscribe(this.#root, leftOut, (error, events) => {
          if (mirror !== this.#mirror || this.#closing.signal.aborted) return;
          if (error) this.#owner.fail(error);
          else this.#notice(events.flatMap(({ path }) => (isCovered(mirror, path) ? path : [])));
        });
        const unreadable = leftOut.filter((folder) => folder !== this.#root && this.#owner.enters(folder));
        this.#lookouts = unreadable.flatMap((folder) => this.#watchFolder(dirname(folder), basename(folder)) ?? []);
        return mirror;
      } catch (error) {
        if (isWatchLimit(error)) throw error;
      }
    }
  }

  async #release(): Promise<void> {
    this.#mirror?.closeWatches();
    for (const lookout of this.#lookouts.splice(0)) lookout.close();
    await this.#subscription?.unsubscribe().catch(() => spoiledRoots.add(this.#root));
    this.#subscription = undefined;
  }

  #createMirror(): Mirror {
    return new Mirror({
      enters: (folder) => this.#recursive && this.#owner.enters(folder),
      watchFolder: (folder) => this.#watchFolder(folder),
      report: (change) => this.#found.push(change),
      skipped: () => {
        // The subscription spreads into every new folder, and only a new one can be told to stay out.
        if (!this.#subscription) return;
        this.#pruneTimer ??= setTimeout(() => {
          this.#pruneTimer = undefined;
          void this.scan();
        }, this.#pruneDelayMs);
      },
    });
  }

  #watchFolder(folder: string, onlyName?: string): FSWatcher | undefined {
    try {
      return watch(folder, (_, name) => {
        if (onlyName !== undefined && name !== onlyName) return;
        // An event about the folder itself comes under the folder's own name.
        const itself = name === basename(folder) && folder !== this.#root ? [folder] : [];
        this.#notice(name === null ? [] : [childPath(folder, name), ...itself]);
      }).on('error', (error) => this.#owner.fail(error));
    } catch (error) {
      if (isWatchLimit(error)) throw error;
      return undefined;
    }
  }

  #notice(paths: readonly string[]): void {
    const wasEmpty = this.#named.size === 0;
    for (const path of paths) this.#named.add(path);
    if (wasEmpty) void this.#enqueue(() => this.#perform(this.#examineNamed()));
    // Events get lost: a full kernel queue is silent, and a path made and removed in one batch is dropped even if it
    // stood for an older file. So activity is followed by an audit, at a pace that suits the tree's size.
    this.#auditTimer ??= setTimeout(() => void this.#enqueue(() => this.#audit()), this.#auditDelayMs);
  }

  *#examineNamed(): Task {
    const paths = [...this.#named];
    this.#named.clear();
    for (const path of paths) {
      if (isMangled(path)) this.#found.push({ path, kind: 'modified', isFolder: false, at: performance.now() });
      else if (this.#mirror) yield* this.#mirror.examine(path);
    }
  }

  async #audit(): Promise<void> {
    const started = performance.now();
    this.#auditTimer = undefined;
    if (this.#mirror) await this.#perform(this.#mirror.audit());
    this.#auditDelayMs = Math.max(SHORTEST_AUDIT_DELAY_MS, (performance.now() - started) * REST_FACTOR);
  }

  async #perform(task: Task): Promise<void> {
    await inSlices(task, this.#closing.signal);
    const found = this.#found;
    this.#found = [];
    if (found.length > 0 && !this.#closing.signal.aborted) this.#owner.report(found);
  }

  #enqueue(work: () => Promise<void>): Promise<void> {
    this.#queue = this.#queue
      .then(() => (this.#closing.signal.aborted ? undefined : work()))
      .catch((error: unknown) => this.#owner.fail(error));
    return this.#queue;
  }
}

export function isWatchLimit(error: unknown): boolean {
  const code = errorCode(error);
  return code === 'ENOSPC' || code === 'EMFILE' || /No space left|Too many open files/.test(String(error));
}

/** The subscription goes on naming a moved folder by its old path, so it is believed only about its first folders. */
function isCovered(mirror: Mirror, path: string): boolean {
  return mirror.isSubscribed(dirname(path)) || isMangled(path);
}
