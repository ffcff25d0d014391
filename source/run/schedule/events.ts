import type { ScheduleSpec } from '../../options/job-spec.js';
import { withReply } from './address.js';
import { upMsOf, withQuestionTimedOut } from './endless.js';
import { reactionOf, staysUp } from './kind.js';
import { withDelegatedSave } from './delegated-saves.js';
import { listens, watches } from './observation.js';
import {
  aliveIn,
  type Cause,
  dueNow,
  type Health,
  idle,
  type JobEvent,
  type PendingRun,
  pendingRunOf,
  type State,
  withLife,
  withPendingRun,
} from './state.js';

/** Takes note of an event. Whether that starts or stops anything is up to debounce.ts. */
export function record(spec: ScheduleSpec, state: State, event: JobEvent, now: number): State {
  switch (event.type) {
    case 'begin':
      return recordBeginning(spec, state, now);
    case 'rerun':
      return recordRerun(state, event.cause, now);
    case 'turn off':
      return { ...withoutPendingRun(state), isOff: true };
    case 'narrow':
      return { ...state, isNarrowed: event.isNarrowed };
    case 'gap':
      return recordGap(spec, state, now);
    case 'change':
      return recordChange(spec, event.save ? withDelegatedSave(state, event.save) : state, event, now);
    case 'upstream':
      return recordUpstream(spec, state, event.health, now);
    case 'downstream':
      return { ...state, hasLaterJobs: event.hasLaterJobs };
    case 'asked':
      return recordQuestion(spec, state, now);
    case 'answered':
      return recordAnswer(spec, state, now);
    case 'timed-out':
      return withQuestionTimedOut(state, event.timeoutMs);
    case 'caught-up':
      return recordConfirmation(state, event.ticket);
    case 'observed':
      return recordObservation(state, event, now);
    case 'replied':
      return withReply(state, event.requestedAt, event.reply, now);
    case 'stirred':
      return withLife(state, { stirredAt: now });
    case 'exited':
      return { ...state, phase: { name: 'stopping', pending: pendingAfterExit(state, now) } };
    case 'ended':
      return recordEnd(spec, state, event, now);
    case 'pause':
      return { ...state, paused: event.paused };
    case 'attend':
      return { ...state, isAttended: event.isAttended };
    case 'stop':
    case 'tick':
      return state;
  }
}

function recordBeginning(spec: ScheduleSpec, state: State, now: number): State {
  if (!spec.postpone) return withPendingRun(state, dueNow('start', now, spec.after !== undefined));
  return state.phase.name === 'idle' ? idle(spec, state, now) : state;
}

/** Without a cause it is by hand, and that also turns on a job that is off. */
function recordRerun(state: State, cause: Cause | undefined, now: number): State {
  if (pendingRunOf(state)?.cause === 'manual') return state;
  if (cause) return withPendingRun(state, dueNow(cause, now, cause === 'missed'));
  return withPendingRun({ ...state, isOff: false }, dueNow('manual', now, false));
}

/** A command that only seems to be a server may be a task in the middle of its work, and a real change restarts it anyway. */
function recordGap(spec: ScheduleSpec, state: State, now: number): State {
  const seemsToServe = spec.restartPolicy === 'if it listens' && reactionOf(spec, state) === 'restart';
  if (pendingRunOf(state) || staysUp(spec, state) || seemsToServe) return state;
  return withPendingRun(state, dueNow('resume', now, needsConfirmation(spec)));
}

function recordObservation(before: State, { seen, isNews }: JobEvent & { type: 'observed' }, now: number): State {
  const hasServed = before.hasServed === true || listens(seen) || watches(seen);
  const state = { ...before, hasServed, longestUpMs: Math.max(before.longestUpMs, upMsOf(seen)) };
  return withLife(state, isNews ? { seen, stirredAt: now } : { seen });
}

function recordChange(
  spec: ScheduleSpec,
  state: State,
  { at, since }: { at: number; since?: number },
  now: number,
): State {
  const reaction = reactionOf(spec, state);
  if (reaction === 'nothing') return state;
  if (state.questions > 0) return { ...state, deferredAt: Math.max(state.deferredAt ?? at, at) };
  if (reaction === 'delegate') return withDelegatedChange(state, at, since ?? at, now);
  const pending = pendingRunOf(state);
  const quietAt = Math.max(pending?.quietAt ?? -Infinity, at + spec.stabilizationMs);
  if (pending?.cause === 'manual' || pending?.quietAt === quietAt) return state;
  const confirmation = needsConfirmation(spec) ? 'needed' : 'given';
  return withPendingRun(state, { cause: 'change', since: pending?.since ?? at, quietAt, confirmation });
}

/** Each question tells of all changes since the start anew, and only a later one can set off a reload. */
function withDelegatedChange(state: State, at: number, since: number, now: number): State {
  const { delegatedAt = -Infinity, loadingSince = since < Infinity ? since : undefined } = aliveIn(state) ?? {};
  const news = at > delegatedAt ? { delegatedAt: at, loadingSince, request: undefined } : {};
  return withLife(state, { ...news, stirredAt: now });
}

/** A job runs again each time that the jobs before it have. */
function recordUpstream(spec: ScheduleSpec, before: State, health: Health, now: number): State {
  const wasGood = isGoodSoFar(before.upstream);
  const hasUpstreamBeenGood = before.hasUpstreamBeenGood === true || health === 'good';
  const state: State = { ...before, upstream: health, hasUpstreamBeenGood };
  const pending = pendingRunOf(state);
  if (pending?.cause === 'manual') return state;
  if (pending) {
    // It must first have heard of all that the earlier jobs wrote.
    const cause = pending.cause === 'outage' ? 'order' : pending.cause;
    return withPendingRun(state, { ...pending, cause, confirmation: 'needed' });
  }
  const isPostponed = spec.isManual || (spec.postpone && !before.hasUpstreamBeenGood);
  const hasNothingRun = wasGood && isGoodSoFar(health);
  if (isPostponed || hasNothingRun) return state;
  // A command that only seems to watch may yet exit, and its exit is then no verdict on what the earlier jobs made.
  if (staysUp(spec, state))
    return reactionOf(spec, state) === 'nothing' ? state : withLife(state, { delegatedAt: now, request: undefined });
  return withPendingRun(state, dueNow(wasGood && health === 'bad' ? 'outage' : 'order', now, true));
}

/** A question needs a run, even if the first was put off, and a new reply from a `ready-url`. */
function recordQuestion(spec: ScheduleSpec, before: State, now: number): State {
  const state = withLife({ ...before, questions: before.questions + 1 }, { request: undefined });
  const hasNeverRun = state.phase.name === 'idle' && state.hasPassed === undefined;
  if (state.isPartial && !pendingRunOf(state)) return withPendingRun(state, dueNow('verdict', now, false));
  return hasNeverRun ? withPendingRun(state, dueNow('start', now, needsConfirmation(spec))) : state;
}

function recordAnswer(spec: ScheduleSpec, before: State, now: number): State {
  const { deferredAt } = before;
  const state = { ...before, questions: before.questions - 1, deferredAt: undefined };
  return deferredAt === undefined ? state : recordChange(spec, state, { at: deferredAt }, now);
}

function recordConfirmation(state: State, ticket: number): State {
  const pending = pendingRunOf(state);
  if (pending?.confirmation !== 'asked' || ticket !== state.ticket) return state;
  return withPendingRun(state, { ...pending, confirmation: 'given' });
}

/** A command that exits was no watcher after all, or has ceased to be one. So the changes that were left to it are due. */
function pendingAfterExit(state: State, now: number): PendingRun | undefined {
  return pendingRunOf(state) ?? (aliveIn(state)?.delegatedAt === undefined ? undefined : dueNow('change', now, false));
}

function recordEnd(spec: ScheduleSpec, before: State, event: JobEvent & { type: 'ended' }, now: number): State {
  const { hasPassed, wasStopped } = event;
  const hasEverPassed = before.hasEverPassed === true || hasPassed;
  const isKnownTask = before.isKnownTask === true || (hasPassed && before.hasServed === true);
  const state = { ...before, hasPassed, wasStopped, hasEverPassed, isKnownTask, hasServed: false };
  const pending = pendingRunOf(state);
  return pending ? { ...state, phase: { name: 'settling', pending } } : idle(spec, state, now);
}

function withoutPendingRun(state: State): State {
  const { phase } = state;
  if (phase.name === 'idle' || phase.name === 'settling') return { ...state, phase: { name: 'idle' } };
  return { ...state, phase: { ...phase, pending: undefined } };
}

function needsConfirmation({ stabilizationMs, after }: ScheduleSpec): boolean {
  return stabilizationMs > 0 || after !== undefined;
}

function isGoodSoFar(health: Health): boolean {
  return health === 'good' || health === 'unconfirmed';
}
