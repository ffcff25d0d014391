import type { WatchSpec } from '../options/job-spec.js';
import type { Change } from './change.js';
import { chooseRoots } from './default-roots.js';
import type { WatchListener } from './folder-watch.js';
import { RootWatch } from './root-watch.js';
import type { Depth } from './sources/source.js';

/** All that one job watches. */
export interface Watch {
  /** Once it has resolved, no change is lost. */
  readonly ready: Promise<unknown>;
  /** Resolves once all that has happened so far has been reported. */
  catchUp(depth?: Depth): Promise<unknown>;
  /** Whether a change that was reported still counts: its folder may since have turned out to be a cache. */
  counts(change: Change): boolean;
  /** What the user should know: a missing root, a fallback to polling. */
  notices(): string[];
  /** Says what is watched by default, until the first change. */
  hint(): string | undefined;
  files(): Iterable<string>;
  close(): void;
}

export function watchPaths(spec: WatchSpec, listener: WatchListener): Watch {
  let roots: RootWatch[] = [];
  let hint: string | undefined;
  let state: 'opening' | 'open' | 'closed' = 'opening';
  const gated: WatchListener = {
    onNotice: () => listener.onNotice(),
    onChanges: (changes) => {
      if (state !== 'open') return;
      hint = undefined;
      listener.onChanges(changes);
    },
  };
  const ready = chooseRoots(spec).then(async (chosen) => {
    if (state !== 'closed') roots = chosen.roots.map((root) => new RootWatch(root, spec, gated));
    ({ hint } = chosen);
    await Promise.all(roots.map((root) => root.ready));
    if (state === 'opening') state = 'open';
  });
  return {
    ready,
    catchUp: (depth = 'events') => ready.then(() => Promise.all(roots.map((root) => root.catchUp(depth)))),
    counts: (change) => roots.some((root) => root.counts(change)),
    notices: () => [...new Set(roots.flatMap((root) => root.notices))],
    hint: () => hint,
    *files() {
      for (const root of roots) yield* root.files();
    },
    close: () => {
      state = 'closed';
      for (const root of roots) root.close();
    },
  };
}
