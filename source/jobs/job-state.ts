import { Job } from '../run/job.js';
import { type RunResult, verdictOf } from '../run/result.js';
import { unreloadedFileOf } from '../run/schedule/delegated-saves.js';
import type { Alive, Outcome } from '../run/schedule/state.js';

/** The job row and the status bar both use these words. */
export type JobState =
  | 'waiting'
  | 'running'
  | 'partly read'
  | 'reading'
  | 'ended'
  | 'stopping'
  | 'stopped'
  | 'success'
  | 'failed'
  | 'up'
  | 'watching'
  | 'old code'
  | 'skipped'
  | 'off';

/** `result` is that of the job's last run or cycle. */
export function jobStateOf(job: Job, result: RunResult | undefined, isPartlyRead: boolean): JobState {
  if (job.spec.command.readsPipe) return result ? 'ended' : 'reading';
  if (isPartlyRead) return 'partly read';
  const { phase, upstream, isOff } = job.state;
  const isHeldUp = job.hasPendingRun && (upstream === 'bad' || upstream === 'pending');
  switch (phase.name) {
    case 'running':
      return isHeldUp && job.reaction === 'restart' ? 'old code' : 'running';
    case 'confirming':
    case 'up':
      return isHeldUp ? 'old code' : stateWhileAlive(job, phase);
    case 'stopping':
      return 'stopping';
    case 'idle':
    case 'settling':
      if (isOff) return 'off';
      if (isHeldUp && upstream === 'bad') return 'skipped';
      if (!result || (job.hasPendingRun && job.spec.schedule.after)) return 'waiting';
      return stateAfter(result);
  }
}

/** A server that a save has not reached is still `up` for the jobs after it, and on `old code` for the user. */
export function withOldCode(job: Job, state: JobState, hasPendingChanges: boolean): JobState {
  const isKeptFromRestart = hasPendingChanges && (job.reaction === 'queue a run' || job.state.paused);
  return state === 'up' && (isKeptFromRestart || unreloadedFileOf(job.state) !== undefined) ? 'old code' : state;
}

function stateWhileAlive(job: Job, { outcome, seen }: Alive & { outcome: Outcome }): JobState {
  if (outcome !== 'good') return outcome === 'failed' ? 'failed' : 'watching';
  if (job.kind === 'server') return 'up';
  return seen.cycle && seen.bystander === undefined ? 'success' : 'watching';
}

function stateAfter(result: RunResult): JobState {
  const verdict = verdictOf(result);
  if (verdict === undefined) return 'stopped';
  return verdict === 'passed' ? 'success' : 'failed';
}
