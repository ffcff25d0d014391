import { whyItMayNeverEnd } from '../../jobs/advice.js';
import { JobSet } from '../../jobs/job-set.js';
import { RunRecord } from '../../jobs/run-record.js';
import { eventOfUnseen } from '../../run/change-events.js';
import { seemsEndless } from '../../run/schedule/endless.js';
import { aliveIn } from '../../run/schedule/state.js';
import { setLongTimeout } from '../../support/timers.js';
import type { WatchedChange } from '../../watch/change.js';

/** A command that saves restart may never end. They are deferred this long, and after each release twice as long. */
const FIRST_RELEASE_MS = 5000;
/** `rollup -c -w` waits for a broken config to be mended, and has not yet said that it watches. */
const FAILED_TO_START = 'it was restarted, has printed an error, and has gone idle before its first build';

export interface Wait {
  /** On the clock of `performance.now()`. */
  readonly deadline: number;
  /** How long the question waits in all, if it has a limit. */
  readonly timeoutMs: number | undefined;
  readonly signal: AbortSignal;
  /** These run again even if nothing has changed. */
  readonly mustRun: readonly RunRecord[];
  /** Called once for each job, at a moment when its verdict covers all that changed before the question. */
  onVerdict(record: RunRecord): void;
  /** Called before a run that nothing but the question has made due. */
  onExtraRun(record: RunRecord, changes: readonly WatchedChange[]): void;
}

/** `obstructed` means that a job cannot get its verdict without a person. */
export type Ending = 'fresh' | 'obstructed' | 'timed out' | 'reloaded';

/**
 * Waits until each job's verdict rests on a run that began after every change made before the call:
 * 1. The watchers compare every file with what they know of it, and report all changes so far.
 * 2. A run becomes due for each job whose last run has not seen one of them, whoever made it.
 * 3. Later changes are deferred, so that they cannot put the answer off for ever.
 * 4. A job that has no run due or in progress then has its verdict.
 */
export async function waitUntilFresh(jobs: JobSet, records: readonly RunRecord[], wait: Wait): Promise<Ending> {
  const interruption = new AbortController();
  const interrupt = (ending: Ending): void => interruption.abort(ending);
  const timer = setLongTimeout(() => interrupt('timed out'), wait.deadline - performance.now());
  const stopListening = jobs.onChange(() => {
    if (records.some((record) => !jobs.records.includes(record))) interrupt('reloaded');
  });
  const signal = AbortSignal.any([wait.signal, interruption.signal]);
  try {
    await catchUp(records, signal);
    for (const record of records) makeRunDue(record, wait);
    // What another question has deferred came before this one.
    while (records.some(({ job }) => job.state.deferredAt !== undefined)) {
      if (records.some((record) => describeObstruction(record, wait.timeoutMs))) return 'obstructed';
      await jobs.nextChange(signal);
    }
    return await collectVerdicts(jobs, records, wait, signal);
  } catch (error) {
    if (wait.signal.aborted || !interruption.signal.aborted) throw error;
    const ending = interruption.signal.reason as Ending;
    if (ending === 'timed out')
      for (const { job } of records) job.dispatch({ type: 'timed-out', timeoutMs: wait.timeoutMs ?? 0 });
    return ending;
  } finally {
    clearTimeout(timer);
    stopListening();
  }
}

/** Why a job that has no verdict will not get one by itself. */
export function describeObstruction(record: RunRecord, timeoutMs: number | undefined): string | undefined {
  const { job } = record;
  const { paused, isAttended, phase } = job.state;
  if (job.hasVerdict || phase.name === 'stopping') return undefined;
  if (paused && job.hasPendingRun) return 'paused, with changes waiting';
  const seen = aliveIn(job.state)?.seen;
  const needsExit = job.ground === undefined || job.hasPendingRun;
  if (seen && isAttended && needsExit) return 'somebody is typing to it';
  // Only a command of known tools is restarted for a verdict, so this one should have begun a cycle.
  const wasRestartedForVerdict = record.live?.start.cause === 'verdict';
  if (wasRestartedForVerdict && seen?.trouble && seen.isQuiet && !seen.cycle) return FAILED_TO_START;
  const reason = seemsEndless(job.state, timeoutMs) ? whyItMayNeverEnd(record) : undefined;
  return reason && `it ${reason}`;
}

async function catchUp(records: readonly RunRecord[], signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  const caughtUp = Promise.all(records.map(({ job }) => job.prepared.then(() => job.changes.catchUp('writes'))));
  await Promise.race([caughtUp, new Promise((resolve) => signal.addEventListener('abort', resolve))]);
  signal.throwIfAborted();
}

/** A command that watches by itself gets the change, and its reducer decides whether that takes a restart. */
function makeRunDue(record: RunRecord, wait: Wait): void {
  const { job } = record;
  const mustRun = wait.mustRun.includes(record);
  if (mustRun) job.changes.assumeChange();
  job.sample();
  const unseen = job.reaction === 'nothing' ? undefined : job.changes.takeUnseen();
  if (!unseen) return;
  const wasDue = mustRun || job.reaction === 'delegate' || record.status.hasPendingChanges || !job.hasVerdict;
  if (!wasDue && unseen.changes.length > 0) wait.onExtraRun(record, unseen.changes);
  job.dispatch(eventOfUnseen(unseen, aliveIn(job.state)?.delegatedAt));
}

async function collectVerdicts(
  jobs: JobSet,
  records: readonly RunRecord[],
  wait: Wait,
  signal: AbortSignal,
): Promise<Ending> {
  const open = new Set(records);
  for (const { job } of records) job.dispatch({ type: 'asked' });
  const stopReleasing = releaseSavesNowAndThen(open);
  const isStuck = (record: RunRecord): boolean =>
    jobs.withNeeds([record.spec.name]).some((one) => describeObstruction(one, wait.timeoutMs));
  try {
    for (;;) {
      const settled = [...open].filter((record) => isSettled(record, [...open], jobs));
      for (const record of settled) wait.onVerdict(record);
      for (const record of settled) {
        open.delete(record);
        record.job.dispatch({ type: 'answered' });
      }
      if (open.size === 0) return 'fresh';
      if (settled.length > 0) continue;
      if ([...open].every((record) => record.job.hasVerdict || isStuck(record))) return 'obstructed';
      await jobs.nextChange(signal);
    }
  } finally {
    stopReleasing();
    // When the wait is cut short, the verdicts that are there still count, and so do the reasons for the others.
    for (const record of open) if (record.job.hasVerdict || isStuck(record)) wait.onVerdict(record);
    for (const { job } of open) job.dispatch({ type: 'answered' });
  }
}

/**
 * Jobs that depend on each other are judged together: a server may yet crash under the tests, and a build must not
 * begin again while they wait for it. Only a command that may never end holds up no other job.
 */
function isSettled(record: RunRecord, open: readonly RunRecord[], jobs: JobSet): boolean {
  return open.every((other) => {
    if (other.job.hasVerdict) return true;
    return other !== record && (jobs.relationOf(other, record) === 'beside' || mayRunForEver(other));
  });
}

function mayRunForEver({ job }: RunRecord): boolean {
  return job.reaction === 'restart' && job.ground === undefined && !job.hasPendingRun;
}

/** Returns a function that ends it. */
function releaseSavesNowAndThen(open: ReadonlySet<RunRecord>): () => void {
  let timer: NodeJS.Timeout;
  const releaseAfter = (delayMs: number): void => {
    timer = setTimeout(() => {
      for (const { job } of open) {
        if (job.reaction !== 'restart' || job.hasVerdict) continue;
        job.dispatch({ type: 'answered' });
        job.dispatch({ type: 'asked' });
      }
      releaseAfter(2 * delayMs);
    }, delayMs);
  };
  releaseAfter(FIRST_RELEASE_MS);
  return () => clearTimeout(timer);
}
