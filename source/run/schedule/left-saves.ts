// A save that is left to a command's own watcher is a prediction, and this checks it.

import type { ScheduleSpec } from '../../options/job-spec.js';
import { DATE_SLACK_MS } from '../../watch/change.js';
import { type Observation, watches } from './observation.js';
import { type Alive, aliveIn, dueNow, type Save, type State, withLife } from './state.js';

/** How long a watcher gets to react. */
export const PATIENCE_MS = 3000;

export function withSaveLeft(state: State, save: Save): State {
  const earlier = aliveIn(state)?.unanswered;
  return withLife(state, { unanswered: earlier?.isSetUp && !save.isSetUp ? { ...earlier, at: save.at } : save });
}

/** Forgets a save that has drawn a reaction, and restarts the command for one that it cannot have followed. */
export function checkLeftSave(spec: ScheduleSpec, state: State, alive: Alive, now: number): State & { phase: Alive } {
  const { unanswered, seen } = alive;
  if (unanswered && (seen.reactedAt ?? -Infinity) >= unanswered.at - DATE_SLACK_MS)
    return { ...state, hasReacted: true, phase: { ...alive, unanswered: undefined } };
  const isMissed = unanswered && isOverdue(unanswered, seen) && cannotHaveFollowed(state, unanswered, seen);
  const mayRestart = spec.restartPolicy === 'if it listens' || spec.restartPolicy === 'server';
  if (!isMissed || !mayRestart) return { ...state, phase: alive };
  return { ...state, phase: { ...alive, pending: alive.pending ?? dueNow('missed', now, false) } };
}

/** The file whose save has drawn no reaction. A known tool reads only what it needs, and is believed. */
export function unreloadedFileOf(state: State): string | undefined {
  const { unanswered, seen, pending } = aliveIn(state) ?? {};
  if (!unanswered || !seen || seen.isToolsOnly || !watches(seen) || pending) return undefined;
  return isOverdue(unanswered, seen) ? unanswered.relativePath : undefined;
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
