// A job's life. `pending` is a run that is due, which any phase but `idle` can carry.
//
//               a change, a timer, an earlier job, a key, a question
//        idle ─────────────────────────────────────────────────────▶ settling
//          ▲                                                          ▲    │ quiet, and earlier jobs are good
//          │ no run is pending                       a run is pending │    ▼
//          └───────────────────────── stopping ───────────────────────┘  running ◀───┐
//                                      ▲    ▲                             │   │      │ a tool begins a cycle
//                                      │    └── it exits or is stopped ───┘   │      │
//                                      │                                      ▼      │
//                                      └─────── it exits or is stopped ───── up ─────┘
//                                                              a server is ready, or a tool has ended a cycle

import type { ScheduleSpec } from '../../options/job-spec.js';

export type Cause = 'start' | 'change' | 'manual' | 'interval' | 'resume' | 'order';
export type StopReason = 'restart' | 'timeout' | 'user';

/**
 * How a job stands on the files as they are now. It is `good` if it has passed or is up, and `bad` if it has failed or
 * cannot run. It is `unconfirmed` if it was good, but a tool that watches by itself may be about to begin a cycle.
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

/** What a command has said about itself, if it watches the files too. */
export interface Tool {
  readonly kind: 'watching tool' | 'server';
  /** Changes are left to it. Otherwise trackit restarts it as it would any other command. */
  readonly followsChanges: boolean;
  /** It reads files when they are asked for, as vite does, so a save that causes no reload is no sign of old code. */
  readonly readsOnDemand?: boolean;
}

/** What is known of a process that is alive. */
export interface Process {
  /** Of the process, or of its tool's last cycle. */
  readonly startedAt: number;
  readonly pending?: PendingRun;
  readonly tool?: Tool;
  /** Until when the tool may be expected to begin another cycle. */
  readonly expectsCycleUntil?: number;
  /** A question needs that cycle. If it does not come, the tool is restarted. */
  readonly needsCycle?: boolean;
  /** The question already had a cycle that covers its changes, so the end of this one is the last to wait for. */
  readonly isFollowUp?: boolean;
}

export type Phase =
  | { readonly name: 'idle'; readonly timerAt?: number }
  | { readonly name: 'settling'; readonly pending: PendingRun }
  | ({ readonly name: 'running' } & Process)
  | ({ readonly name: 'up' } & Process)
  | { readonly name: 'stopping'; readonly pending?: PendingRun };

export interface State {
  readonly phase: Phase;
  readonly paused: boolean;
  /** Numbers the requests to catch up, so that the answer to an old one is not taken for the newest. */
  readonly ticket: number;
  /** Of the last run or cycle. */
  readonly hasPassed?: boolean;
  /** Of the jobs that it comes after, taken together, and whether that has ever been good. */
  readonly upstream: Health;
  readonly hasUpstreamBeenGood?: boolean;
  /** A server that it comes after has died under its last run, whose output is then still worth having. */
  readonly hasLostUpstream?: boolean;
  /** The user is typing to the run, so no change stops it. */
  readonly isAttended?: boolean;
  /** A question awaits its verdict. Later changes are parked, or they could put that off for ever. */
  readonly isFrozen?: boolean;
  readonly parked?: ChangeEvent;
}

/** `stale` comes from a question: the last run has not seen this change, whatever the loop guard made of it. */
export interface ChangeEvent {
  readonly type: 'change' | 'stale';
  readonly at: number;
}

export type JobEvent =
  | ChangeEvent
  | { readonly type: 'begin' | 'gap' | 'rerun' | 'cycle-started' | 'exited' | 'tick' }
  | { readonly type: 'stop'; readonly reason?: StopReason }
  | { readonly type: 'tool'; readonly tool: Tool }
  | { readonly type: 'up'; readonly hasPassed: boolean }
  | { readonly type: 'upstream'; readonly health: Health }
  | { readonly type: 'pause'; readonly paused: boolean }
  | { readonly type: 'attend'; readonly isAttended: boolean }
  | { readonly type: 'freeze'; readonly isFrozen: boolean }
  | { readonly type: 'caught-up'; readonly ticket: number }
  | { readonly type: 'ended'; readonly restMs: number; readonly hasPassed: boolean };

export type Effect =
  | { readonly type: 'start'; readonly cause: Cause }
  | { readonly type: 'stop'; readonly reason: StopReason }
  | { readonly type: 'catch-up'; readonly ticket: number }
  /** A server without a ready line has stayed alive for long enough. */
  | { readonly type: 'came-up' };

export interface Step {
  readonly state: State;
  readonly effect?: Effect;
  /** When a `tick` is next needed. */
  readonly wakeAt?: number;
}

export function initialState({ after }: ScheduleSpec): State {
  return { phase: { name: 'idle' }, paused: false, ticket: 0, upstream: after ? 'pending' : 'good' };
}

export function pendingRunOf({ phase }: State): PendingRun | undefined {
  return phase.name === 'idle' ? undefined : phase.pending;
}

export function processOf({ phase }: State): Process | undefined {
  return phase.name === 'running' || phase.name === 'up' ? phase : undefined;
}

export function withPendingRun(state: State, pending: PendingRun): State {
  const { phase } = state;
  return { ...state, phase: phase.name === 'idle' ? { name: 'settling', pending } : { ...phase, pending } };
}

/** It does nothing unless a process is alive. */
export function withProcess(state: State, changes: Partial<Process> & { name?: 'running' | 'up' }): State {
  const { phase } = state;
  return phase.name === 'running' || phase.name === 'up' ? { ...state, phase: { ...phase, ...changes } } : state;
}

export function idle(spec: ScheduleSpec, state: State, now: number): State {
  const timerAt = spec.intervalMs === undefined ? undefined : now + spec.intervalMs;
  return { ...state, phase: { name: 'idle', timerAt } };
}
