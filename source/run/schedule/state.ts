// A job's life. `pending` is a run that is due, which any phase but `idle` can carry.
//
//           a change, a timer, an earlier job, a key, a question
//     idle ──────────────────────────────────────────────────────▶ settling ◀─────────┐
//      ▲                                                              │ quiet, and    │ a run
//      │   ┌─ alive ──────────────────────────────────────────────────┼─ earlier jobs │ is due
//      │   │                    a cycle or a reload begins            ▼  are good  │  │
//      │   │     ┌───────────────────────┬───────────────────────▶ running         │  │
//      │   │     │    a sample agrees    │      a cycle ends          │            │  │
//      │   │    up ◀──────────────── confirming ◀─────────────────────┤            │  │
//      │   │     │ ────────────────▶            a server is up,       │            │  │
//      │   │     ▲ a save is left to it         or has crashed        │            │  │
//      │   │     └────────────────────────────────────────────────────┘            │  │
//      │   └───────────────────────────────┬───────────────────────────────────────┘  │
//      │ no run is due                     ▼ it exits or is stopped                   │
//      └─────────────────────────────── stopping ─────────────────────────────────────┘
//
// A task stays `running` until it exits. In `confirming` a command has an outcome, but may be about to react to a save,
// or its `ready-url` has yet to reply.

import type { ScheduleSpec } from '../../options/job-spec.js';
import type { Observation } from './observation.js';

/**
 * With `outage`, a server that the job comes after has died under its last run, whose output is still worth having.
 * With `verdict`, one is needed, and the process is older than a change. With `missed`, it cannot have taken a save up.
 */
export type Cause = 'start' | 'change' | 'manual' | 'interval' | 'resume' | 'order' | 'outage' | 'verdict' | 'missed';
export type StopReason = 'restart' | 'timeout' | 'user';

/** How a command that is alive is doing. It is `silent` if a cycle has begun, and its end was never told. */
export type Outcome = 'good' | 'failed' | 'silent';

/**
 * What the jobs after a job go by, as derived from its phase. It is `good` if it has passed or is up, and `bad` if it
 * has failed or cannot run. It is `unconfirmed` if it was good, but may be about to react to a save.
 */
export type Health = 'good' | 'unconfirmed' | 'pending' | 'bad';

export interface PendingRun {
  readonly cause: Cause;
  /** When the first change that it answers happened. */
  readonly since: number;
  /** When the quiet period ends. */
  readonly quietAt: number;
  /** Events arrive late, so quiet counts only once the watcher has confirmed that it holds none back. */
  readonly confirmation: 'needed' | 'asked' | 'given';
}

/** The save of a file that a running program may have loaded. */
export interface Save {
  readonly relativePath: string;
  readonly at: number;
  /** It is `.env` or a manifest. */
  readonly isSetUp: boolean;
}

/**
 * What a `ready-url` has said. It is `down` without a connection, `silent` without an answer, and `starting` with a
 * status that means "not yet". An error is `bad so far` until the server has given it at rest.
 */
export interface Reply {
  readonly state: 'good' | 'bad' | 'bad so far' | 'starting' | 'silent' | 'down';
  /** As in `500 from http://localhost:3000/`. */
  readonly text: string;
}

/** What all phases have in which the command is alive. */
export interface Life {
  readonly startedAt: number;
  readonly pending?: PendingRun;
  readonly seen: Observation;
  /** When something last happened that calls for more samples of its processes. */
  readonly stirredAt: number;
  /** The date of the last change that was left to the command to pick up. */
  readonly delegatedAt?: number;
  /** The last save that was left to it. */
  readonly lastSave?: Save;
  /** It has not been up and good since this date, which is that of its start or of a save that was left to it. */
  readonly loadingSince?: number;
  /** The last request to its `ready-url`, unless a new one is due. With `isFinal`, an error in reply fails the job. */
  readonly request?: { readonly at: number; readonly isFinal: boolean; readonly repliedAt?: number };
  /** The last reply, which may be to an earlier request. */
  readonly reply?: Reply;
}

export type Alive = Life &
  (
    | { readonly name: 'running'; readonly since: number; readonly lastOutcome?: Outcome }
    | { readonly name: 'confirming'; readonly outcome: Outcome }
    | { readonly name: 'up'; readonly outcome: Outcome }
  );

export type Phase =
  | { readonly name: 'idle'; readonly timerAt?: number }
  | { readonly name: 'settling'; readonly pending: PendingRun }
  | Alive
  | { readonly name: 'stopping'; readonly pending?: PendingRun };

export interface State {
  readonly phase: Phase;
  readonly paused: boolean;
  /** The user has stopped it, and only they start it again. */
  readonly isOff?: boolean;
  /** The user has added arguments to the command. A run that a question waits for goes without them. */
  readonly isNarrowed?: boolean;
  /** The last run to start had such arguments, and so says nothing about the whole command. */
  readonly isPartial?: boolean;
  /** Numbers the requests to catch up, so that the answer to an old one is not taken for the newest. */
  readonly ticket: number;
  /** Of the last run that has ended. */
  readonly hasPassed?: boolean;
  /** That run was cut short, and so has not failed either. */
  readonly wasStopped?: boolean;
  readonly hasEverPassed?: boolean;
  /** The last run has been seen to listen or to watch. */
  readonly hasServed?: boolean;
  /** Tests open ports and watch files too, so a command that has done so and then exited 0 is a task from then on. */
  readonly isKnownTask?: boolean;
  /** It has been seen to react to a save that was left to it. */
  readonly hasReacted?: boolean;
  /** The longest that a run has been up without exiting. */
  readonly longestUpMs: number;
  /** With how many ports it last came up. */
  readonly portCount: number;
  /** Of the jobs that it comes after, taken together, and whether that has ever been good. */
  readonly upstream: Health;
  readonly hasUpstreamBeenGood?: boolean;
  readonly hasLaterJobs?: boolean;
  /** The user is typing to the run, so no change stops it. */
  readonly isAttended?: boolean;
  /** How many questions await its verdict. Meanwhile changes are deferred, or they could put that off for ever. */
  readonly questions: number;
  /** The date of the last change that was deferred. */
  readonly deferredAt?: number;
}

export type JobEvent =
  | { readonly type: 'begin' | 'gap' | 'exited' | 'tick' | 'asked' | 'answered' | 'stirred' | 'turn off' }
  | { readonly type: 'narrow'; readonly isNarrowed: boolean }
  /** `at` is the date of the last of the changes, and `since` that of the first which a server may have to load. */
  | { readonly type: 'change'; readonly at: number; readonly since?: number; readonly save?: Save }
  | { readonly type: 'rerun'; readonly cause?: Cause }
  | { readonly type: 'stop'; readonly reason?: StopReason }
  | { readonly type: 'observed'; readonly seen: Observation; readonly isNews: boolean }
  | { readonly type: 'replied'; readonly requestedAt: number; readonly reply: Reply }
  | { readonly type: 'timed-out'; readonly timeoutMs: number }
  | { readonly type: 'upstream'; readonly health: Health }
  | { readonly type: 'downstream'; readonly hasLaterJobs: boolean }
  | { readonly type: 'pause'; readonly paused: boolean }
  | { readonly type: 'attend'; readonly isAttended: boolean }
  | { readonly type: 'caught-up'; readonly ticket: number }
  | { readonly type: 'ended'; readonly hasPassed: boolean; readonly wasStopped?: boolean };

export type Effect =
  | { readonly type: 'start'; readonly cause: Cause }
  | { readonly type: 'stop'; readonly reason: StopReason }
  | { readonly type: 'catch-up'; readonly ticket: number }
  /** Sample the command's processes, and answer with `observed`. */
  | { readonly type: 'sample' }
  /** Ask the `ready-url`, and answer with `replied`. */
  | { readonly type: 'request'; readonly at: number };

export interface Step {
  readonly state: State;
  readonly effect?: Effect;
  /** When a `tick` is next needed. */
  readonly wakeAt?: number;
}

export function initialState({ after }: ScheduleSpec): State {
  const upstream = after ? 'pending' : 'good';
  return { phase: { name: 'idle' }, paused: false, ticket: 0, portCount: 0, longestUpMs: 0, questions: 0, upstream };
}

export function pendingRunOf({ phase }: State): PendingRun | undefined {
  return phase.name === 'idle' ? undefined : phase.pending;
}

export function aliveIn({ phase }: State): Alive | undefined {
  return 'seen' in phase ? phase : undefined;
}

export function outcomeIn({ phase }: State): Outcome | undefined {
  return 'outcome' in phase ? phase.outcome : undefined;
}

export function withPendingRun(state: State, pending: PendingRun): State {
  const { phase } = state;
  return { ...state, phase: phase.name === 'idle' ? { name: 'settling', pending } : { ...phase, pending } };
}

/** It does nothing unless the command is alive. */
export function withLife(state: State, changes: Partial<Life>): State {
  const alive = aliveIn(state);
  return alive ? { ...state, phase: { ...alive, ...changes } } : state;
}

export function dueNow(cause: Cause, now: number, needsToCatchUp: boolean): PendingRun {
  return { cause, since: now, quietAt: now, confirmation: needsToCatchUp ? 'needed' : 'given' };
}

export function idle(spec: ScheduleSpec, state: State, now: number): State {
  const timerAt = spec.intervalMs === undefined ? undefined : now + spec.intervalMs;
  return { ...state, phase: { name: 'idle', timerAt } };
}
