// How a command that has not ended is doing. This may be a guess: ground.ts says when it counts as a verdict.

import type { ScheduleSpec } from '../../options/job-spec.js';
import { isTakenForTask } from './kind.js';
import { watches } from './observation.js';
import type { Alive, Outcome, State } from './state.js';

/** A server without a ready line must have stayed alive this long. */
const SERVER_START_MS = 1000;
/** After this, a server is no longer expected to listen or to come to rest. */
export const LONGEST_START_MS = 60_000;
/** A shorter rest after an error may be a pause before a retry. */
const REST_AFTER_CRASH_MS = 1000;
/** Build tools and tests listen on ports from here on, which the system hands out. A server chooses a lower one. */
export const FIRST_EPHEMERAL_PORT = 32_768;
/** A command that never rests is taken for a server only if it listens on a port of its choice by this age. */
const BUSY_SERVER_MS = 5000;

/** Undefined while it is at work. */
export function outcomeOf(spec: ScheduleSpec, state: State, alive: Alive): Outcome | undefined {
  const { cycle, isReady, isToolsOnly, isQuiet } = alive.seen;
  const awaitsReadyLine = spec.ready !== undefined && !isReady;
  if (isTakenForTask(spec, state)) return undefined;
  if (cycle?.state === 'running') return isQuiet ? 'silent' : undefined;
  if (cycle && cycle.state !== 'passed') return 'failed';
  if (isToolsOnly) return awaitsReadyLine ? undefined : 'good';
  if (hasCrashed(state, alive, awaitsReadyLine)) return 'failed';
  if (awaitsReadyLine) return undefined;
  return spec.isServer ? outcomeOfServer(state, alive) : guessOutcome(state, alive);
}

/** It has printed an error, and rests without a port that it had, or under a watcher without any. */
function hasCrashed({ portCount }: State, alive: Alive, awaitsReadyLine: boolean): boolean {
  const { trouble, ports, restMs } = alive.seen;
  const isWatched = watches(alive.seen);
  if (trouble === 'exit' || (trouble === 'crash' && isWatched)) return true;
  // A server may log errors while it waits for its database, and the user has said which line ends that.
  if (awaitsReadyLine && !isWatched) return false;
  const hasLostPort = ports.length < portCount;
  const isDown = hasLostPort || (isWatched && ports.length === 0);
  if (alive.name !== 'running' && alive.outcome === 'failed' && trouble !== undefined) return isDown;
  // Its error is forgotten when it seems to react to a save, which may have been only a neighbour's log line.
  const hasStayedDown = hasLostPort && lastOutcomeOf(alive) === 'failed';
  return restMs >= REST_AFTER_CRASH_MS && (hasStayedDown || (isDown && trouble !== undefined));
}

/** For a job with `server` or `ready`. */
function outcomeOfServer({ portCount }: State, alive: Alive): Outcome | undefined {
  const { at, ports, restMs, trouble, isReady } = alive.seen;
  const owesPort = ports.length === 0 && portCount > 0;
  if (isReady && !(owesPort && alive.leftAt !== undefined)) return 'good';
  if (at - alive.startedAt < SERVER_START_MS) return undefined;
  const listensAsBefore = ports.length >= Math.max(1, portCount) && trouble === undefined;
  if (!owesPort && (listensAsBefore || restMs > 0 || isGood(alive))) return 'good';
  if (!isOverdue(alive)) return undefined;
  return trouble === undefined ? 'good' : 'failed';
}

function guessOutcome({ portCount }: State, alive: Alive): Outcome | undefined {
  const { at, ports, restMs, cycle } = alive.seen;
  const hasSettled = restMs > 0 || cycle !== undefined || isGood(alive);
  const [lowestPort] = ports;
  if (lowestPort !== undefined) {
    const isBusyServer = lowestPort < FIRST_EPHEMERAL_PORT && at - alive.startedAt >= BUSY_SERVER_MS;
    return hasSettled || isBusyServer ? 'good' : undefined;
  }
  const owesPort = portCount > 0 && !isOverdue(alive);
  return hasSettled && watches(alive.seen) && !owesPort ? 'good' : undefined;
}

export function lastOutcomeOf(alive: Alive): Outcome | undefined {
  return alive.name === 'running' ? alive.lastOutcome : alive.outcome;
}

function isGood(alive: Alive): boolean {
  return alive.name !== 'running' && alive.outcome === 'good';
}

function isOverdue(alive: Alive): boolean {
  if (alive.name !== 'running') return alive.outcome === 'failed' && alive.seen.trouble !== undefined;
  return alive.seen.at - alive.since >= LONGEST_START_MS;
}
