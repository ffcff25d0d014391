import { type FSWatcher, readlinkSync, statSync, watch } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { attempt } from '../support/errors.js';
import { isFolder, realPath } from '../support/paths.js';
import { identityOf } from './change.js';
import { FALLBACK_POLL_MS } from './shared-source.js';
import { signatureOf } from './sources/polling-source.js';

const MOST_LINKS = 8;

/**
 * Calls back when the entry at `path` is written, replaced, removed or created, and returns a function that stops it.
 * A watch on a file goes deaf after one atomic save, so this watches the folders that lead to it.
 */
export function watchEntry(path: string, pollMs: number | undefined, onEvent: () => void): () => void {
  let watchers: FSWatcher[] = [];
  let route = '';
  let timer: NodeJS.Timeout | undefined;
  let pending: NodeJS.Immediate | undefined;

  const handleEvent = (): void => {
    pending ??= setImmediate(() => {
      pending = undefined;
      arm();
      onEvent();
    });
  };

  const poll = (periodMs: number): void => {
    let last = describe(path);
    timer ??= setInterval(() => {
      const current = describe(path);
      if (current !== last) onEvent();
      last = current;
    }, periodMs);
  };

  const arm = (): void => {
    const steps = stepsTo(path);
    const key = steps.map((step) => `${step} ${describe(dirname(step))}`).join('\n');
    if (key === route || timer) return;
    route = key;
    const old = watchers;
    watchers = steps.flatMap((step) => watchStep(step, handleEvent) ?? []);
    for (const watcher of old) watcher.close();
    if (watchers.length < steps.length) poll(FALLBACK_POLL_MS);
    // The next folder on the way may have appeared before its parent was watched.
    else arm();
  };

  if (pollMs === undefined) arm();
  else poll(pollMs);
  return () => {
    clearInterval(timer);
    clearImmediate(pending);
    for (const watcher of watchers) watcher.close();
  };
}

/** For the path and each link that it leads through: the first entry on the way whose folder exists. */
function stepsTo(path: string): string[] {
  const steps: string[] = [];
  for (let next: string | undefined = path; next !== undefined && steps.length < MOST_LINKS;) {
    let step: string = next;
    while (!isFolder(dirname(step))) step = dirname(step);
    steps.push(step);
    const target = attempt(() => readlinkSync(step));
    next = target === undefined ? undefined : resolve(realPath(dirname(step)), target);
  }
  return steps;
}

function watchStep(step: string, onEvent: () => void): FSWatcher | undefined {
  const folder = dirname(step);
  const before = describe(folder);
  return attempt(() =>
    watch(folder, (event, name) => {
      if (name === basename(step) || (event === 'rename' && describe(folder) !== before)) onEvent();
    }).on('error', onEvent),
  );
}

function describe(path: string): string | undefined {
  const stats = attempt(() => statSync(path, { throwIfNoEntry: false }));
  return stats && (stats.isDirectory() ? identityOf(stats) : signatureOf(stats));
}
