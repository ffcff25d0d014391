// The moves between the phases of a command that is alive, and when to sample its processes.

import type { ScheduleSpec } from '../../options/job-spec.js';
import { DATE_SLACK_MS } from '../../watch/change.js';
import { isCycleAfter } from '../reactions.js';
import { awaitsReply } from './address.js';
import { groundOf, isOutdated } from './ground.js';
import { reactionOf } from './kind.js';
import { checkDelegatedSave, PATIENCE_MS, unansweredSave } from './delegated-saves.js';
import {
  hasReadyCheck,
  lastOutcomeOf,
  LONGEST_START_MS,
  outcomeOf,
  portsOfChoice,
  IDLE_AFTER_WORK_MS,
} from './outcome.js';
import { type Alive, dueNow, type Outcome, type PendingRun, type State } from './state.js';

/** A tool that polls may take this long to notice a save. */
const REACTION_MS = 2000;
/** tsc waits 250 ms after each event, so the second part of a save starts another cycle this soon after the first. */
const NEXT_CYCLE_MS = 400;
/** A watcher that reloads in its own process speaks of restarting too, and then no new process comes. */
const LONGEST_STOP_MS = 10_000;

/** Samples fall on multiples of this, so that all jobs share one reading of the process table. */
const SAMPLE_STEP_MS = 250;
const LONGEST_SAMPLE_GAP_MS = { busy: 500, asked: 1000, idle: 5000 };
/** A command that is up is left alone this long after anything last happened. */
const LAST_SAMPLE_MS = 10_000;
/** Samples that take long, as on macOS, come less often. One that was merely held up must not put off the next for long. */
const COSTLY_SAMPLE = { factor: 20, longestGapMs: 2000 };

/** Brings the phase in line with what has been seen. */
export function advance(spec: ScheduleSpec, before: State, last: Alive, now: number): State & { phase: Alive } {
  const outcome = outcomeOf(spec, before, last);
  const portCount = outcome === 'good' ? portsToExpect(spec, before, last) : before.portCount;
  const alive = withQueuedChangeDelegated(spec, { ...before, portCount }, last, now);
  const phase = checkDelegatedSave(spec, before, phaseFor(spec, before, alive, outcome, now), now);
  const state = { ...before, portCount, phase };
  const pending = state.phase.pending ?? restartForVerdict(spec, state, now);
  return { ...state, phase: { ...state.phase, pending } };
}

/** What it says now may be about the files as they were before the last save. */
export function mayYetReact(spec: ScheduleSpec, state: State, alive: Alive): boolean {
  return alive.seen.at < reactsUntil(state, alive) || isStillAtWork(spec, alive) || isStillStopping(spec, state, alive);
}

/** Infinity if no sample is needed. */
export function nextSampleAt(spec: ScheduleSpec, state: State, alive: Alive): number {
  if (spec.isTask) return Infinity;
  const { seen, stirredAt, startedAt } = alive;
  const lastAt = Math.max(seen.at, startedAt);
  const calmMs = lastAt - stirredAt;
  const isAsked = state.questions > 0;
  if (alive.name === 'up' && alive.outcome === 'good' && calmMs > LAST_SAMPLE_MS && !isAsked) return Infinity;
  // A monitor whose last run has passed will most likely end again, and a sample costs more than the rest of a run.
  const isRoutine = spec.intervalMs !== undefined && state.hasPassed === true;
  if (isRoutine && seen.at < startedAt && !isAsked) return startedAt + LONGEST_SAMPLE_GAP_MS.idle;

  const whileIdle = isAsked ? LONGEST_SAMPLE_GAP_MS.asked : LONGEST_SAMPLE_GAP_MS.idle;
  const longestMs = seen.cpuIdleMs === 0 && alive.name !== 'up' ? LONGEST_SAMPLE_GAP_MS.busy : whileIdle;
  const affordableMs = Math.min(seen.costMs * COSTLY_SAMPLE.factor, COSTLY_SAMPLE.longestGapMs);
  const gapMs = Math.max(SAMPLE_STEP_MS / 2, Math.min(calmMs / 2, longestMs), affordableMs);
  const regularAt = Math.ceil((lastAt + gapMs) / SAMPLE_STEP_MS) * SAMPLE_STEP_MS;
  const confirmedAt = alive.name === 'confirming' ? reactsUntil(state, alive) : Infinity;
  const decisiveTimes = [confirmedAt, (unansweredSave(alive)?.at ?? Infinity) + PATIENCE_MS];
  return Math.min(regularAt, ...decisiveTimes.filter((time) => time > seen.at));
}

/**
 * A port that a marked server opens later may be meant to close again. Fewer than before are believed only of a command
 * that rests without an error, or that has come up by its ready line or its address.
 */
function portsToExpect(spec: ScheduleSpec, { portCount }: State, { seen, loadingSince, startedAt }: Alive): number {
  if (spec.isServer && loadingSince === undefined) return portCount;
  const count = portsOfChoice(seen.ports).length;
  const isVouchedFor = loadingSince === startedAt && hasReadyCheck(spec);
  const isFinal = count === 0 || isVouchedFor || (seen.cpuIdleMs > 0 && seen.trouble === undefined);
  return isFinal ? count : Math.max(portCount, count);
}

/** A run that was due before the command was known to watch becomes a change that is left to it. */
function withQueuedChangeDelegated(spec: ScheduleSpec, state: State, alive: Alive, now: number): Alive {
  const isDelegated = alive.pending?.cause === 'change' && reactionOf(spec, state) === 'delegate';
  return isDelegated ? { ...alive, pending: undefined, delegatedAt: now } : alive;
}

function phaseFor(spec: ScheduleSpec, state: State, alive: Alive, outcome: Outcome | undefined, now: number): Alive {
  const { startedAt, pending, seen, stirredAt, delegatedAt, lastSave, loadingSince, request, reply } = alive;
  const life = { startedAt, pending, seen, stirredAt, delegatedAt, lastSave, loadingSince, request, reply };
  if (outcome === undefined) {
    const since = alive.name === 'running' ? alive.since : now;
    return { ...life, name: 'running', since, lastOutcome: lastOutcomeOf(alive) };
  }
  if (mayYetReact(spec, state, alive) || awaitsReply(spec, alive, outcome))
    return { ...life, name: 'confirming', outcome };
  return { ...life, name: 'up', outcome, loadingSince: outcome === 'good' ? undefined : loadingSince };
}

/** Until when it may yet react to a save that was left to it, or follow one cycle with another. */
function reactsUntil({ questions }: State, alive: Alive): number {
  const { seen, delegatedAt = -Infinity } = alive;
  const { cycle, builds } = seen;
  if (!cycle) return delegatedAt + (unansweredSave(alive) ? PATIENCE_MS : REACTION_MS);
  const isUpToDate = cycle.state === 'passed' && builds.every(({ tool }) => tool.readsOnDemand);
  const reactionMs = isUpToDate ? NEXT_CYCLE_MS : REACTION_MS;
  const hasReacted = isCycleAfter(delegatedAt, cycle.startedAt);
  // Saves after a question may keep the cycles coming, so it waits for no more than two that began after its changes.
  const isSecond = questions > 0 && delegatedAt > -Infinity && delegatedAt <= (cycle.previousStartedAt ?? -Infinity);
  const afterCycle = (cycle.endedAt ?? cycle.startedAt) + (isSecond ? 0 : NEXT_CYCLE_MS);
  return hasReacted ? afterCycle : Math.max(afterCycle, delegatedAt + reactionMs);
}

/** Where no line tells of the end of a reload or a build, it has ended when the command has come to rest. */
function isStillAtWork(spec: ScheduleSpec, { name, seen, delegatedAt = -Infinity }: Alive): boolean {
  if (name === 'up') return false;
  const { at, cpuIdleMs, cycle, builds, isToolsOnly } = seen;
  if (!isToolsOnly) return spec.isServer && cpuIdleMs === 0 && at - delegatedAt < LONGEST_START_MS;
  const mayGoOn = cycle?.state === 'passed' && builds.some(({ tool }) => tool.mayGoOn);
  return mayGoOn && cpuIdleMs < IDLE_AFTER_WORK_MS && at - (cycle.endedAt ?? at) < LONGEST_START_MS;
}

/** A watcher that has said "restarting" waits for its old process to end, and meanwhile that rests and answers as before. */
function isStillStopping(
  spec: ScheduleSpec,
  { portCount }: State,
  { name, seen, delegatedAt = Infinity }: Alive,
): boolean {
  const { at, ports, isToolsOnly, spawnedAt, restartAt = -Infinity } = seen;
  if (!spec.isServer || isToolsOnly || name === 'up' || ports.length < Math.max(1, portCount)) return false;
  return restartAt > delegatedAt - DATE_SLACK_MS && spawnedAt < delegatedAt && at - restartAt < LONGEST_STOP_MS;
}

/**
 * The screen goes by a tool's later cycles. Where a verdict is needed of a process that is older than a change, the
 * command is restarted, which is always right. On the fast way, a cycle may yet come that has seen the change.
 */
function restartForVerdict(spec: ScheduleSpec, state: State & { phase: Alive }, now: number): PendingRun | undefined {
  const { name, seen, delegatedAt = now } = state.phase;
  if (groundOf(spec, state) === undefined || !isOutdated(spec, state)) return undefined;
  if (seen.hasFastWay && name !== 'up') return undefined;
  if (state.questions > 0) return dueNow('verdict', now, false);
  const isNeeded = state.hasLaterJobs === true || seen.cycle?.state === 'doubtful';
  return isNeeded ? { ...dueNow('verdict', now, true), quietAt: delegatedAt + spec.stabilizationMs } : undefined;
}
