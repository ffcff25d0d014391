// A save that is left to a command's own watcher is a prediction, and this checks it.

import type { ScheduleSpec } from '../../options/job-spec.js';
import { DATE_SLACK_MS } from '../../watch/change.js';
import { type Observation, watches } from './observation.js';
import { type Alive, aliveIn, dueNow, type Save, type State, withLife } from './state.js';

/** How long a watcher gets to react. */
export const PATIENCE_MS = 3000;

export function withDelegatedSave(state: State, save: Save): State {
  const alive = aliveIn(state);
  const earlier = alive && unansweredSave(alive);
  const hasReacted = state.hasReacted === true || (alive?.lastSave !== undefined && !earlier);
  const lastSave = earlier?.isSetUp && !save.isSetUp ? { ...earlier, at: save.at } : save;
  return withLife({ ...state, hasReacted }, { lastSave });
}

/** The last save that was left to it, unless that has drawn a reaction. */
export function unansweredSave({ lastSave, seen }: Alive): Save | undefined {
  return lastSave && (seen.reactedAt ?? -Infinity) < lastSave.at - DATE_SLACK_MS ? lastSave : undefined;
}

/** Makes a restart due for a save that the command cannot have followed. */
export function checkDelegatedSave(spec: ScheduleSpec, state: State, alive: Alive, now: number): Alive {
  const save = unansweredSave(alive);
  const isMissed = save && isOverdue(save, alive.seen) && cannotHaveFollowed(state, save, alive.seen);
  const mayRestart = spec.restartPolicy === 'if it listens' || spec.restartPolicy === 'server';
  return isMissed && mayRestart ? { ...alive, pending: alive.pending ?? dueNow('missed', now, false) } : alive;
}

/** The file whose save has drawn no reaction. A known tool reads only what it needs, and is believed. */
export function unreloadedFileOf(state: State): string | undefined {
  const alive = aliveIn(state);
  if (!alive || alive.seen.isToolsOnly || !watches(alive.seen) || alive.pending) return undefined;
  const save = unansweredSave(alive);
  return save && isOverdue(save, alive.seen) ? save.relativePath : undefined;
}

function isOverdue({ at }: Save, seen: Observation): boolean {
  return seen.at >= at + PATIENCE_MS;
}

function cannotHaveFollowed({ hasReacted }: State, { isSetUp }: Save, seen: Observation): boolean {
  const { isToolsOnly, builds, ports, hasWatches, hasUnwatchedPort } = seen;
  if (isToolsOnly) return isSetUp && builds.some(({ tool }) => tool.kind === 'server');
  if (isSetUp) return true;
  if (hasWatches || builds.length > 0) return hasUnwatchedPort === true;
  // Only words say that it watches. A watcher that polls has no more to show until it has reacted once.
  return ports.length > 0 && !hasReacted;
}
