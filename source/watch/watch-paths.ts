import { dirname } from 'node:path';
import type { WatchSpec } from '../options/job-spec.js';
import { perTurn } from '../support/lazy.js';
import { fromWorkingFolder, isWithin } from '../support/paths.js';
import type { WatchedChange, WatchListener } from './change.js';
import { chooseRoots, type ChosenRoots } from './default-roots.js';
import { adviseOnUnmatched, coversPath } from './filter/globs.js';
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
  /** Whether git ignores a folder of a watched project, or it is a cache. */
  ignores(folder: string): boolean;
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
    ignores: (folder) => shared.roots.some((root) => root.ignores(folder)),
    notices: () => [...new Set(shared.roots.flatMap((root) => root.notices)), ...shared.advice],
    hint: () => shared.hint,
    files: () => shared.files(),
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
  advice: readonly string[] = [];
  /** Calls that come together share one look. */
  readonly catchUp = perTurn((depth) => Promise.all(this.roots.map((root) => root.catchUp(depth as Depth))));
  readonly #wanted: WatchSpec;
  readonly #dependencies = new Map<string, RootWatch>();
  readonly #manifestFolders = new Set<string>();
  readonly #relay: WatchListener = {
    onChanges: (changes) => this.#report(changes),
    onNotice: () => this.listeners.forEach((listener) => listener.onNotice()),
  };
  /** Set once the watches are in place. */
  #chosen: ChosenRoots | undefined;

  constructor(spec: WatchSpec) {
    this.#wanted = spec;
    this.ready = this.#open();
  }

  *files(): Iterable<string> {
    for (const root of this.roots) yield* root.files();
  }

  async #open(): Promise<void> {
    const chosen = await chooseRoots(this.#wanted);
    if (this.listeners.size === 0) return;
    const { spec, hint, project } = chosen;
    this.hint = hint;
    this.roots = spec.roots.map((root) => new RootWatch(root, spec, this.#relay));
    this.#followDependencies(chosen, project?.manifestFolders ?? []);
    await Promise.all(this.roots.map((root) => root.ready));
    this.#checkIncludes();
    this.#chosen = chosen;
  }

  /** Watches what the manifests name by a path now, and no more. */
  #followDependencies({ spec, project }: ChosenRoots, changedFolders: readonly string[]): void {
    if (!project || changedFolders.length === 0) return;
    for (const folder of changedFolders) if (isWithin(project.path, folder)) this.#manifestFolders.add(folder);
    const { exclude = [], base = project.path } = this.#wanted;
    const found = findPathDependencies(project.path, [...this.#manifestFolders]);
    const paths = found.filter((path) => !coversPath(exclude, base, path));
    for (const [path, watch] of this.#dependencies) {
      if (paths.includes(path)) continue;
      watch.close();
      this.#dependencies.delete(path);
      this.roots = this.roots.filter((root) => root !== watch);
    }
    const added = paths.filter((path) => !this.#dependencies.has(path));
    for (const path of added) {
      const watch = new RootWatch({ path, kind: 'project', isOptional: true }, spec, this.#relay);
      this.#dependencies.set(path, watch);
      this.roots = [...this.roots, watch];
    }
    if (added.length === 0) return;
    this.hint = [this.hint, `also watching ${added.map(fromWorkingFolder).join(', ')}`].filter(Boolean).join('; ');
  }

  #checkIncludes(): void {
    this.advice = adviseOnUnmatched(this.#wanted.include ?? [], () => this.files());
  }

  /** What changes while the watches are being set up comes before the first run. */
  #report(changes: readonly WatchedChange[]): void {
    if (!this.#chosen) return;
    if (changes.some(({ isFleeting }) => !isFleeting)) this.hint = undefined;
    if (this.advice.length > 0) this.#checkIncludes();
    const folders = changes.filter(({ path }) => mayNamePaths(path)).map(({ path }) => dirname(path));
    this.#followDependencies(this.#chosen, folders);
    for (const listener of this.listeners) listener.onChanges(changes);
  }
}
