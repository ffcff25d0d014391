import type { RunRecord } from '../jobs/run-record.js';
import type { Verdict } from '../run/result.js';

/** What `--notify` rings for when a run has got its verdict. */
export function newsOf(
  { newest, history }: RunRecord,
  verdict: Verdict,
  previous: Verdict | undefined,
  showsDiff: boolean,
): Verdict | 'changed' | undefined {
  if (verdict !== (previous ?? verdict)) return verdict;
  const before = showsDiff && newest?.runs === 1 ? history.before(newest) : undefined;
  return newest && before && !before.output.store.equals(newest.output.store) ? 'changed' : undefined;
}
