import type { ScheduleSpec } from '../../options/job-spec.js';
import { beginCycle, comeUp, expectCycle, noteTool } from './cycles.js';
import { reactionOf, staysUp } from './kind.js';
import {
  type Cause,
  type ChangeEvent,
  type Health,
  idle,
  type JobEvent,
  type PendingRun,
  pendingRunOf,
  processOf,
  type State,
  withPendingRun,
} from './state.js';

/** Takes note of an event. Whether that starts or stops anything is up to debounce.ts. */
export function record(spec: ScheduleSpec, state: State, event: JobEvent, now: number): State {
  switch (event.type) {
    case 'begin':
      if (!spec.postpone) return withPendingRun(state, dueNow('start', now, spec.after !== undefined));
      return state.phase.name === 'idle' ? idle(spec, state, now) : state;
    case 'rerun':
      return withPendingRun(state, dueNow('manual', now, false));
    case 'gap':
      if (pendingRunOf(state) || staysUp(spec, state)) return state;
      return withPendingRun(state, dueNow('resume', now, needsConfirmation(spec)));
    case 'change':
    case 'stale':
      return recordChange(spec, state, event);
    case 'upstream':
      return recordUpstream(spec, state, event.health, now);
    case 'freeze':
      return event.isFrozen ? freeze(spec, state, now) : thaw(spec, state);
    case 'caught-up':
      return recordConfirmation(state, event.ticket);
    case 'tool':
      return noteTool(state, event.tool, now);
    case 'cycle-started':
      return beginCycle(state, now);
    case 'up':
      return comeUp(state, event.hasPassed, now);
    case 'exited':
      return { ...state, phase: { name: 'stopping', pending: pendingAfterExit(state, now) } };
    case 'ended':
      return recordEnd(spec, { ...state, hasPassed: event.hasPassed }, event.restMs, now);
    case 'pause':
      return { ...state, paused: event.paused };
    case 'attend':
      return { ...state, isAttended: event.isAttended };
    case 'stop':
    case 'tick':
      return state;
  }
}

function recordChange(spec: ScheduleSpec, state: State, event: ChangeEvent): State {
  const reaction = reactionOf(spec, state);
  if (reaction === 'nothing') return state;
  if (state.isFrozen) return park(state, event);
  if (reaction === 'leave to the tool') return expectCycle(state, event);
  const pending = pendingRunOf(state);
  const quietAt = Math.max(pending?.quietAt ?? -Infinity, event.at + spec.stabilizationMs);
  if (pending?.cause === 'manual' || pending?.quietAt === quietAt) return state;
  const confirmation = needsConfirmation(spec) ? 'needed' : 'given';
  return withPendingRun(state, { cause: 'change', since: pending?.since ?? event.at, quietAt, confirmation });
}

function park(state: State, event: ChangeEvent): State {
  const { parked = event } = state;
  const type = parked.type === 'stale' ? parked.type : event.type;
  return { ...state, parked: { type, at: Math.max(parked.at, event.at) } };
}

/** A job runs again each time that the jobs before it have. */
function recordUpstream(spec: ScheduleSpec, before: State, health: Health, now: number): State {
  const wasGood = isGoodSoFar(before.upstream);
  const state: State = {
    ...before,
    upstream: health,
    hasUpstreamBeenGood: before.hasUpstreamBeenGood === true || health === 'good',
    hasLostUpstream: wasGood && health === 'bad' && !pendingRunOf(before),
  };
  const pending = pendingRunOf(state);
  if (pending?.cause === 'manual') return state;
  // It must first have heard of all that the earlier jobs wrote.
  if (pending) return withPendingRun(state, { ...pending, confirmation: 'needed' });
  const isPostponed = spec.isManual || (spec.postpone && !before.hasUpstreamBeenGood);
  const hasNothingRun = wasGood && isGoodSoFar(health);
  if (isPostponed || hasNothingRun || staysUp(spec, state)) return state;
  return withPendingRun(state, dueNow('order', now, true));
}

/** A question needs a run, even if the first was put off. */
function freeze(spec: ScheduleSpec, state: State, now: number): State {
  const frozen = { ...state, isFrozen: true };
  const hasNeverRun = state.phase.name === 'idle' && state.hasPassed === undefined;
  return hasNeverRun ? withPendingRun(frozen, dueNow('start', now, needsConfirmation(spec))) : frozen;
}

function thaw(spec: ScheduleSpec, state: State): State {
  const thawed = { ...state, isFrozen: false, parked: undefined };
  return state.parked ? recordChange(spec, thawed, state.parked) : thawed;
}

function recordConfirmation(state: State, ticket: number): State {
  const pending = pendingRunOf(state);
  if (pending?.confirmation !== 'asked' || ticket !== state.ticket) return state;
  return withPendingRun(state, { ...pending, confirmation: 'given' });
}

/** A tool that exits will not begin the cycle that a question is waiting for. */
function pendingAfterExit(state: State, now: number): PendingRun | undefined {
  return pendingRunOf(state) ?? (processOf(state)?.needsCycle ? dueNow('change', now, false) : undefined);
}

function recordEnd(spec: ScheduleSpec, state: State, restMs: number, now: number): State {
  const pending = pendingRunOf(state);
  if (!pending) return idle(spec, state, now);
  const quietAt = pending.cause === 'change' ? Math.max(pending.quietAt, now + restMs) : pending.quietAt;
  return { ...state, phase: { name: 'settling', pending: { ...pending, quietAt } } };
}

function dueNow(cause: Cause, now: number, needsToCatchUp: boolean): PendingRun {
  return { cause, since: now, quietAt: now, confirmation: needsToCatchUp ? 'needed' : 'given' };
}

function needsConfirmation({ stabilizationMs, after }: ScheduleSpec): boolean {
  return stabilizationMs > 0 || after !== undefined;
}

function isGoodSoFar(health: Health): boolean {
  return health === 'good' || health === 'unconfirmed';
}
