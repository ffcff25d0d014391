// How a command that has not ended is doing. This may be a guess: ground.ts says when it counts as a verdict.

import type { ScheduleSpec } from '../../options/job-spec.js';
import { DATE_SLACK_MS } from '../../watch/change.js';
import { hasLostServer, isTakenForTask } from './kind.js';
import { watches } from './observation.js';
import type { Alive, Outcome, State } from './state.js';

/** A server without a ready line must have stayed alive this long. */
const SERVER_START_MS = 1000;
/** After this, a server is no longer expected to listen or to come to rest. */
export const LONGEST_START_MS = 60_000;
/** A shorter rest may be a pause between two steps, or before a retry. */
export const IDLE_AFTER_WORK_MS = 1000;
/** Build tools and tests listen on ports from here on, which the system hands out. A server chooses a lower one. */
const FIRST_EPHEMERAL_PORT = 32_768;
/** A command that never rests is up once it has listened this long. gunicorn listens before it loads its app. */
const BUSY_SERVER_MS = 5000;

/** Undefined while it is at work. */
export function outcomeOf(spec: ScheduleSpec, state: State, alive: Alive): Outcome | undefined {
  const { cycle, isToolsOnly, isQuiet, trouble } = alive.seen;
  if (isTakenForTask(spec, state)) return undefined;
  if (alive.seen.isReadyTooSlow) return 'failed';
  if (cycle?.state === 'running') return isQuiet ? 'silent' : undefined;
  if (cycle && cycle.state !== 'passed') return 'failed';
  if (alive.reply?.state === 'bad') return 'failed';
  if (isToolsOnly) return isUnready(spec, alive) ? undefined : 'good';
  if (trouble === 'crash' && watches(alive.seen)) return 'failed';
  if (!spec.isServer) return guessOutcome(state, alive);
  return alive.loadingSince === undefined ? outcomeOnceUp(spec, state, alive) : outcomeWhileLoading(spec, state, alive);
}

/** A server's parts often talk to each other on ports that the system hands out, and those come and go. */
export function portsOfChoice(ports: readonly number[]): readonly number[] {
  const chosen = ports.filter((port) => port < FIRST_EPHEMERAL_PORT);
  return chosen.length > 0 ? chosen : ports;
}

export function lastOutcomeOf(alive: Alive): Outcome | undefined {
  return alive.name === 'running' ? alive.lastOutcome : alive.outcome;
}

/** Words alone never fail a marked server that is up. */
function outcomeOnceUp(spec: ScheduleSpec, state: State, alive: Alive): Outcome | undefined {
  if (!lacksPort(state, alive)) return isUnready(spec, alive) ? undefined : 'good';
  return isCpuIdleOrFailed(alive) || isOverdue(alive) ? 'failed' : undefined;
}

/** For a marked server, from its start or from a save that is left to it, until it is up. */
function outcomeWhileLoading(spec: ScheduleSpec, state: State, alive: Alive): Outcome | undefined {
  const { at, cpuIdleMs, listeningMs, trouble, hasLostCommand } = alive.seen;
  const isFirstLoad = alive.loadingSince === alive.startedAt;
  if (isFirstLoad && hasLostCommand) return 'failed';
  if (hasFailedToLoad(alive)) return isCpuIdleOrFailed(alive) || isOverdue(alive) ? 'failed' : undefined;
  // A server may log errors while it waits for its database, and the user has said what ends that.
  if (isUnready(spec, alive)) return watches(alive.seen) && hasCrashed(state, alive) ? 'failed' : undefined;
  const isReady = hasReadyCheck(spec);
  if (isReady && (isFirstLoad || !lacksPort(state, alive))) return 'good';
  if (!isFirstLoad && state.portCount === 0) return 'good';
  if (hasCrashed(state, alive)) return 'failed';
  if (at - alive.startedAt < SERVER_START_MS) return undefined;
  // An error gets the time to turn out to be a crash.
  const hasIdled = cpuIdleMs > 0 && (trouble === undefined || cpuIdleMs >= IDLE_AFTER_WORK_MS);
  const hasSettled = hasIdled || listeningMs >= BUSY_SERVER_MS || isGood(alive);
  if (hasSettled && !lacksPort(state, alive)) return 'good';
  if (!isOverdue(alive)) return undefined;
  return trouble === undefined && isFirstLoad ? 'good' : 'failed';
}

/** The user has said how to tell that it is up: by a ready line or by an address. */
export function hasReadyCheck({ ready, readyUrl }: ScheduleSpec): boolean {
  return ready !== undefined || readyUrl !== undefined;
}

/** It has a ready line that has not come, or an address that has not said that it is up. */
function isUnready({ ready, readyUrl }: ScheduleSpec, { seen, reply }: Alive): boolean {
  return (ready !== undefined && !seen.isReady) || (readyUrl !== undefined && reply?.state !== 'good');
}

/** A reloader such as Flask's keeps its port, and waits for the next save. An answer from its address overrules that. */
function hasFailedToLoad({ seen, request, reply, loadingSince = Infinity }: Alive): boolean {
  const hasAnswered = request?.repliedAt !== undefined && reply?.state !== 'down' && reply?.state !== 'silent';
  return !hasAnswered && watches(seen) && (seen.ownErrorAt ?? -Infinity) >= loadingSince - DATE_SLACK_MS;
}

/** It has printed an error, and rests without a port that it had, or under a watcher without any. */
function hasCrashed(state: State, alive: Alive): boolean {
  const { trouble, ports, cpuIdleMs } = alive.seen;
  const hasLostPort = lacksPort(state, alive);
  const isDown = hasLostPort || (watches(alive.seen) && ports.length === 0);
  if (isDown && trouble !== undefined) return isCpuIdleOrFailed(alive);
  // Its error is forgotten when it seems to react to a save, which may have been only a neighbour's log line.
  return hasLostPort && lastOutcomeOf(alive) === 'failed' && cpuIdleMs >= IDLE_AFTER_WORK_MS;
}

function guessOutcome(state: State, alive: Alive): Outcome | undefined {
  const { ports, cpuIdleMs, listeningMs, cycle } = alive.seen;
  if (hasLostServer(state) || hasCrashed(state, alive)) return 'failed';
  const hasSettled = cpuIdleMs > 0 || cycle !== undefined || isGood(alive);
  const [lowestPort] = ports;
  if (lowestPort !== undefined) {
    const isBusyServer = lowestPort < FIRST_EPHEMERAL_PORT && listeningMs >= BUSY_SERVER_MS;
    return hasSettled || isBusyServer ? 'good' : undefined;
  }
  const owesPort = state.portCount > 0 && !isOverdue(alive);
  return hasSettled && (watches(alive.seen) || alive.seen.hasUnixSocket) && !owesPort ? 'good' : undefined;
}

function lacksPort({ portCount }: State, { seen }: Alive): boolean {
  return portsOfChoice(seen.ports).length < portCount;
}

function isCpuIdleOrFailed(alive: Alive): boolean {
  return alive.seen.cpuIdleMs >= IDLE_AFTER_WORK_MS || (alive.name !== 'running' && alive.outcome === 'failed');
}

function isGood(alive: Alive): boolean {
  return alive.name !== 'running' && alive.outcome === 'good';
}

function isOverdue(alive: Alive): boolean {
  if (alive.name !== 'running') return alive.outcome === 'failed' && alive.seen.trouble !== undefined;
  return alive.seen.at - alive.since >= LONGEST_START_MS;
}
