import { basename } from 'node:path';
import type { JobState } from '../../jobs/job-state.js';
import type { JobStatus } from '../../run/job-status.js';
import { describeTiming, type RunResult, type RunStart } from '../../run/result.js';
import { formatClock, formatDuration, plural } from '../../support/text.js';
import type { RepositoryState } from '../git/repository-state.js';

/** All that the status bar can say. */
export interface Status {
  readonly job: JobStatus;
  readonly state: JobState;
  /** The earlier jobs that keep it from running. */
  readonly obstacle?: string;
  /** It is up, and has not taken up a save. */
  readonly isOnOldCode?: boolean;
  /** It is a server that picks up saves by itself. */
  readonly reloadsItself?: boolean;
  /** The command. */
  readonly label: string;
  /** Set for a git view. */
  readonly repository?: RepositoryState;
  /** It is about what a row has opened. */
  readonly isOpenedRow?: boolean;
  /** What the user had added to it with `:` for the run that the bar tells of. */
  readonly addedArguments?: string;
  /** What will be added to the next run, where this one went without. */
  readonly nextArguments?: string;
  /** A run is in progress, and has been for long enough to say so. */
  readonly isRunning: boolean;
  /** For so many whole seconds. */
  readonly runningSeconds?: number;
  /** When the run began whose output is on show, unless that is the one in progress. */
  readonly shownAt?: Date;
  /** When the output came that has the marks of `--diff`. */
  readonly changedAt?: Date;
  /** A newer output waits until the reader's rows have been found in it. */
  readonly isBehind?: boolean;
  readonly start?: RunStart;
  readonly result?: RunResult;
  readonly updateCount?: number;
  readonly intervalMs?: number;
  readonly isUnwatched: boolean;
  readonly history?: { readonly index: number; readonly count: number; readonly runs: number };
  /** An answer to the last key, or something that is wrong. */
  readonly messages: readonly string[];
  /** Those of the view on top. */
  readonly keys?: string;
  readonly reading: ReadingStatus;
}

export interface ReadingStatus {
  /** The first and last line in view and the number of lines, counted from 1. */
  readonly position?: { readonly first: number; readonly last: number; readonly total: number };
  /** Only so many lines have been read. */
  readonly hasMore?: boolean;
  readonly left?: number;
  /** A line in view goes on past the right edge. */
  readonly isCut?: boolean;
  readonly isFollowing?: boolean;
  readonly droppedLines?: number;
  readonly droppedBytes?: number;
  readonly search?: string;
  readonly filter?: string;
  readonly diff?: string;
  readonly problems?: string;
  readonly unseenPlace?: string;
}

const MOST_PORTS_SHOWN = 3;
const SECONDS_SHOWN_FOR = 600;
/** The states in which no result is the news. */
const ONGOING: readonly JobState[] = ['waiting', 'up', 'watching', 'off', 'reading'];

/** The result of a job that runs or is held up is not about the files as they are. */
export function resultOnShow({ isRunning, obstacle, state, history, result }: Status): RunResult | undefined {
  const isPresent = isRunning || obstacle !== undefined || ONGOING.includes(state);
  return !isPresent || history ? result : undefined;
}

export function describeTime(status: Status): string | undefined {
  const result = resultOnShow(status);
  const runs = status.history?.runs ?? 1;
  if (!result) return describeClock(status);
  const startedAt = (status.history && status.shownAt) ?? result.startedAt;
  return describeTiming({ ...result, startedAt }) + (runs > 1 ? ` x${runs}` : '');
}

/** What is left of the time in a narrow bar. */
export function describeClock({ shownAt }: Status): string | undefined {
  return shownAt && `at ${formatClock(shownAt)}`;
}

/** In a narrow bar, the name of the file that caused the run says more than its folders. */
export function describeShortCause({ start }: Status): string | undefined {
  const { firstPath, summary } = start ?? {};
  if (!firstPath || !summary?.startsWith(firstPath)) return undefined;
  return `after ${basename(firstPath)}${summary.slice(firstPath.length)}`;
}

export function describeState({
  job,
  state,
  obstacle,
  isRunning,
  runningSeconds,
  result,
  history,
}: Status): string | undefined {
  if (job.isPreparing) return 'setting up watches';
  if (state === 'stopping') return 'stopping';
  if (obstacle !== undefined && state !== 'running')
    return obstacle.startsWith(state) ? obstacle : `${state}: ${obstacle}`;
  if (state === 'up') return ['up', ...job.ports.slice(0, MOST_PORTS_SHOWN).map((port) => `:${port}`)].join(' ');
  if (ONGOING.includes(state) || (state === 'failed' && !result && !history)) return state;
  if (!isRunning) return undefined;
  return runningSeconds ? `running ${formatElapsed(runningSeconds)}` : 'running';
}

/** A command that never ends must not keep the screen busy all day, so in time only the minutes count. */
export function tickSeconds(seconds: number): number {
  return seconds < SECONDS_SHOWN_FOR ? 1 : 60;
}

function formatElapsed(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  if (seconds >= SECONDS_SHOWN_FOR)
    return minutes < 60 ? `${minutes}m` : `${Math.floor(minutes / 60)}h${minutes % 60}m`;
  return minutes === 0 ? `${seconds}s` : formatDuration(seconds * 1000);
}

export function describeDropped({ droppedLines = 0, droppedBytes = 0 }: ReadingStatus): string | undefined {
  if (droppedLines > 0) return `${plural(droppedLines, 'line')} dropped`;
  return droppedBytes > 0 ? `${Math.ceil(droppedBytes / 1024)} KiB dropped` : undefined;
}

export function describePosition({ position, hasMore, left = 0 }: ReadingStatus): string | undefined {
  if (!position) return undefined;
  const { first, last, total } = position;
  return `${first}-${last}/${total}${hasMore ? '+' : ''}${left > 0 ? ` col ${left + 1}` : ''}`;
}

export function describeHistory({ history }: Status): string | undefined {
  return history && `history ${history.index + 1}/${history.count}`;
}
