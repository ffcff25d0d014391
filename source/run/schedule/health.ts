import type { ScheduleSpec } from '../../options/job-spec.js';
import { groundOf, isOutdated } from './ground.js';
import { staysUp } from './kind.js';
import { type Health, pendingRunOf, type State } from './state.js';

export function healthOf(spec: ScheduleSpec, state: State): Health {
  const { phase, upstream, hasPassed } = state;
  const pending = pendingRunOf(state);
  if (state.isOff) return 'bad';
  if (pending) {
    const isFinishing = pending.cause === 'outage' && phase.name !== 'settling' && !spec.isServer;
    return upstream === 'bad' && pending.cause !== 'manual' && !isFinishing ? 'bad' : 'pending';
  }
  if (state.isPartial || groundOf(spec, state) === undefined || isOutdated(spec, state)) return 'pending';
  switch (phase.name) {
    case 'confirming':
      return phase.outcome === 'good' ? 'unconfirmed' : 'bad';
    case 'up':
      return phase.outcome === 'good' ? 'good' : 'bad';
    case 'idle':
      if (hasPassed === undefined) return 'pending';
      return hasPassed ? 'good' : 'bad';
    default:
      return 'pending';
  }
}

/** Whether a question can be answered from it. */
export function hasVerdict(spec: ScheduleSpec, state: State): boolean {
  return healthOf(spec, state) !== 'pending' && state.phase.name !== 'confirming';
}

/** What the jobs after it go by. Where it does not run again itself, it passes on the news of the jobs before it. */
export function healthForLaterJobs(spec: ScheduleSpec, state: State): Health {
  const own = healthOf(spec, state);
  const passesOn = staysUp(spec, state) || state.upstream === 'unconfirmed';
  return passesOn ? worstOf([own, state.upstream]) : own;
}

export function worstOf(healths: readonly Health[]): Health {
  const worstFirst = ['bad', 'pending', 'unconfirmed'] as const;
  return worstFirst.find((health) => healths.includes(health)) ?? 'good';
}
