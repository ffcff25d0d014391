import type { ScheduleSpec } from '../../options/job-spec.js';
import { hasVerdict } from './health.js';
import { kindOf } from './kind.js';
import { unreloadedFileOf } from './delegated-saves.js';
import { pendingRunOf, type State } from './state.js';

/** What `--wait` and `--once` say of a job. Their exit status and their JSON both come from it. */
export type JobVerdict = 'passed' | 'failed' | 'up' | 'skipped' | 'unknown';

export function verdictOfJob(spec: ScheduleSpec, state: State): JobVerdict {
  if (state.isOff || !hasVerdict(spec, state)) return 'unknown';
  // With a run due, the only verdict is that an earlier job keeps it from running.
  if (pendingRunOf(state)) return 'skipped';
  const { phase, hasPassed, wasStopped } = state;
  if (phase.name !== 'up') {
    if (wasStopped) return 'unknown';
    return hasPassed ? 'passed' : 'failed';
  }
  if (phase.outcome === 'failed') return 'failed';
  if (phase.outcome === 'silent' || staleFileOf(spec, state) !== undefined) return 'unknown';
  return kindOf(spec, state) === 'server' ? 'up' : 'passed';
}

/** A saved file of which a server may still run the old version. Where it has an address, that decides. */
export function staleFileOf(spec: ScheduleSpec, state: State): string | undefined {
  return spec.readyUrl === undefined ? unreloadedFileOf(state) : undefined;
}
