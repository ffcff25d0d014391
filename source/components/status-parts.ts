import type { ComponentType } from 'react';
import type { JobState } from '../jobs/job-state.js';
import { describeCause, describeVerdictOf, verdictOf } from '../run/result.js';
import type { Claim } from '../screen/bars/fit-parts.js';
import {
  describeClock,
  describeDropped,
  describeHistory,
  describePosition,
  describeShortCause,
  describeState,
  describeTime,
  resultOnShow,
  type Status,
} from '../screen/bars/status.js';
import { formatClock } from '../support/text.js';
import type { PartProps } from './Bar.js';
import { ProblemCounts } from './ProblemCounts.js';
import type { Tone } from './tones.js';

export interface StatusPart extends Pick<Claim, 'rank' | 'isElastic' | 'shortWidth'> {
  readonly name: string;
  readonly tone: Tone | ((status: Status) => Tone);
  /** Without a text the part is not shown, and with several it is shown once for each. */
  readonly text: (status: Status) => string | readonly string[] | false | undefined;
  readonly shortText?: (status: Status) => string | undefined;
  /** It still shows, in a corner, when there is no status bar. */
  readonly isEssential?: boolean;
  readonly isOnRight?: boolean;
  readonly Component?: ComponentType<PartProps>;
}

const STATE_TONES: Partial<Record<JobState, Tone>> = { up: 'good', failed: 'bad' };
const ESSENTIAL = { isEssential: true } as const;
const ALERT = { tone: 'notice', isElastic: true, isEssential: true } as const;
const RIGHT = { tone: 'quiet', isOnRight: true } as const;

/** The bar from left to right. In a narrow one, the part with the highest rank gives way first. */
// prettier-ignore
export const STATUS_PARTS: readonly StatusPart[] = [
  { name: 'history', rank: 3, tone: 'notice', ...ESSENTIAL, text: describeHistory },
  { name: 'state', rank: 1, tone: ({ state }) => STATE_TONES[state] ?? 'busy', ...ESSENTIAL, text: describeState },
  { name: 'operation', rank: 2, tone: 'busy', ...ESSENTIAL, text: ({ repository }) => repository?.operation },
  { name: 'outcome', rank: 2, tone: toneOfOutcome, text: describeOutcome },
  { name: 'behind', rank: 3, tone: 'notice', ...ESSENTIAL, text: ({ isBehind }) => isBehind && 'older output (Esc)' },
  { name: 'paused', rank: 4, tone: 'busy', ...ESSENTIAL, text: ({ job }) => job.paused && 'paused' },
  { name: 'arguments', rank: 5, ...ALERT, text: ({ addedArguments }) => addedArguments && `args: ${addedArguments}` },
  { name: 'next arguments', rank: 24, tone: 'plain', text: ({ nextArguments }) => nextArguments && 'next run is narrowed' },
  // Without a change that waits, the bar says `no reload` and names the file instead.
  { name: 'old code', rank: 20, tone: 'notice', text: ({ isOnOldCode, job }) => isOnOldCode && job.hasPendingChanges && 'old code' },
  { name: 'pending', rank: 20, tone: 'plain', text: ({ job }) => job.hasPendingChanges && 'changes pending' },
  { name: 'messages', rank: 8, ...ALERT, text: ({ messages }) => messages },
  { name: 'fault', rank: 8, ...ALERT, text: ({ history, job }) => !history && (job.fault ?? job.awaited) },
  { name: 'advice', rank: 17, ...ALERT, text: ({ job }) => job.advice && `space restarts; see ${job.advice}` },
  { name: 'may be a save', rank: 15, tone: 'notice', ...ESSENTIAL, text: ({ job }) => job.mayBeSave && 'space restarts' },
  { name: 'off', rank: 15, tone: 'plain', ...ESSENTIAL, text: ({ state }) => state === 'off' && 'space starts it' },
  { name: 'held', rank: 15, ...ALERT, text: ({ job }) => job.held },
  { name: 'notices', rank: 16, ...ALERT, text: ({ job }) => job.notices },
  { name: 'branch', rank: 14, tone: 'plain', shortWidth: 24, text: ({ repository }) => repository?.head },
  { name: 'problems', rank: 10, tone: 'plain', Component: ProblemCounts, text: ({ reading }) => reading.problems },
  { name: 'unseen place', rank: 10, tone: 'plain', text: ({ reading }) => reading.unseenPlace },
  { name: 'changed', rank: 7, tone: 'notice', text: ({ changedAt }) => changedAt && `changed ${formatClock(changedAt)}` },
  { name: 'diff', rank: 18, tone: 'plain', text: ({ reading }) => reading.diff },
  { name: 'filter', rank: 12, tone: 'plain', isElastic: true, ...ESSENTIAL, text: ({ reading }) => reading.filter },
  { name: 'search', rank: 11, tone: 'plain', isElastic: true, text: ({ reading }) => reading.search },
  { name: 'date', rank: 7, tone: 'quiet', text: (status) => isDated(status) && describeTime(status), shortText: describeClock },
  { name: 'timing', rank: 29, tone: 'quiet', text: (status) => !isDated(status) && describeTime(status), shortText: describeClock },
  { name: 'cause', rank: 28, tone: 'quiet', isElastic: true, text: ({ start }) => start && describeCause(start), shortText: describeShortCause },
  { name: 'interval', rank: 21, tone: 'quiet', text: ({ intervalMs }) => intervalMs !== undefined && `every ${intervalMs / 1000}s` },
  { name: 'hint', rank: 24, tone: 'plain', text: ({ job }) => job.hint },
  { name: 'reloads', rank: 27, tone: 'quiet', text: ({ reloadsItself }) => reloadsItself && 'reloads itself' },
  { name: 'unwatched', rank: 25, tone: 'quiet', text: ({ isUnwatched, isOpenedRow }) => isUnwatched && !isOpenedRow && 'space re-runs' },
  { name: 'command', rank: 22, tone: 'plain', shortWidth: 20, text: ({ label }) => label },
  { name: 'keys', rank: 19, ...RIGHT, isElastic: true, text: ({ keys }) => keys },
  { name: 'cut', rank: 23, ...RIGHT, text: ({ reading }) => reading.isCut && 'w wraps' },
  { name: 'dropped', rank: 9, ...RIGHT, tone: 'notice', ...ESSENTIAL, text: ({ reading }) => describeDropped(reading) },
  { name: 'count', rank: 6, ...RIGHT, ...ESSENTIAL, text: ({ updateCount }) => updateCount !== undefined && `Update count: ${updateCount}` },
  { name: 'following', rank: 30, ...RIGHT, text: ({ reading }) => reading.isFollowing && 'tail' },
  { name: 'position', rank: 13, ...RIGHT, tone: 'plain', text: ({ reading }) => describePosition(reading) },
  { name: 'help', rank: 26, ...RIGHT, text: () => '? help' },
];

export function hasFailed(status: Status): boolean {
  return status.state === 'failed' && !status.history ? !status.isRunning : toneOfOutcome(status) === 'bad';
}

/** Nothing else tells how old a monitor's output is, or one from the history. */
function isDated({ intervalMs, history }: Status): boolean {
  return intervalMs !== undefined || history !== undefined;
}

/** While a rebase has stopped on a conflict, it is no news that git could show the history. */
function describeOutcome(status: Status): string | undefined {
  const result = resultOnShow(status);
  const isBesideThePoint = status.repository?.operation !== undefined && toneOfOutcome(status) === 'good';
  return result && !isBesideThePoint ? describeVerdictOf(result) : undefined;
}

function toneOfOutcome(status: Status): Tone {
  const result = resultOnShow(status);
  const verdict = result && verdictOf(result);
  if (verdict === undefined) return result?.isEndOfPipe ? 'plain' : 'notice';
  return verdict === 'passed' ? 'good' : 'bad';
}
