// When a server's `ready-url` is asked, and what its reply counts for. A start, a question and a save that is left to
// the server each call for a new request. Nothing else does, so an idle server is left alone.

import type { ScheduleSpec } from '../../options/job-spec.js';
import { LONGEST_START_MS, IDLE_AFTER_WORK_MS } from './outcome.js';
import { type Alive, aliveIn, type Outcome, type Reply, type State, withLife } from './state.js';

const RETRY_MS = { shortest: 100, longest: 1000, unhopeful: 5000 };

/** Infinity if none is due. It is for a server that has reacted to the last save. */
export function nextRequestAt(spec: ScheduleSpec, alive: Alive): number {
  const { request, reply, seen } = alive;
  const isTooEarly = seen.cycle?.state === 'running' || (spec.ready !== undefined && !seen.isReady);
  if (spec.readyUrl === undefined || isTooEarly) return Infinity;
  if (!request) return -Infinity;
  if (request.repliedAt === undefined || reply?.state === 'good' || reply?.state === 'bad') return Infinity;
  // An error page may be costly, and a server that is asked again and again would never rest.
  const awaitsIdle = reply?.state === 'bad so far' && seen.cpuIdleMs < IDLE_AFTER_WORK_MS;
  if (awaitsIdle || alive.name !== 'running') return request.repliedAt + RETRY_MS.unhopeful;
  const gapMs = Math.max(RETRY_MS.shortest, (request.repliedAt - alive.since) / 10);
  return request.repliedAt + Math.min(gapMs, RETRY_MS.longest);
}

export function withRequest(state: State, { seen, startedAt, delegatedAt = startedAt }: Alive, now: number): State {
  const isFinal = seen.cpuIdleMs >= IDLE_AFTER_WORK_MS || now - delegatedAt >= LONGEST_START_MS;
  return withLife(state, { request: { at: now, isFinal } });
}

/** A reply counts only if nothing has called for a new request since its own was made. */
export function withReply(state: State, requestedAt: number, given: Reply, now: number): State {
  const request = aliveIn(state)?.request;
  if (request?.at !== requestedAt) return state;
  const reply: Reply = given.state === 'bad' && !request.isFinal ? { ...given, state: 'bad so far' } : given;
  return withLife(state, { request: { ...request, repliedAt: now }, reply });
}

/** A reloader that has failed may keep its port and answer nothing, so a failure on other grounds waits only briefly. */
export function awaitsReply(spec: ScheduleSpec, alive: Alive, outcome: Outcome): boolean {
  const { request, reply, seen } = alive;
  if (!request) return nextRequestAt(spec, alive) < Infinity;
  if (request.repliedAt !== undefined) return false;
  return outcome === 'good' || reply?.state === 'bad' || seen.at - request.at < RETRY_MS.unhopeful;
}
