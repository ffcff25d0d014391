import type { WatchSpec } from '../options/job-spec.js';
import { perTurn } from '../support/lazy.js';
import type { WatchedChange, WatchListener } from './change.js';
import { chooseRoots } from './default-roots.js';
import { RootWatch } from './root-watch.js';
import type { Depth } from './sources/source.js';

/** All that one job watches. */
export interface Watch {
  /** Once it has resolved, no change is lost. */
  readonly ready: Promise<unknown>;
  /** Resolves once all that has happened so far has been reported. */
  catchUp(depth?: Depth): Promise<unknown>;
  /** Whether a change that was reported still counts: its folder may since have turned out to be a cache. */
  counts(change: WatchedChange): boolean;
  /** Whether changes inside a folder are looked for. */
  enters(folder: string): boolean;
  /** What the user should know: a missing root, a fallback to polling. */
  notices(): string[];
  /** Says what is watched by default, until the first change. */
  hint(): string | undefined;
  files(): Iterable<string>;
  close(): void;
}

const watches = new Map<string, SharedWatch>();

/** Jobs that watch the same way share the work of filtering, which is most of what a change costs. */
export function watchPaths(spec: WatchSpec, listener: WatchListener): Watch {
  const key = JSON.stringify(spec);
  const shared = watches.get(key) ?? new SharedWatch(spec);
  watches.set(key, shared);
  shared.listeners.add(listener);
  return {
    ready: shared.ready,
    async catchUp(depth = 'events') {
      await shared.ready;
      await shared.catchUp(depth);
    },
    counts: (change) => shared.roots.some((root) => root.counts(change)),
    enters: (folder) => shared.roots.some((root) => root.enters(folder)),
    notices: () => [...new Set(shared.roots.flatMap((root) => root.notices))],
    hint: () => shared.hint,
    *files() {
      for (const root of shared.roots) yield* root.files();
    },
    close() {
      if (!shared.listeners.delete(listener) || shared.listeners.size > 0) return;
      watches.delete(key);
      for (const root of shared.roots) root.close();
    },
  };
}

class SharedWatch {
  readonly listeners = new Set<WatchListener>();
  readonly ready: Promise<void>;
  roots: readonly RootWatch[] = [];
  hint: string | undefined;
  /** Calls that come together share one look. */
  readonly catchUp = perTurn((depth) => Promise.all(this.roots.map((root) => root.catchUp(depth as Depth))));
  #isOpen = false;

  constructor(spec: WatchSpec) {
    this.ready = this.#open(spec);
  }

  async #open(wanted: WatchSpec): Promise<void> {
    const { spec, hint } = await chooseRoots(wanted);
    if (this.listeners.size === 0) return;
    const relay: WatchListener = {
      onChanges: (changes) => this.#report(changes),
      onNotice: () => this.listeners.forEach((listener) => listener.onNotice()),
    };
    this.hint = hint;
    this.roots = spec.roots.map((root) => new RootWatch(root, spec, relay));
    await Promise.all(this.roots.map((root) => root.ready));
    this.#isOpen = true;
  }

  /** What changes while the watches are being set up comes before the first run. */
  #report(changes: readonly WatchedChange[]): void {
    if (!this.#isOpen) return;
    if (changes.some(({ isFleeting }) => !isFleeting)) this.hint = undefined;
    for (const listener of this.listeners) listener.onChanges(changes);
  }
}
