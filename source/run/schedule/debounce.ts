import type { ScheduleSpec } from '../../options/job-spec.js';
import { FLUSH_MS } from '../../watch/sources/parcel/protocol.js';

export type Cause = 'start' | 'change' | 'manual' | 'interval' | 'resume';
export type StopReason = 'restart' | 'timeout' | 'user';

/** A run that is owed. */
export interface Owed {
  readonly cause: Cause;
  /** When the first change that it answers happened. */
  readonly since: number;
  /** When the quiet period ends. */
  readonly quietAt: number;
  /** Events arrive late, so quiet counts only once the watcher has confirmed that it holds none back. */
  readonly confirmation: 'needed' | 'asked' | 'given';
}

export type Phase =
  | { readonly name: 'idle'; readonly timerAt?: number }
  | { readonly name: 'settling'; readonly owed: Owed }
  | { readonly name: 'running'; readonly startedAt: number; readonly owed?: Owed }
  | { readonly name: 'stopping'; readonly owed?: Owed };

export interface State {
  readonly phase: Phase;
  readonly paused: boolean;
  /** The user is typing to the run, so no change stops it. */
  readonly isAttended?: boolean;
  /** Numbers the requests to catch up, so that the answer to an old one is not taken for the newest. */
  readonly ticket: number;
}

export type Event =
  | { readonly type: 'begin' }
  | { readonly type: 'change'; readonly at: number }
  | { readonly type: 'gap' }
  | { readonly type: 'rerun' }
  | { readonly type: 'stop' }
  | { readonly type: 'pause'; readonly paused: boolean }
  | { readonly type: 'attend'; readonly isAttended: boolean }
  | { readonly type: 'caught-up'; readonly ticket: number }
  | { readonly type: 'exited' }
  | { readonly type: 'ended'; readonly restMs: number }
  | { readonly type: 'tick' };

export type Effect =
  | { readonly type: 'start'; readonly cause: Cause }
  | { readonly type: 'stop'; readonly reason: StopReason }
  | { readonly type: 'catch-up'; readonly ticket: number };

export interface Step {
  readonly state: State;
  readonly effect?: Effect;
  /** When a `tick` is next needed. */
  readonly wakeAt?: number;
}

export const INITIAL_STATE: State = { phase: { name: 'idle' }, paused: false, ticket: 0 };

/** Every rule about when a command runs. */
export function reduce(spec: ScheduleSpec, state: State, event: Event, now: number): Step {
  if (event.type === 'stop' && state.phase.name === 'running') return stop(state, 'user');
  return act(spec, record(spec, state, event, now), now);
}

export function owedRun({ phase }: State): Owed | undefined {
  return phase.name === 'idle' ? undefined : phase.owed;
}

function record(spec: ScheduleSpec, state: State, event: Event, now: number): State {
  const owed = owedRun(state);
  const atOnce = (cause: Cause): Owed => ({ cause, since: now, quietAt: now, confirmation: 'given' });
  const confirmation = spec.stabilizationMs > 0 ? 'needed' : 'given';
  switch (event.type) {
    case 'begin':
      if (!spec.postpone) return owe(state, atOnce('start'));
      return state.phase.name === 'idle' ? idle(spec, state, now) : state;
    case 'rerun':
      return owe(state, atOnce('manual'));
    case 'gap':
      return owed ? state : owe(state, { ...atOnce('resume'), confirmation });
    case 'change': {
      const quietAt = Math.max(owed?.quietAt ?? -Infinity, event.at + spec.stabilizationMs);
      if (owed?.cause === 'manual' || owed?.quietAt === quietAt) return state;
      return owe(state, { cause: 'change', since: owed?.since ?? event.at, quietAt, confirmation });
    }
    case 'caught-up':
      if (owed?.confirmation !== 'asked' || event.ticket !== state.ticket) return state;
      return owe(state, { ...owed, confirmation: 'given' });
    case 'exited':
      return { ...state, phase: { name: 'stopping', owed } };
    case 'ended': {
      if (!owed) return idle(spec, state, now);
      const quietAt = Math.max(owed.quietAt, now + event.restMs);
      return { ...state, phase: { name: 'settling', owed: owed.cause === 'change' ? { ...owed, quietAt } : owed } };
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
  const { phase, paused } = state;
  switch (phase.name) {
    case 'idle':
      if (paused || phase.timerAt === undefined) return { state };
      return now >= phase.timerAt ? start(spec, state, 'interval', now) : { state, wakeAt: phase.timerAt };
    case 'settling':
      return paused && phase.owed.cause !== 'manual' ? { state } : settle(spec, state, phase.owed, now);
    case 'running': {
      if (phase.owed?.cause === 'manual' || (phase.owed && spec.restart && !paused && !state.isAttended))
        return stop(state, 'restart');
      if (spec.timeoutMs === undefined) return { state };
      const wakeAt = phase.startedAt + spec.timeoutMs;
      return now >= wakeAt ? stop(state, 'timeout') : { state, wakeAt };
    }
    case 'stopping':
      return { state };
  }
}

function settle(spec: ScheduleSpec, state: State, owed: Owed, now: number): Step {
  const latest = owed.since + (spec.maxWaitMs ?? Infinity);
  if (now >= latest || (now >= owed.quietAt && owed.confirmation === 'given')) {
    return start(spec, state, owed.cause, now);
  }
  if (owed.confirmation === 'given') return { state, wakeAt: Math.min(latest, owed.quietAt) };
  const bound = latest < Infinity ? latest : undefined;
  if (owed.confirmation === 'asked') return { state, wakeAt: bound };
  // Asking as much ahead as the answer takes costs no time.
  const askAt = owed.quietAt - FLUSH_MS;
  if (now < askAt) return { state, wakeAt: Math.min(latest, askAt) };
  const ticket = state.ticket + 1;
  const asked = owe({ ...state, ticket }, { ...owed, confirmation: 'asked' });
  return { state: asked, effect: { type: 'catch-up', ticket }, wakeAt: bound };
}

function start(spec: ScheduleSpec, state: State, cause: Cause, now: number): Step {
  return {
    state: { ...state, phase: { name: 'running', startedAt: now } },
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
