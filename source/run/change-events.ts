// What the schedule is told of a batch of changes.

import type { WatchedChange } from '../watch/change.js';
import { fileKindOf, isData, isProgramSource, isSetUp } from './file-kinds.js';
import type { JobEvent, Save } from './schedule/state.js';
import type { Unseen } from './unseen-changes.js';

/** For changes that the loop guard has let through. `areDelegated` says that the command is to pick them up by itself. */
export function eventOfAdmitted(changes: readonly WatchedChange[], areDelegated: boolean): JobEvent {
  if (changes.length === 0) return { type: 'tick' };
  const save = areDelegated ? saveAmong(changes) : undefined;
  return { type: 'change', at: latestOf(changes), since: earliestOf(changes), save };
}

/** For a question. An error that follows a write to a database is no sign of a reload that has failed. */
export function eventOfUnseen({ changes, latestAt }: Unseen, delegatedAt = -Infinity): JobEvent {
  const loadable = changes.filter(
    (change) => change.at > delegatedAt && !change.isFleeting && !isData(fileKindOf(change)),
  );
  return { type: 'change', at: latestAt, since: earliestOf(loadable) };
}

export function latestOf(changes: readonly WatchedChange[]): number {
  return changes.reduce((latest, { at }) => Math.max(latest, at), -Infinity);
}

export function earliestOf(changes: readonly WatchedChange[]): number {
  return changes.reduce((earliest, { at }) => Math.min(earliest, at), Infinity);
}

/** The saved files that a running program may have loaded. */
export function sourcesAmong(changes: readonly WatchedChange[]): string[] {
  return changes.flatMap(({ kind, relativePath }) =>
    kind !== 'deleted' && isProgramSource(relativePath) ? relativePath : [],
  );
}

/** The one that a watcher is least likely to follow. */
function saveAmong(changes: readonly WatchedChange[]): Save | undefined {
  const saves = changes.filter(({ kind }) => kind !== 'deleted');
  const setUp = saves.find(({ relativePath }) => isSetUp(relativePath));
  const relativePath = setUp?.relativePath ?? sourcesAmong(saves)[0];
  if (relativePath === undefined) return undefined;
  // A watcher may react to the first of several changes, and take up the others with it.
  return { relativePath, at: earliestOf(changes), isSetUp: setUp !== undefined };
}
