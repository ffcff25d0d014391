import { once } from 'node:events';
import type { JobSet } from '../jobs/job-set.js';
import type { RunRecord } from '../jobs/run-record.js';

/** A run under --restart may be a server's, which never ends. It is shielded from saves this long, and then twice as long. */
const FIRST_SHIELD_MS = 5000;

/**
 * Resolves once each job's standing rests on a run that began after every change made before the call, or once a pause
 * rules that out. No clock is read: all those changes are fed to the reducers, later ones are parked, and then a job
 * that is owed no run has covered them. `onSettled` is called while that still holds.
 */
export async function whenFresh<Answer>(
  jobs: JobSet,
  records: readonly RunRecord[],
  signal: AbortSignal,
  onSettled: () => Answer,
): Promise<Answer> {
  signal.throwIfAborted();
  await Promise.race([Promise.all(records.map(({ job }) => job.hearAll())), once(signal, 'abort')]);
  signal.throwIfAborted();
  // What another question has parked came before this one.
  while (records.some(({ job }) => job.hasParkedChanges)) await jobs.nextChange(signal);
  const thaws = new Map(records.map((record) => [record, record.job.freeze()]));
  let timer: NodeJS.Timeout | undefined;
  const letRestartsThrough = (delayMs: number): void => {
    timer = setTimeout(() => {
      for (const [record, thaw] of thaws) {
        if (!record.spec.schedule.restart || record.state !== 'running') continue;
        thaw();
        thaws.set(record, record.job.freeze());
      }
      letRestartsThrough(2 * delayMs);
    }, delayMs);
  };
  letRestartsThrough(FIRST_SHIELD_MS);
  try {
    while (!records.some(isHeldByPause) && records.some(({ job }) => job.standing === 'pending'))
      await jobs.nextChange(signal);
    return onSettled();
  } finally {
    clearTimeout(timer);
    for (const thaw of thaws.values()) thaw();
  }
}

export function isHeldByPause({ job }: RunRecord): boolean {
  return job.status.paused && job.isOwed && job.standing === 'pending' && job.status.phase !== 'stopping';
}
