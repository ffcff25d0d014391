import { type FSWatcher, readlinkSync, statSync, watch } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { attempt } from '../support/errors.js';
import { isFolder, isWithin, realPath } from '../support/paths.js';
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
    const key = steps.map((step) => [step, ...foldersAbove(step).map(describe)]).join('\n');
    if (key === route || timer) return;
    route = key;
    const old = watchers;
    const watched = steps.map((step) => watchStep(step, handleEvent));
    watchers = watched.flat().filter((watcher) => watcher !== undefined);
    for (const watcher of old) watcher.close();
    if (watched.some(([nearest]) => !nearest)) poll(FALLBACK_POLL_MS);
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

/** Nearest first. They end with the first that holds the working folder: moving that would take the command along. */
function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  return isWithin(folder, attempt(() => process.cwd()) ?? folder) ? [folder] : [folder, ...foldersAbove(folder)];
}

/** The step's own folder reports the entry. Those above it matter only when that folder has been replaced. */
function watchStep(step: string, onEvent: () => void): (FSWatcher | undefined)[] {
  const own = dirname(step);
  const before = describe(own);
  return foldersAbove(step).map((folder) =>
    attempt(() =>
      watch(folder, (event, name) => {
        if ((folder === own && name === basename(step)) || (event === 'rename' && describe(own) !== before)) onEvent();
      }).on('error', onEvent),
    ),
  );
}

function describe(path: string): string | undefined {
  const stats = attempt(() => statSync(path, { throwIfNoEntry: false }));
  return stats && (stats.isDirectory() ? identityOf(stats) : signatureOf(stats));
}
