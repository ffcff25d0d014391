import type { Entry } from '../../jobs/history.js';
import { type Problem, severityIn } from '../../output/problems/problem.js';
import { verdictOf } from '../../run/result.js';

/** Where the view belongs for a reader who has not chosen a place. */
export type Goal = 'top' | 'tail' | Problem;

/** Output trickles once it has kept us waiting this long in all, at no more than this rate. */
const TRICKLE = { waitedMs: 400, linesPerMs: 2 };

export function isTrickling(lines: number, waitedMs: number): boolean {
  return waitedMs >= TRICKLE.waitedMs && lines <= waitedMs * TRICKLE.linesPerMs;
}

/** Undefined leaves the view where it is. */
export function chooseGoal(
  { result, problems, isScanned, output }: Entry,
  { trickles, isServer }: { trickles: boolean; isServer: boolean },
): Goal | undefined {
  if (!result) return trickles || isServer || output.isFullScreen ? 'tail' : 'top';
  const verdict = verdictOf(result);
  if (verdict === 'passed') return trickles ? 'tail' : 'top';
  if (verdict === undefined || !isScanned) return undefined;
  return problems.find((problem) => severityIn(problem, true) === 'error') ?? 'tail';
}
