import type { JobState } from '../../jobs/job-state.js';
import type { JobStatus } from '../../run/job-status.js';
import {
  describeTiming,
  describeCause,
  describeVerdictOf,
  type RunResult,
  type RunStart,
  verdictOf,
} from '../../run/result.js';
import { plural, printable } from '../../support/text.js';
import type { Part, Tone } from './bar.js';

/** All that the status bar can say. */
export interface Status {
  readonly job: JobStatus;
  readonly state: JobState;
  /** The earlier jobs that keep it from running. */
  readonly obstacle?: string;
  /** It is a server that picks up saves by itself. */
  readonly isLeftToCommand?: boolean;
  /** The command. */
  readonly label: string;
  /** A run is in progress, and has been for long enough to say so. */
  readonly isRunning: boolean;
  readonly start?: RunStart;
  readonly result?: RunResult;
  readonly updateCount?: number;
  readonly intervalMs?: number;
  readonly isUnwatched: boolean;
  readonly history?: { readonly index: number; readonly count: number; readonly runs: number };
  /** An answer to the last key, or something that is wrong. */
  readonly messages: readonly string[];
  readonly reading: ReadingStatus;
}

export interface ReadingStatus {
  /** The first and last line in view and the number of lines, counted from 1. */
  readonly position?: { readonly first: number; readonly last: number; readonly total: number };
  readonly left: number;
  /** A line in view goes on past the right edge. */
  readonly isCut: boolean;
  readonly isFollowing: boolean;
  readonly droppedLines: number;
  readonly droppedBytes: number;
  readonly search?: string;
  readonly filter?: string;
  readonly diff?: string;
  readonly problems?: string;
  readonly unseenPlace?: string;
}

/** From the most useful to the least. */
// prettier-ignore
const RANKS = [
  'state', 'outcome', 'history', 'paused', 'count', 'message', 'dropped', 'problems', 'search', 'filter', 'position', 'held',
  'notice', 'advice', 'diff', 'pending', 'interval', 'label', 'cut', 'hint', 'unwatched', 'help', 'reloads', 'trigger', 'timing',
  'follow',
] as const;
type Item = (typeof RANKS)[number];

const SHORT_LABEL_WIDTH = 20;
const MOST_PORTS_SHOWN = 3;
/** The states in which no result is the news. */
const ONGOING: readonly JobState[] = ['waiting', 'up', 'watching'];

const STATE_TONES: Partial<Record<JobState, Tone>> = { up: 'good', failed: 'bad' };

/** What still shows, in a corner, when there is no status bar. */
const ESSENTIAL: readonly Item[] = [
  'state',
  'history',
  'paused',
  'count',
  'message',
  'advice',
  'held',
  'notice',
  'dropped',
  'filter',
];

export function statusParts(status: Status): Part[] {
  const { job, start, result, history, reading, updateCount } = status;
  const part = (item: Item, text: string | false | undefined, rest: Partial<Part> = {}): Part[] =>
    text ? [{ text, rank: RANKS.indexOf(item), ...rest }] : [];
  const warning = { tone: 'notice', isElastic: true } as const;
  // The result of a job that is held up is not about the files as they are.
  const isPresent = status.isRunning || status.obstacle !== undefined || ONGOING.includes(status.state);
  const isPast = !isPresent || history !== undefined;
  return [
    ...part('history', history && `history ${history.index + 1}/${history.count}`, { tone: 'notice' }),
    ...part('state', describeState(status), { tone: STATE_TONES[status.state] ?? 'busy' }),
    ...part('outcome', isPast && result && describeVerdictOf(result), { tone: result && toneOf(result) }),
    ...part('paused', job.paused && 'paused', { tone: 'notice' }),
    ...part('pending', job.hasPendingChanges && 'changes pending'),
    ...status.messages.flatMap((message) => part('message', message, warning)),
    ...part('message', !history && (job.fault ?? job.awaited), warning),
    ...part('advice', job.advice && `space restarts; see ${job.advice}`, warning),
    ...part('held', job.held, warning),
    ...part('held', job.mayBeSave && 'space restarts', { tone: 'notice' }),
    ...job.notices.flatMap((notice) => part('notice', notice, warning)),
    ...part('problems', reading.problems),
    ...part('problems', reading.unseenPlace),
    ...part('diff', reading.diff),
    ...part('filter', reading.filter, { isElastic: true }),
    ...part('search', reading.search, { isElastic: true }),
    ...part(
      'timing',
      isPast && result && describeTiming(result) + (history && history.runs > 1 ? ` x${history.runs}` : ''),
    ),
    ...part('trigger', start && describeCause(start), { isElastic: true }),
    ...part('interval', status.intervalMs !== undefined && `every ${status.intervalMs / 1000}s`),
    ...part('hint', job.hint && printable(job.hint)),
    ...part('reloads', status.isLeftToCommand && 'reloads itself'),
    ...part('unwatched', status.isUnwatched && 'space re-runs'),
    ...part('label', printable(status.label), { shortWidth: SHORT_LABEL_WIDTH }),
    ...part('cut', reading.isCut && 'w wraps', { isRight: true }),
    ...part('dropped', describeDropped(reading), { isRight: true }),
    ...part('count', updateCount !== undefined && `Update count: ${updateCount}`, { isRight: true }),
    ...part('follow', reading.isFollowing && 'tail', { isRight: true }),
    ...part('position', describePosition(reading), { isRight: true }),
    ...part('help', '? help', { isRight: true }),
  ];
}

export function cornerParts(status: Status): Part[] {
  return statusParts(status).filter(({ rank }) => ESSENTIAL.some((item) => RANKS[rank] === item));
}

function describeState({ job, state, obstacle, isRunning, result, history }: Status): string | undefined {
  if (job.isPreparing) return 'setting up watches';
  if (state === 'stopping') return 'stopping';
  if (obstacle !== undefined && state !== 'running')
    return printable(obstacle.startsWith(state) ? obstacle : `${state}: ${obstacle}`);
  if (state === 'up') return ['up', ...job.ports.slice(0, MOST_PORTS_SHOWN).map((port) => `:${port}`)].join(' ');
  if (ONGOING.includes(state) || (state === 'failed' && !result && !history)) return state;
  return isRunning ? 'running' : undefined;
}

function toneOf(result: RunResult): Tone {
  const verdict = verdictOf(result);
  if (verdict === undefined) return 'notice';
  return verdict === 'passed' ? 'good' : 'bad';
}

function describeDropped({ droppedLines, droppedBytes }: ReadingStatus): string | undefined {
  if (droppedLines > 0) return `${plural(droppedLines, 'line')} dropped`;
  return droppedBytes > 0 ? `${Math.ceil(droppedBytes / 1024)} KiB dropped` : undefined;
}

function describePosition({ position, left }: ReadingStatus): string | undefined {
  return position && `${position.first}-${position.last}/${position.total}${left > 0 ? ` col ${left + 1}` : ''}`;
}
