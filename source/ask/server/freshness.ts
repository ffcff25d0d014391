import { JobSet } from '../../jobs/job-set.js';
import { RunRecord } from '../../jobs/run-record.js';
import { processOf } from '../../run/schedule/state.js';
import { setLongTimeout } from '../../support/timers.js';
import type { WatchedChange } from '../../watch/change.js';

/** A task with `restart` may never end. Saves are kept from it this long, and after each release twice as long. */
const FIRST_SHIELD_MS = 5000;

export interface Wait {
  /** On the clock of `performance.now()`. */
  readonly deadline: number;
  readonly signal: AbortSignal;
  /** These run again even if nothing has changed. */
  readonly mustRun: readonly RunRecord[];
  /** Called once for each job, at a moment when its verdict covers all that changed before the question. */
  onVerdict(record: RunRecord): void;
  onExtraRun(record: RunRecord, changes: readonly WatchedChange[]): void;
}

/** `obstructed` means that a job cannot get its verdict without a person. */
export type Ending = 'fresh' | 'obstructed' | 'timed out' | 'reloaded';

/**
 * Waits until each job's verdict rests on a run that began after every change made before the call:
 * 1. The watchers report all changes so far.
 * 2. A run becomes due for each job whose last run has not seen one of them, whoever made it.
 * 3. Later changes are parked, so that they cannot put the answer off for ever.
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
    await makeRunsDue(records, wait, signal);
    // What another question has parked came before this one.
    while (records.some(({ job }) => job.state.parked)) {
      if (records.some(describeObstruction)) return 'obstructed';
      await jobs.nextChange(signal);
    }
    return await collectVerdicts(jobs, records, wait, signal);
  } catch (error) {
    if (wait.signal.aborted || !interruption.signal.aborted) throw error;
    return interruption.signal.reason as Ending;
  } finally {
    clearTimeout(timer);
    stopListening();
  }
}

/** Why a job that has no verdict will not get one by itself. */
export function describeObstruction({ job }: RunRecord): string | undefined {
  const { paused, isAttended, phase } = job.state;
  if (job.hasVerdict || phase.name === 'stopping') return undefined;
  if (paused && job.hasPendingRun) return 'paused, with changes waiting';
  const needsExit = job.kind === 'task' || job.hasPendingRun;
  return isAttended && processOf(job.state) && needsExit ? 'somebody is typing to it' : undefined;
}

async function makeRunsDue(records: readonly RunRecord[], wait: Wait, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  const caughtUp = Promise.all(records.map(({ job }) => job.catchUp()));
  await Promise.race([caughtUp, new Promise((resolve) => signal.addEventListener('abort', resolve))]);
  signal.throwIfAborted();
  for (const record of records) {
    const changes = record.job.requireFreshRun();
    if (changes.length > 0) wait.onExtraRun(record, changes);
  }
  for (const { job } of wait.mustRun) job.dispatch({ type: 'stale', at: performance.now() });
}

async function collectVerdicts(
  jobs: JobSet,
  records: readonly RunRecord[],
  wait: Wait,
  signal: AbortSignal,
): Promise<Ending> {
  const thaws = new Map(records.map((record) => [record, record.job.freeze()]));
  const stopShielding = shieldRestartsForAWhile(thaws);
  try {
    for (;;) {
      const open = [...thaws.keys()];
      const settled = open.filter((record) => isSettled(record, open, jobs));
      for (const record of settled) wait.onVerdict(record);
      for (const record of settled) {
        thaws.get(record)?.();
        thaws.delete(record);
      }
      if (thaws.size === 0) return 'fresh';
      if ([...thaws.keys()].some(describeObstruction)) return 'obstructed';
      if (settled.length === 0) await jobs.nextChange(signal);
    }
  } finally {
    stopShielding();
    // When the wait is cut short, the verdicts that are there still count.
    for (const record of thaws.keys()) if (record.job.hasVerdict) wait.onVerdict(record);
    for (const thaw of thaws.values()) thaw();
  }
}

/**
 * Jobs that depend on each other are judged together: a server may yet crash under the tests, and a build must not
 * begin again while they wait for it. Only a task that may never end holds up no other job.
 */
function isSettled(record: RunRecord, open: readonly RunRecord[], jobs: JobSet): boolean {
  return open.every((other) => {
    if (other.job.hasVerdict) return true;
    return other !== record && (jobs.relationOf(other, record) === 'beside' || isRunningWithRestart(other));
  });
}

function isRunningWithRestart({ spec, job, state }: RunRecord): boolean {
  return spec.schedule.restart && job.kind === 'task' && state === 'running';
}

/** Returns a function that ends it. */
function shieldRestartsForAWhile(thaws: Map<RunRecord, () => void>): () => void {
  let timer: NodeJS.Timeout;
  const releaseAfter = (delayMs: number): void => {
    timer = setTimeout(() => {
      for (const [record, thaw] of thaws) {
        if (!record.spec.schedule.restart || record.state !== 'running') continue;
        thaw();
        thaws.set(record, record.job.freeze());
      }
      releaseAfter(2 * delayMs);
    }, delayMs);
  };
  releaseAfter(FIRST_SHIELD_MS);
  return () => clearTimeout(timer);
}
