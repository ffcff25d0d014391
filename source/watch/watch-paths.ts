import type { WatchSpec } from '../options/job-spec.js';
import { RootWatch, type WatchListener } from './root-watch.js';

/** All that one job watches. */
export interface Watch {
  /** Resolves when every watch is in place. */
  readonly ready: Promise<unknown>;
  /** Resolves once all that has happened so far has been reported. */
  catchUp(): Promise<unknown>;
  /** What the user should know: a missing root, a fallback to polling. */
  notices(): string[];
  files(): Iterable<string>;
  close(): void;
}

export function watchPaths(spec: WatchSpec, listener: WatchListener): Watch {
  const roots = spec.roots.map((root) => new RootWatch(root, spec, listener));
  return {
    ready: Promise.all(roots.map((root) => root.ready)),
    catchUp: () => Promise.all(roots.map((root) => root.catchUp())),
    notices: () => [...new Set(roots.flatMap((root) => root.notice ?? []))],
    *files() {
      for (const root of roots) yield* root.files();
    },
    close: () => roots.forEach((root) => root.close()),
  };
}
