import type { ScheduleSpec } from '../../options/job-spec.js';

export type Cause = 'start' | 'change' | 'manual' | 'interval' | 'resume' | 'order';
export type StopReason = 'restart' | 'timeout' | 'user';

/** On the files as they are now, a job has passed or is up, has yet to say, or has failed or cannot run. */
export type Standing = 'good' | 'pending' | 'bad';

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
  | { readonly name: 'running'; readonly startedAt: number; readonly isUp?: boolean; readonly owed?: Owed }
  | { readonly name: 'stopping'; readonly owed?: Owed };

export interface State {
  readonly phase: Phase;
  readonly paused: boolean;
  /** Numbers the requests to catch up, so that the answer to an old one is not taken for the newest. */
  readonly ticket: number;
  /** Of the last run. */
  readonly hasPassed?: boolean;
  /** Of the jobs that it comes after, taken together, and whether that has ever been good. */
  readonly upstream: Standing;
  readonly hasBeenCleared?: boolean;
  /** The user is typing to the run, so no change stops it. */
  readonly isAttended?: boolean;
  /** A question awaits its verdict. Later changes are parked, or they could put that off for ever. */
  readonly isFrozen?: boolean;
  readonly parkedAt?: number;
}

export type Event =
  | { readonly type: 'begin' | 'gap' | 'rerun' | 'stop' | 'up' | 'exited' | 'tick' }
  | { readonly type: 'change'; readonly at: number }
  | { readonly type: 'upstream'; readonly standing: Standing }
  | { readonly type: 'pause'; readonly paused: boolean }
  | { readonly type: 'attend'; readonly isAttended: boolean }
  | { readonly type: 'freeze'; readonly isFrozen: boolean }
  | { readonly type: 'caught-up'; readonly ticket: number }
  | { readonly type: 'ended'; readonly restMs: number; readonly hasPassed: boolean };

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

export function initialState({ after }: ScheduleSpec): State {
  return { phase: { name: 'idle' }, paused: false, ticket: 0, upstream: after ? 'pending' : 'good' };
}

export function owedRun({ phase }: State): Owed | undefined {
  return phase.name === 'idle' ? undefined : phase.owed;
}

export function standingOf(state: State): Standing {
  const { phase, upstream, hasPassed } = state;
  const owed = owedRun(state);
  if (owed) return upstream === 'bad' && owed.cause !== 'manual' ? 'bad' : 'pending';
  if (phase.name === 'running' && phase.isUp) return 'good';
  if (phase.name !== 'idle' || hasPassed === undefined) return 'pending';
  return hasPassed ? 'good' : 'bad';
}

export function combineStandings(standings: readonly Standing[]): Standing {
  return standings.includes('bad') ? 'bad' : standings.includes('pending') ? 'pending' : 'good';
}
