// The moves between the phases of a command that is alive, and when to look at its processes.

import type { ScheduleSpec } from '../../options/job-spec.js';
import { DATE_SLACK_MS } from '../../watch/change.js';
import { reactionOf } from './kind.js';
import { lastOutcomeOf, LONGEST_START_MS, outcomeOf } from './outcome.js';
import { type Alive, dueNow, type Outcome, type State } from './state.js';

/** A tool that polls may take this long to notice a save. */
const REACTION_MS = 2000;
/** tsc waits 250 ms after each event, so the second part of a save starts another cycle this soon after the first. */
const NEXT_CYCLE_MS = 400;

/** Looks fall on multiples of this, so that all jobs share one reading of the process table. */
const LOOK_STEP_MS = 250;
const LONGEST_LOOK_GAP_MS = { busy: 500, asked: 1000, resting: 5000 };
/** A command that is up is left alone this long after anything last happened. */
const LAST_LOOK_MS = 10_000;
/** Looks that take long, as on macOS, come less often. One that was merely held up must not put off the next for long. */
const COSTLY_LOOK = { factor: 20, longestGapMs: 2000 };

/** Brings the phase in line with what has been seen. */
export function advance(spec: ScheduleSpec, before: State, last: Alive, now: number): State & { phase: Alive } {
  const outcome = outcomeOf(spec, before, last);
  const portCount = outcome === 'good' ? portsToExpect(before, last) : before.portCount;
  const state = { ...before, portCount };
  const alive = withQueuedChangeLeft(spec, state, last, now);
  const phase = phaseFor(spec, state, alive, outcome, now);
  const pending = phase.pending ?? (needsRestart(spec, state, phase) ? dueNow('verdict', now, false) : undefined);
  return { ...state, phase: { ...phase, pending } };
}

/** Infinity if no look is needed. */
export function nextLookAt(spec: ScheduleSpec, state: State, alive: Alive): number {
  if (spec.isTask) return Infinity;
  const { seen, stirredAt, startedAt } = alive;
  const lastAt = Math.max(seen.at, startedAt);
  const calmMs = lastAt - stirredAt;
  const isAsked = state.questions > 0;
  if (alive.name === 'up' && alive.outcome === 'good' && calmMs > LAST_LOOK_MS && !isAsked) return Infinity;

  const whileResting = isAsked ? LONGEST_LOOK_GAP_MS.asked : LONGEST_LOOK_GAP_MS.resting;
  const longestMs = seen.restMs === 0 && alive.name !== 'up' ? LONGEST_LOOK_GAP_MS.busy : whileResting;
  const affordableMs = Math.min(seen.costMs * COSTLY_LOOK.factor, COSTLY_LOOK.longestGapMs);
  const gapMs = Math.max(LOOK_STEP_MS / 2, Math.min(calmMs / 2, longestMs), affordableMs);
  const regularAt = Math.ceil((lastAt + gapMs) / LOOK_STEP_MS) * LOOK_STEP_MS;
  const decisiveAt = alive.name === 'confirming' ? reactsUntil(state, alive) : Infinity;
  return decisiveAt > seen.at ? Math.min(regularAt, decisiveAt) : regularAt;
}

/** Fewer than before are believed only of a command that rests without an error. */
function portsToExpect({ portCount }: State, { seen: { ports, restMs, trouble } }: Alive): number {
  const isFinal = ports.length === 0 || (restMs > 0 && trouble === undefined);
  return isFinal ? ports.length : Math.max(portCount, ports.length);
}

/** A run that was due before the command was known to watch becomes a change that is left to it. */
function withQueuedChangeLeft(spec: ScheduleSpec, state: State, alive: Alive, now: number): Alive {
  const isLeft = alive.pending?.cause === 'change' && reactionOf(spec, state) === 'leave to it';
  return isLeft ? { ...alive, pending: undefined, leftAt: now } : alive;
}

function phaseFor(spec: ScheduleSpec, state: State, alive: Alive, outcome: Outcome | undefined, now: number): Alive {
  const { startedAt, pending, seen, stirredAt, leftAt } = alive;
  const life = { startedAt, pending, seen, stirredAt, leftAt };
  if (outcome === undefined) {
    const since = alive.name === 'running' ? alive.since : now;
    return { ...life, name: 'running', since, lastOutcome: lastOutcomeOf(alive) };
  }
  const mayReact = seen.at < reactsUntil(state, alive) || (spec.isServer && isReloading(alive));
  return mayReact ? { ...life, name: 'confirming', outcome } : { ...life, name: 'up', outcome };
}

/** Until when it may yet react to a save that was left to it, or follow one cycle with another. */
function reactsUntil({ questions }: State, { seen: { cycle, builds }, leftAt = -Infinity }: Alive): number {
  if (!cycle) return leftAt + REACTION_MS;
  const isUpToDate = cycle.state === 'passed' && builds.every(({ tool }) => tool.readsOnDemand);
  const reactionMs = isUpToDate ? NEXT_CYCLE_MS : REACTION_MS;
  const hasReacted = leftAt <= cycle.startedAt + DATE_SLACK_MS;
  // Saves after a question may keep the cycles coming, so it waits for no more than two that began after its changes.
  const isSecond = questions > 0 && cycle.previousStartedAt !== undefined && leftAt <= cycle.previousStartedAt;
  const afterCycle = (cycle.endedAt ?? cycle.startedAt) + (isSecond ? 0 : NEXT_CYCLE_MS);
  return hasReacted ? afterCycle : Math.max(afterCycle, leftAt + reactionMs);
}

/** A server that tells of no cycles has finished reloading when it has come to rest. */
function isReloading({ name, seen, leftAt = -Infinity }: Alive): boolean {
  return name !== 'up' && !seen.isToolsOnly && seen.restMs === 0 && seen.at - leftAt < LONGEST_START_MS;
}

/**
 * trackit cannot tell a save that a tool has missed from one that does not concern it. The screen leaves both alone.
 * Where a verdict is needed and the cycles do not cover a save, the command is restarted, which is always right.
 */
function needsRestart(spec: ScheduleSpec, state: State, { name, seen, leftAt = -Infinity }: Alive): boolean {
  if (name !== 'up' || !seen.isToolsOnly || spec.restartPolicy === 'lasting server') return false;
  const isVerdictNeeded = state.questions > 0 || state.hasLaterJobs === true || seen.cycle?.state === 'doubtful';
  return isVerdictNeeded && (seen.uncoveredSince ?? Infinity) <= leftAt;
}
