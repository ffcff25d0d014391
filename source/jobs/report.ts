import { exitStatus } from '../run/result.js';
import type { RunRecord } from './run-record.js';

/** For a job that has its verdict. */
export function exitStatusOf({ state, result }: RunRecord): number {
  if (state === 'up') return 0;
  return result && state !== 'skipped' && state !== 'old code' ? exitStatus(result) : 1;
}
