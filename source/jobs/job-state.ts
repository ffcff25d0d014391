import { Job } from '../run/job.js';
import { type RunResult, verdictOf } from '../run/result.js';

/** The job row and the status bar both use these words. */
export type JobState =
  'waiting' | 'running' | 'stopping' | 'stopped' | 'success' | 'failed' | 'up' | 'old code' | 'skipped';

/** `result` is that of the job's last run or cycle. */
export function jobStateOf(job: Job, result: RunResult | undefined): JobState {
  const { phase, upstream, hasPassed } = job.state;
  const isHeldUp = job.hasPendingRun && (upstream === 'bad' || upstream === 'pending');
  switch (phase.name) {
    case 'running':
      return isHeldUp && job.spec.schedule.restart ? 'old code' : 'running';
    case 'up':
      if (isHeldUp) return 'old code';
      if (!hasPassed) return 'failed';
      return job.kind === 'server' ? 'up' : 'success';
    case 'stopping':
      return 'stopping';
    case 'idle':
    case 'settling':
      if (isHeldUp && upstream === 'bad') return 'skipped';
      if (!result || (job.hasPendingRun && job.spec.schedule.after)) return 'waiting';
      return stateAfter(result);
  }
}

function stateAfter(result: RunResult): JobState {
  const verdict = verdictOf(result);
  if (verdict === undefined) return 'stopped';
  return verdict === 'passed' ? 'success' : 'failed';
}
