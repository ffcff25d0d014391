import { dirname } from 'node:path';
import type { WatchSpec } from '../options/job-spec.js';
import { perTurn } from '../support/lazy.js';
import { fromWorkingFolder } from '../support/paths.js';
import type { WatchedChange, WatchListener } from './change.js';
import { chooseRoots, type ChosenRoots } from './default-roots.js';
import { findPathDependencies, mayNamePaths } from './path-dependencies.js';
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
  readonly #dependencies = new Set<string>();
  readonly #relay: WatchListener = {
    onChanges: (changes) => this.#report(changes),
    onNotice: () => this.listeners.forEach((listener) => listener.onNotice()),
  };
  /** Set once the watches are in place. */
  #chosen: ChosenRoots | undefined;

  constructor(spec: WatchSpec) {
    this.ready = this.#open(spec);
  }

  async #open(wanted: WatchSpec): Promise<void> {
    const chosen = await chooseRoots(wanted);
    if (this.listeners.size === 0) return;
    const { spec, hint, project } = chosen;
    this.hint = hint;
    this.roots = spec.roots.map((root) => new RootWatch(root, spec, this.#relay));
    this.#watchDependencies(project?.dependencies ?? [], spec);
    await Promise.all(this.roots.map((root) => root.ready));
    this.#chosen = chosen;
  }

  #watchDependencies(found: readonly string[], spec: WatchSpec): void {
    const paths = found.filter((path) => !this.#dependencies.has(path));
    if (paths.length === 0) return;
    for (const path of paths) this.#dependencies.add(path);
    const watches = paths.map((path) => new RootWatch({ path, kind: 'project', isOptional: true }, spec, this.#relay));
    this.roots = [...this.roots, ...watches];
    this.hint = [this.hint, `also watching ${paths.map(fromWorkingFolder).join(', ')}`].filter(Boolean).join('; ');
  }

  /** What changes while the watches are being set up comes before the first run. */
  #report(changes: readonly WatchedChange[]): void {
    if (!this.#chosen) return;
    const { spec, project } = this.#chosen;
    if (changes.some(({ isFleeting }) => !isFleeting)) this.hint = undefined;
    const folders = changes.filter(({ path }) => mayNamePaths(path)).map(({ path }) => dirname(path));
    if (project) this.#watchDependencies(findPathDependencies(project.path, folders), spec);
    for (const listener of this.listeners) listener.onChanges(changes);
  }
}
