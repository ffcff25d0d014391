import type { ScheduleSpec } from '../../options/job-spec.js';
import { FLUSH_MS } from '../../watch/sources/parcel/protocol.js';
import {
  type Cause,
  type Effect,
  type Event,
  type Owed,
  owedRun,
  type State,
  type Step,
  type StopReason,
} from './state.js';

/** Every rule about when a command runs. */
export function reduce(spec: ScheduleSpec, state: State, event: Event, now: number): Step {
  if (event.type === 'stop' && state.phase.name === 'running') return stop(state, 'user');
  return act(spec, record(spec, state, event, now), now);
}

function record(spec: ScheduleSpec, state: State, event: Event, now: number): State {
  const { phase } = state;
  const owed = owedRun(state);
  const atOnce = (cause: Cause): Owed => ({ cause, since: now, quietAt: now, confirmation: 'given' });
  // A job that comes after others must first have heard of all that they wrote, and that they are owed.
  const confirmation = spec.stabilizationMs > 0 || spec.after ? 'needed' : 'given';
  switch (event.type) {
    case 'begin':
      if (!spec.postpone) return owe(state, spec.after ? { ...atOnce('start'), confirmation } : atOnce('start'));
      return phase.name === 'idle' ? idle(spec, state, now) : state;
    case 'rerun':
      return owe(state, atOnce('manual'));
    case 'gap':
      return owed ? state : owe(state, { ...atOnce('resume'), confirmation });
    case 'change': {
      if (state.isFrozen) return { ...state, parkedAt: Math.max(state.parkedAt ?? -Infinity, event.at) };
      const quietAt = Math.max(owed?.quietAt ?? -Infinity, event.at + spec.stabilizationMs);
      if (owed?.cause === 'manual' || owed?.quietAt === quietAt) return state;
      return owe(state, { cause: 'change', since: owed?.since ?? event.at, quietAt, confirmation });
    }
    case 'upstream': {
      const told = {
        ...state,
        upstream: event.standing,
        hasBeenCleared: state.hasBeenCleared === true || event.standing === 'good',
      };
      if (owed?.cause === 'manual' || (spec.postpone && !state.hasBeenCleared && !owed)) return told;
      return owe(told, { ...(owed ?? atOnce('order')), confirmation });
    }
    case 'freeze': {
      const told = { ...state, isFrozen: event.isFrozen, parkedAt: event.isFrozen ? state.parkedAt : undefined };
      // A question needs a run, even if the first was put off.
      if (event.isFrozen)
        return phase.name === 'idle' && state.hasPassed === undefined
          ? owe(told, { ...atOnce('start'), confirmation })
          : told;
      return state.parkedAt === undefined ? told : record(spec, told, { type: 'change', at: state.parkedAt }, now);
    }
    case 'caught-up':
      if (owed?.confirmation !== 'asked' || event.ticket !== state.ticket) return state;
      return owe(state, { ...owed, confirmation: 'given' });
    case 'up':
      return phase.name === 'running' ? { ...state, phase: { ...phase, isUp: true } } : state;
    case 'exited':
      return { ...state, phase: { name: 'stopping', owed } };
    case 'ended': {
      const told = { ...state, hasPassed: event.hasPassed };
      if (!owed) return idle(spec, told, now);
      const quietAt = Math.max(owed.quietAt, now + event.restMs);
      return { ...told, phase: { name: 'settling', owed: owed.cause === 'change' ? { ...owed, quietAt } : owed } };
    }
    case 'pause':
      return { ...state, paused: event.paused };
    case 'attend':
      return { ...state, isAttended: event.isAttended };
    case 'stop':
    case 'tick':
      return state;
  }
}

function act(spec: ScheduleSpec, state: State, now: number): Step {
  const { phase } = state;
  const mayRun = !state.paused && state.upstream === 'good';
  switch (phase.name) {
    case 'idle':
      if (!mayRun || state.isFrozen || phase.timerAt === undefined) return { state };
      return now >= phase.timerAt ? start(spec, state, 'interval', now) : { state, wakeAt: phase.timerAt };
    case 'settling':
      if (!mayRun && phase.owed.cause !== 'manual') return { state };
      return settle(spec, state, phase.owed, now) ?? start(spec, state, phase.owed.cause, now);
    case 'running': {
      const { owed, startedAt, isUp } = phase;
      const restarts = owed !== undefined && spec.restart && mayRun && !state.isAttended;
      if (owed?.cause === 'manual' || (restarts && !spec.after)) return stop(state, 'restart');
      const timeoutAt = isUp ? Infinity : startedAt + (spec.timeoutMs ?? Infinity);
      if (now >= timeoutAt) return stop(state, 'timeout');
      // The same save may yet make an earlier job run, and a server stays up through that.
      const step = restarts ? (settle(spec, state, owed, now) ?? stop(state, 'restart')) : { state };
      const wakeAt = Math.min(step.wakeAt ?? Infinity, timeoutAt);
      return step.effect?.type === 'stop' || wakeAt === Infinity ? step : { ...step, wakeAt };
    }
    case 'stopping':
      return { state };
  }
}

/** Undefined once there is nothing more to wait for. */
function settle(spec: ScheduleSpec, state: State, owed: Owed, now: number): Step | undefined {
  const latest = owed.since + (spec.maxWaitMs ?? Infinity);
  const isConfirmed = owed.confirmation === 'given';
  if ((now >= latest && (isConfirmed || !spec.after)) || (now >= owed.quietAt && isConfirmed)) return undefined;
  if (isConfirmed) return { state, wakeAt: Math.min(latest, owed.quietAt) };
  const bound = latest > now && latest < Infinity ? latest : undefined;
  if (owed.confirmation === 'asked') return { state, wakeAt: bound };
  // Asking as much ahead as the answer takes costs no time.
  const askAt = Math.min(latest, owed.quietAt - FLUSH_MS);
  if (now < askAt) return { state, wakeAt: askAt };
  const ticket = state.ticket + 1;
  const effect: Effect = { type: 'catch-up', ticket };
  return { state: owe({ ...state, ticket }, { ...owed, confirmation: 'asked' }), effect, wakeAt: bound };
}

function start(spec: ScheduleSpec, state: State, cause: Cause, now: number): Step {
  return {
    state: { ...state, phase: { name: 'running', startedAt: now }, parkedAt: undefined },
    effect: { type: 'start', cause },
    wakeAt: spec.timeoutMs === undefined ? undefined : now + spec.timeoutMs,
  };
}

function stop(state: State, reason: StopReason): Step {
  return { state: { ...state, phase: { name: 'stopping', owed: owedRun(state) } }, effect: { type: 'stop', reason } };
}

function idle(spec: ScheduleSpec, state: State, now: number): State {
  const timerAt = spec.intervalMs === undefined ? undefined : now + spec.intervalMs;
  return { ...state, phase: { name: 'idle', timerAt } };
}

function owe(state: State, owed: Owed): State {
  const { phase } = state;
  return { ...state, phase: phase.name === 'idle' ? { name: 'settling', owed } : { ...phase, owed } };
}
