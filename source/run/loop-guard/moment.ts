// When a change came, as seen from a run.

import { DATE_SLACK_MS } from '../../watch/change.js';

/** How much too late a change's date may be, with the clock's own rounding. */
const DATE_ERROR_MS = DATE_SLACK_MS + 2;
/** A change this soon after a run may be some program's answer to its end, as with `trackit make | tee log`. */
const JUST_AFTER_MS = 300;
/** The processes that a run has left behind are taken to go on writing for this long. */
const LEFT_BEHIND_MS = 10_000;
/** A server that never comes to rest is taken to be up after this long. */
const LONGEST_START_UP_MS = 60_000;

/** Whoever has written nothing for this long has paused. */
export const PAUSE_MS = 3000;

export interface RunSpan {
  readonly number: number;
  readonly startedAt: number;
  readonly endedAt?: number;
  /** It is a server, so no exit will come to tell its own writes from saves. */
  readonly isServer: boolean;
  readonly upAt?: number;
  readonly hasLeftovers?: boolean;
}

/** A task is in its `run`, and a server either in its `start-up` or `serving`. */
export type Moment = 'run' | 'start-up' | 'serving' | 'just after' | 'left behind' | 'idle';

export function momentOf(run: RunSpan | undefined, at: number): Moment {
  if (!run) return 'idle';
  const { startedAt, endedAt = Infinity, upAt = startedAt + LONGEST_START_UP_MS } = run;
  if (at <= lastMomentOf(run)) {
    if (!run.isServer) return 'run';
    return at >= upAt ? 'serving' : 'start-up';
  }
  if (run.hasLeftovers && at <= endedAt + LEFT_BEHIND_MS) return 'left behind';
  return at <= endedAt + JUST_AFTER_MS ? 'just after' : 'idle';
}

/** The latest date that a change can have which the run has made. */
export function lastMomentOf({ endedAt = Infinity }: RunSpan): number {
  return endedAt + DATE_ERROR_MS;
}

export function isDuringRun(moment: Moment): boolean {
  return moment === 'run' || isBesideServer(moment);
}

export function isBesideServer(moment: Moment): boolean {
  return moment === 'start-up' || moment === 'serving';
}
