import type { ScheduleSpec } from '../../options/job-spec.js';
import { FLUSH_MS } from '../../watch/sources/parcel/protocol.js';
import { comeUp, giveUpOnCycle } from './cycles.js';
import { record } from './events.js';
import { reactionOf } from './kind.js';
import {
  type Cause,
  type JobEvent,
  type PendingRun,
  pendingRunOf,
  type Process,
  processOf,
  type State,
  type Step,
  type StopReason,
  withPendingRun,
} from './state.js';

/** A server without a ready line is up once it has stayed alive this long. */
const SERVER_START_MS = 1000;

/** Decides when a command starts and stops. It takes note of the event, and then does what the phase calls for. */
export function reduce(spec: ScheduleSpec, before: State, event: JobEvent, now: number): Step {
  if (event.type === 'stop' && processOf(before)) return stop(before, event.reason ?? 'user');
  const state = record(spec, before, event, now);
  const { phase } = state;
  switch (phase.name) {
    case 'idle':
      return whileIdle(spec, state, phase.timerAt, now);
    case 'settling':
      if (!mayRun(state) && phase.pending.cause !== 'manual') return { state };
      return awaitQuiet(spec, state, phase.pending, now) ?? start(spec, state, phase.pending.cause, now);
    case 'running':
      return whileRunning(spec, state, phase, now);
    case 'up':
      return whileUp(spec, state, phase, now);
    case 'stopping':
      return { state };
  }
}

function whileIdle(spec: ScheduleSpec, state: State, timerAt: number | undefined, now: number): Step {
  if (!mayRun(state) || state.isFrozen || timerAt === undefined) return { state };
  return now >= timerAt ? start(spec, state, 'interval', now) : { state, wakeAt: timerAt };
}

function whileRunning(spec: ScheduleSpec, state: State, process: Process, now: number): Step {
  const step = restartIfDue(spec, state, now);
  if (step.effect?.type === 'stop') return step;
  const { timeoutAt, upAt } = deadlinesOf(spec, process);
  if (now >= timeoutAt) return stop(state, 'timeout');
  if (now >= upAt && !step.effect) return { ...step, state: comeUp(state, true, now), effect: { type: 'came-up' } };
  return wakingBy(step, Math.min(timeoutAt, Math.max(upAt, now + 1)));
}

function whileUp(spec: ScheduleSpec, state: State, { expectsCycleUntil = Infinity }: Process, now: number): Step {
  if (now >= expectsCycleUntil) return restartIfDue(spec, giveUpOnCycle(state, now), now);
  const step = restartIfDue(spec, state, now);
  return step.effect?.type === 'stop' ? step : wakingBy(step, expectsCycleUntil);
}

function restartIfDue(spec: ScheduleSpec, state: State, now: number): Step {
  const pending = pendingRunOf(state);
  if (pending?.cause === 'manual') return stop(state, 'restart');
  if (!pending || reactionOf(spec, state) === 'queue a run' || !mayRun(state) || state.isAttended) return { state };
  // The same save may yet make an earlier job run, and a server stays up through that.
  const waiting = spec.after ? awaitQuiet(spec, state, pending, now) : undefined;
  return waiting ?? stop(state, 'restart');
}

/** Undefined once there is nothing more to wait for. */
function awaitQuiet(spec: ScheduleSpec, state: State, pending: PendingRun, now: number): Step | undefined {
  const latest = pending.since + (spec.maxWaitMs ?? Infinity);
  if (pending.confirmation === 'given') {
    const dueAt = Math.min(latest, pending.quietAt);
    return now >= dueAt ? undefined : { state, wakeAt: dueAt };
  }
  // `--max-wait` does not wait for the watcher, except where that could break the order of the jobs.
  if (now >= latest && !spec.after) return undefined;
  const bound = latest > now ? latest : Infinity;
  if (pending.confirmation === 'asked') return wakingBy({ state }, bound);
  // Asking as much ahead as the answer takes costs no time.
  const askAt = Math.min(latest, pending.quietAt - FLUSH_MS);
  if (now < askAt) return { state, wakeAt: askAt };
  const ticket = state.ticket + 1;
  const asked = withPendingRun({ ...state, ticket }, { ...pending, confirmation: 'asked' });
  return wakingBy({ state: asked, effect: { type: 'catch-up', ticket } }, bound);
}

function start(spec: ScheduleSpec, state: State, cause: Cause, now: number): Step {
  const phase = { name: 'running', startedAt: now } as const;
  const { timeoutAt, upAt } = deadlinesOf(spec, phase);
  const started = { ...state, phase, parked: undefined, hasLostUpstream: false };
  return wakingBy({ state: started, effect: { type: 'start', cause } }, Math.min(timeoutAt, upAt));
}

function stop(state: State, reason: StopReason): Step {
  const phase = { name: 'stopping', pending: pendingRunOf(state) } as const;
  return { state: { ...state, phase }, effect: { type: 'stop', reason } };
}

function deadlinesOf(spec: ScheduleSpec, { startedAt, tool }: Process): { timeoutAt: number; upAt: number } {
  const isUpByTime = spec.isServer && spec.ready === undefined && !tool;
  return {
    timeoutAt: startedAt + (spec.timeoutMs ?? Infinity),
    upAt: isUpByTime ? startedAt + SERVER_START_MS : Infinity,
  };
}

function mayRun({ paused, upstream }: State): boolean {
  return !paused && upstream === 'good';
}

function wakingBy(step: Step, time: number): Step {
  const wakeAt = Math.min(step.wakeAt ?? Infinity, time);
  return wakeAt === Infinity ? step : { ...step, wakeAt };
}
