import { type FSWatcher, readlinkSync, watch } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { ifReadable, ifWritable } from '../support/errors.js';
import { isFolder, isHomeFolder, isWithin, realPath, workingFolder } from '../support/paths.js';
import { identityOf, signatureOf, statOf } from './change.js';
import { watchPlatform } from './sources/platform.js';
import { FALLBACK_POLL_MS } from './sources/polling-source.js';
import { onPulse } from './sources/pulse.js';

const MOST_LINKS = 8;

export interface EntryWatch {
  /** Calls back before it returns if the entry has changed, whether or not an event is on its way. */
  check(): void;
  close(): void;
}

/**
 * Calls back when the entry at `path` is written, replaced, removed or created. A watch on a file goes deaf after one
 * atomic save, so this watches the folders that lead to it.
 */
export function watchEntry(path: string, pollMs: number | undefined, onChange: () => void): EntryWatch {
  let watchers: FSWatcher[] = [];
  let route = '';
  let last = describe(path);
  let wasNamed = false;
  let timer: NodeJS.Timeout | undefined;
  let pending: NodeJS.Immediate | undefined;

  const check = (): void => {
    clearImmediate(pending);
    pending = undefined;
    if (!timer) arm();
    const current = describe(path);
    // Two writes within one tick of the kernel's clock can leave the same signature.
    const hasChanged = current !== last || wasNamed;
    last = current;
    wasNamed = false;
    if (hasChanged) onChange();
  };

  const handleEvent = (isNamed: boolean): void => {
    wasNamed ||= isNamed;
    // A folder on the way may have been replaced by one that got its number.
    route = '';
    pending ??= setImmediate(check);
  };

  const arm = (): void => {
    const steps = stepsTo(path);
    const key = steps.map((step) => [step, ...foldersAbove(step).map(describeRoute)]).join('\n');
    if (key === route) return;
    route = key;
    const old = watchers;
    const watched = steps.map((step) => watchStep(step, handleEvent));
    watchers = watched.flat().filter((watcher) => watcher !== undefined);
    for (const watcher of old) watcher.close();
    if (watched.some(([nearest]) => !nearest)) timer = setInterval(check, FALLBACK_POLL_MS);
    // The next folder on the way may have appeared before its parent was watched.
    else arm();
  };

  if (pollMs === undefined) arm();
  else timer = setInterval(check, pollMs);
  // On macOS, events are lost whenever another `fs.watch` is added.
  const stopPulse = onPulse(check);
  const close = (): void => {
    stopPulse();
    clearInterval(timer);
    clearImmediate(pending);
    for (const watcher of watchers) watcher.close();
  };
  return { check, close };
}

/** For the path and each link that it leads through: the first entry on the way whose folder exists. */
function stepsTo(path: string): string[] {
  const steps: string[] = [];
  let next: string | undefined = path;
  while (next !== undefined && steps.length < MOST_LINKS) {
    let step: string = next;
    while (!isFolder(dirname(step))) step = dirname(step);
    steps.push(step);
    const target = ifReadable(() => readlinkSync(step));
    next = target === undefined ? undefined : resolve(realPath(dirname(step)), target);
  }
  return steps;
}

/** Nearest first. They end with the first that holds the working folder: moving that would take the command along. */
function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  return isWithin(folder, workingFolder()) ? [folder] : [folder, ...foldersAbove(folder)];
}

/** Each folder is listened to about the next name on the way, and about itself. */
function watchStep(step: string, onEvent: (isNamed: boolean) => void): (FSWatcher | undefined)[] {
  const folders = foldersAbove(step);
  return folders.map((folder, index) => {
    const next = basename(folders[index - 1] ?? step);
    const listener = (_: string, name: string | null): void => {
      if (name === next || name === basename(folder)) onEvent(index === 0 && name === next && !isFolder(step));
      // A disk that ignores case reports the name as it is stored.
      else if (name?.toLowerCase() === next.toLowerCase()) onEvent(false);
    };
    if (isTooCostly(folder)) return undefined;
    return ifWritable(() => watch(folder, listener).on('error', () => onEvent(false)));
  });
}

/** Such a folder is polled instead. On macOS, a watch on the home folder would be handed every write below it. */
function isTooCostly(folder: string): boolean {
  const holdsProject = folder !== workingFolder() && isWithin(folder, workingFolder());
  return watchPlatform.watchesAreRecursive && (holdsProject || isHomeFolder(folder));
}

function describe(path: string): string | undefined {
  const stats = statOf(path);
  return stats && (stats.isDirectory() ? `${identityOf(stats)}:${stats.mode}` : signatureOf(stats));
}

/** A new birth time is reason enough to watch afresh, though never to report a change. */
function describeRoute(folder: string): string | undefined {
  const stats = statOf(folder);
  return stats && `${identityOf(stats)}:${stats.birthtimeMs}`;
}
