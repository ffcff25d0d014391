import type { ScheduleSpec } from '../../options/job-spec.js';
import { kindOf, staysUp } from './kind.js';
import { type Health, pendingRunOf, processOf, type State } from './state.js';

export function healthOf(spec: ScheduleSpec, state: State): Health {
  const { phase, upstream, hasPassed } = state;
  const pending = pendingRunOf(state);
  if (pending) {
    const isFinishing = state.hasLostUpstream === true && phase.name !== 'settling' && kindOf(spec, state) === 'task';
    return upstream === 'bad' && pending.cause !== 'manual' && !isFinishing ? 'bad' : 'pending';
  }
  if (phase.name === 'running' || phase.name === 'stopping' || hasPassed === undefined) return 'pending';
  if (phase.name === 'up' && phase.needsCycle) return 'pending';
  if (!hasPassed) return 'bad';
  return phase.name === 'up' && phase.expectsCycleUntil !== undefined ? 'unconfirmed' : 'good';
}

/** Whether a question can be answered from it. A tool may hear of one save in two parts, so it is given a moment. */
export function hasVerdict(spec: ScheduleSpec, state: State): boolean {
  return healthOf(spec, state) !== 'pending' && processOf(state)?.expectsCycleUntil === undefined;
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
