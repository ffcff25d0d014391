import { Box } from 'ink';
import type { ReactElement } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';
import type { JobState } from '../jobs/job-state.js';
import { describeCause, describeVerdictOf, type RunResult, verdictOf } from '../run/result.js';
import {
  describeClock,
  describeDropped,
  describeHistory,
  describePosition,
  describeShortCause,
  describeState,
  describeTime,
  isOnOldCode,
  resultOnShow,
  type Status,
} from '../screen/bars/status.js';
import type { Footer } from '../screen/frame.js';
import { Bar, Part, type Tone } from './Bar.js';
import { Fill } from './Fill.js';
import { Prompt } from './Prompt.js';

/** In a narrow bar, the last of these gives way first. */
// prettier-ignore
const RANKS = [
  'state', 'outcome', 'history', 'paused', 'arguments', 'count', 'clock', 'message', 'dropped', 'problems', 'search', 'filter', 'position', 'held',
  'notice', 'advice', 'diff', 'pending', 'interval', 'label', 'cut', 'hint', 'unwatched', 'help', 'reloads', 'trigger', 'timing',
  'follow',
] as const;
type PartName = (typeof RANKS)[number];

const rank = (name: PartName): number => RANKS.indexOf(name);

/** What still shows, in a corner, when there is no status bar. */
// prettier-ignore
const ESSENTIAL: readonly PartName[] = [
  'state', 'history', 'paused', 'arguments', 'count', 'message', 'advice', 'held', 'notice', 'dropped', 'filter',
];

const STATE_TONES: Partial<Record<JobState, Tone>> = { up: 'good', failed: 'bad' };
const WARNING = { tone: 'notice', isElastic: true } as const;
const SHORT_LABEL_WIDTH = 20;

export function StatusBar(): ReactElement | null {
  const footer = useWatcher((frame) => frame.statusBar);
  return footer ? <PartsOrPrompt footer={footer} /> : null;
}

/** Without a status bar, what cannot be missed covers the end of the output's last row. */
export function StatusCorner(): ReactElement | null {
  const footer = useWatcher((frame) => frame.corner);
  if (!footer) return null;
  return (
    <Box position="absolute" right={0} bottom={0}>
      <PartsOrPrompt footer={footer} isCorner />
    </Box>
  );
}

function PartsOrPrompt({ footer, isCorner }: { readonly footer: Footer; readonly isCorner?: boolean }): ReactElement {
  return 'prompt' in footer ? <Prompt {...footer} /> : <StatusParts status={footer.status} isCorner={isCorner} />;
}

function StatusParts({ status, isCorner }: { readonly status: Status; readonly isCorner?: boolean }): ReactElement {
  const columns = useWatcher((frame) => frame.columns);
  const { job, state, start, history, reading, messages, intervalMs, updateCount } = status;
  const result = resultOnShow(status);
  // Nothing else tells how old a monitor's output is, or one from the history.
  const isDated = intervalMs !== undefined || history !== undefined;
  // prettier-ignore
  return (
    <Bar columns={columns} shows={isCorner ? isEssential : undefined}>
      <Part rank={rank('history')} tone="notice">{describeHistory(status)}</Part>
      <Part rank={rank('state')} tone={STATE_TONES[state] ?? 'busy'}>{describeState(isCorner ? { ...status, runningSeconds: 0 } : status)}</Part>
      <Part rank={rank('outcome')} tone={result && toneOf(result)}>{result && describeVerdictOf(result)}</Part>
      <Part rank={rank('paused')} tone="notice">{job.paused && 'paused'}</Part>
      <Part rank={rank('arguments')} {...WARNING}>{status.addedArguments && `args: ${status.addedArguments}`}</Part>
      <Part rank={rank('hint')}>{status.nextArguments && 'next run is narrowed'}</Part>
      <Part rank={rank('pending')} tone="notice">{isOnOldCode(status) && 'old code'}</Part>
      <Part rank={rank('pending')}>{job.hasPendingChanges && 'changes pending'}</Part>
      {messages.map((text) => <Part key={text} rank={rank('message')} {...WARNING}>{text}</Part>)}
      <Part rank={rank('message')} {...WARNING}>{!history && (job.fault ?? job.awaited)}</Part>
      <Part rank={rank('advice')} {...WARNING}>{job.advice && `space restarts; see ${job.advice}`}</Part>
      <Part rank={rank('held')} tone="notice">{job.mayBeSave && 'space restarts'}</Part>
      <Part rank={rank('held')}>{state === 'off' && 'space starts it'}</Part>
      <Part rank={rank('held')} {...WARNING}>{job.held}</Part>
      {job.notices.map((text) => <Part key={text} rank={rank('notice')} {...WARNING}>{text}</Part>)}
      <Part rank={rank('problems')}>{reading.problems}</Part>
      <Part rank={rank('problems')}>{reading.unseenPlace}</Part>
      <Part rank={rank('diff')}>{reading.diff}</Part>
      <Part rank={rank('filter')} isElastic>{reading.filter}</Part>
      <Part rank={rank('search')} isElastic>{reading.search}</Part>
      <Part rank={rank(isDated ? 'clock' : 'timing')} shortText={describeClock(status)}>{describeTime(status)}</Part>
      <Part rank={rank('trigger')} shortText={describeShortCause(status)} isElastic>{start && describeCause(start)}</Part>
      <Part rank={rank('interval')}>{intervalMs !== undefined && `every ${intervalMs / 1000}s`}</Part>
      <Part rank={rank('hint')}>{job.hint}</Part>
      <Part rank={rank('reloads')}>{status.reloadsItself && 'reloads itself'}</Part>
      <Part rank={rank('unwatched')}>{status.isUnwatched && 'space re-runs'}</Part>
      <Part rank={rank('label')} shortWidth={SHORT_LABEL_WIDTH}>{status.label}</Part>
      <Fill inverse />
      <Part rank={rank('cut')}>{reading.isCut && 'w wraps'}</Part>
      <Part rank={rank('dropped')}>{describeDropped(reading)}</Part>
      <Part rank={rank('count')}>{updateCount !== undefined && `Update count: ${updateCount}`}</Part>
      <Part rank={rank('follow')}>{reading.isFollowing && 'tail'}</Part>
      <Part rank={rank('position')}>{describePosition(reading)}</Part>
      <Part rank={rank('help')}>? help</Part>
    </Bar>
  );
}

function isEssential(partRank: number): boolean {
  return ESSENTIAL.some((name) => rank(name) === partRank);
}

function toneOf(result: RunResult): Tone {
  const verdict = verdictOf(result);
  if (verdict === undefined) return 'notice';
  return verdict === 'passed' ? 'good' : 'bad';
}
