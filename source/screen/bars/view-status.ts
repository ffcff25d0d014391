import type { Entry } from '../../jobs/history.js';
import type { RunRecord } from '../../jobs/run-record.js';
import { outcomeIn } from '../../run/schedule/state.js';
import { quoteWord } from '../../support/text.js';
import type { JobView } from '../reading/job-view.js';
import { type Status, tickSeconds } from './status.js';

/** Quicker runs would make the word flicker. */
const RUNNING_NOTICE_MS = 500;

/** What the bar says of one job, and of the reader's place in its output. */
export function statusOfView(view: JobView, messages: readonly (string | undefined)[]): Status {
  const { record, pager, cursor, shown } = view;
  const { spec, job, live, history, finishedRuns, state, status } = record;
  const { entries, pinned } = history;
  const isRunning = saysRunning(record);
  return {
    job: status,
    state,
    isOnOldCode: record.summary !== state,
    reloadsItself: job.reaction === 'delegate' && state === 'up',
    label: spec.command.label,
    repository: view.repository,
    ...describeRun(pinned ?? decisiveEntry(record), job.addedArguments),
    isRunning,
    runningSeconds: isRunning ? Math.floor(runningMs(record) / 1000) : undefined,
    shownAt: pinned?.cameAt ?? (shown === live && !shown?.result ? undefined : shown?.start.startedAt),
    changedAt: pager.comparison.hasChanges ? shown?.cameAt : undefined,
    isBehind: view.isBehind,
    updateCount: spec.display.debug ? finishedRuns : undefined,
    intervalMs: spec.schedule.intervalMs,
    isUnwatched: spec.watch.roots.length === 0 && spec.schedule.intervalMs === undefined && !spec.command.readsPipe,
    history: pinned && { index: entries.indexOf(pinned), count: entries.length, runs: pinned.runs },
    messages: [...messages, pager.search.error].filter((text) => text !== undefined),
    reading: { ...pager.status(), problems: cursor.describe(), unseenPlace: view.describeUnseenPlace() },
  };
}

/** When the bar next reads differently about a run in progress, if there is one. */
export function nextTickMs(record: RunRecord, showsSeconds: boolean): number | undefined {
  if (!isAtWork(record)) return undefined;
  const elapsedMs = runningMs(record);
  if (!saysRunning(record)) return RUNNING_NOTICE_MS - elapsedMs;
  const stepMs = 1000 * tickSeconds(elapsedMs / 1000);
  return showsSeconds && record.state === 'running' ? stepMs - (elapsedMs % stepMs) : undefined;
}

/** A history that has made way for the next was not stopped by anybody. */
function describeRun(
  entry: Entry | undefined,
  nextArguments: readonly string[],
): Pick<Status, 'start' | 'result' | 'addedArguments' | 'nextArguments'> {
  const { start, result, hasMore } = entry ?? {};
  return {
    start,
    result: hasMore && result?.stopReason === 'restart' ? undefined : result,
    addedArguments: start?.addedArguments?.map(quoteWord).join(' '),
    nextArguments: start?.addedArguments ? undefined : nextArguments.map(quoteWord).join(' '),
  };
}

function decisiveEntry(record: RunRecord): Entry | undefined {
  const isOngoing = saysRunning(record) || ['up', 'watching', 'partly read'].includes(record.state);
  return isOngoing ? record.live : record.history.entries.findLast(({ result }) => result);
}

/** Between its cycles a tool is alive, but nothing is running. */
function isAtWork({ live, job, state }: RunRecord): boolean {
  return live !== undefined && outcomeIn(job.state) === undefined && state !== 'partly read' && state !== 'reading';
}

export function saysRunning(record: RunRecord): boolean {
  return isAtWork(record) && (record.spec.display.showRunning || runningMs(record) >= RUNNING_NOTICE_MS);
}

function runningMs({ live }: RunRecord): number {
  return Math.max(0, Date.now() - (live?.start.startedAt.getTime() ?? Infinity));
}
