import type { ScheduleSpec } from '../../options/job-spec.js';
import { FLUSH_MS } from '../../watch/sources/parcel/protocol.js';
import { nextRequestAt, withRequest } from './address.js';
import { advance, mayYetReact, nextSampleAt } from './alive.js';
import { record } from './events.js';
import { groundOf } from './ground.js';
import { reactionOf } from './kind.js';
import { NO_SAMPLE, NO_SIGNS } from './observation.js';
import {
  type Alive,
  aliveIn,
  type Cause,
  type JobEvent,
  type PendingRun,
  pendingRunOf,
  type State,
  type Step,
  type StopReason,
  withPendingRun,
} from './state.js';

/** Decides when a command starts and stops. It takes note of the event, and then does what the phase calls for. */
export function reduce(spec: ScheduleSpec, before: State, event: JobEvent, now: number): Step {
  if (event.type === 'stop' && aliveIn(before)) return stop(before, event.reason ?? 'user');
  const state = record(spec, before, event, now);
  if (state.isOff && aliveIn(state)) return stop(state, 'user');
  const { phase } = state;
  switch (phase.name) {
    case 'idle':
      return whileIdle(spec, state, phase.timerAt, now);
    case 'settling':
      if (!mayRun(state) && phase.pending.cause !== 'manual') return { state };
      return awaitQuiet(spec, state, phase.pending, now) ?? start(spec, state, phase.pending.cause, now);
    case 'running':
    case 'confirming':
    case 'up':
      return whileAlive(spec, advance(spec, state, phase, now), now);
    case 'stopping':
      return { state };
  }
}

function whileIdle(spec: ScheduleSpec, state: State, timerAt: number | undefined, now: number): Step {
  if (!mayRun(state) || state.questions > 0 || timerAt === undefined) return { state };
  return now >= timerAt ? start(spec, state, 'interval', now) : { state, wakeAt: timerAt };
}

function whileAlive(spec: ScheduleSpec, state: State & { phase: Alive }, now: number): Step {
  const step = restartIfDue(spec, state, now);
  if (step.effect?.type === 'stop') return step;
  const timeoutAt = timeoutOf(spec, state);
  if (now >= timeoutAt) return stop(state, 'timeout');
  const sampleAt = nextSampleAt(spec, state, state.phase);
  if (now >= sampleAt && !step.effect) return wakingBy({ ...step, effect: { type: 'sample' } }, timeoutAt);
  const requestAt = mayYetReact(spec, state, state.phase) ? Infinity : nextRequestAt(spec, state.phase);
  const wakeAt = Math.min(timeoutAt, Math.max(Math.min(sampleAt, requestAt), now + 1));
  if (now < requestAt || step.effect) return wakingBy(step, wakeAt);
  return wakingBy({ state: withRequest(state, state.phase, now), effect: { type: 'request', at: now } }, wakeAt);
}

function restartIfDue(spec: ScheduleSpec, state: State, now: number): Step {
  const pending = pendingRunOf(state);
  if (pending?.cause === 'manual') return stop(state, 'restart');
  if (!pending || reactionOf(spec, state) === 'queue a run' || !mayRun(state) || state.isAttended) return { state };
  // The same save may yet make an earlier job run, and a server stays up through that.
  // A tool that was left alone for a save goes on until the saves have settled.
  // A history stays readable until the next can start.
  const mustWait = spec.after !== undefined || pending.cause === 'verdict' || spec.restartPolicy === 'history';
  const waiting = mustWait ? awaitQuiet(spec, state, pending, now) : undefined;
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

function start(spec: ScheduleSpec, before: State, cause: Cause, now: number): Step {
  const seen = { ...NO_SIGNS, ...NO_SAMPLE };
  const phase: Alive = { name: 'running', since: now, startedAt: now, stirredAt: now, loadingSince: now, seen };
  const isPartial = before.isNarrowed === true && before.questions === 0;
  const state = { ...before, phase, isPartial, deferredAt: undefined };
  const wakeAt = Math.min(timeoutOf(spec, state), nextSampleAt(spec, state, phase));
  return wakingBy({ state, effect: { type: 'start', cause } }, wakeAt);
}

function stop(state: State, reason: StopReason): Step {
  const phase = { name: 'stopping', pending: pendingRunOf(state) } as const;
  return { state: { ...state, phase }, effect: { type: 'stop', reason } };
}

/** The limit is on a server's start, each cycle and each request. A command that is judged by its exit must exit within it. */
function timeoutOf(spec: ScheduleSpec, state: State & { phase: Alive }): number {
  const { phase } = state;
  const { timeoutMs = Infinity } = spec;
  const owesFirstVerdict = spec.once && phase.name !== 'up' && phase.loadingSince !== undefined;
  if (groundOf(spec, state) === undefined || owesFirstVerdict) return phase.startedAt + timeoutMs;
  if (phase.name === 'running') return phase.since + timeoutMs;
  const isUnanswered = phase.name === 'confirming' && phase.request?.repliedAt === undefined;
  return isUnanswered ? (phase.request?.at ?? Infinity) + timeoutMs : Infinity;
}

function mayRun({ paused, isOff, upstream }: State): boolean {
  return !paused && !isOff && upstream === 'good';
}

function wakingBy(step: Step, time: number): Step {
  const wakeAt = Math.min(step.wakeAt ?? Infinity, time);
  return wakeAt === Infinity ? step : { ...step, wakeAt };
}
