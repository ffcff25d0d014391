// Which problems are listed, and in what order.

import { type Entry, hasFailed, showsFailure } from '../../jobs/history.js';
import { type Problem, type Severity, severityIn } from '../../output/problems/problem.js';
import type { JobView } from '../reading/job-view.js';

export interface Listed {
  readonly view: JobView;
  readonly entry: Entry;
  /** Absent for a failure that names no place. */
  readonly problem?: Problem;
  /** Among its entry's problems, in the order of the output. */
  readonly index: number;
  readonly severity?: Severity;
}

/** In the order of the outputs. A failure without an error gets an item of its own, so that no warning hides it. */
export function itemsOf(view: JobView): Listed[] {
  const entry = view.shown;
  if (!entry) return [];
  const isFailed = showsFailure(entry);
  const items = entry.problems.map((problem, index) => ({
    view,
    entry,
    problem,
    index,
    severity: severityIn(problem, isFailed),
  }));
  const isUnexplained = hasFailed(entry) && entry.isScanned && !items.some(({ severity }) => severity === 'error');
  return isUnexplained ? [...items, { view, entry, index: items.length, severity: 'error' }] : items;
}

/** Errors come first. But while a run goes on, what is listed stays where it is, and what is new goes to the end. */
export function inOrder(items: readonly Listed[], before: readonly Listed[]): Listed[] {
  const sorted = [...items.filter(isError), ...items.filter((item) => !isError(item))];
  if (items.every(({ entry }) => entry.isScanned)) return sorted;
  const ranks = new Map<Entry, Map<number, number>>();
  for (const [rank, { entry, index }] of before.entries())
    ranks.set(entry, (ranks.get(entry) ?? new Map<number, number>()).set(index, rank));
  const rankOf = ({ entry, index }: Listed): number => ranks.get(entry)?.get(index) ?? before.length;
  return sorted.sort((one, other) => rankOf(one) - rankOf(other));
}

/** Where the selection goes in a new list: to the same problem, whose line may have moved, or else to its successor. */
export function indexOfSame(items: readonly Listed[], wanted: Listed, oldIndex: number): number {
  const same = items.findIndex(({ entry, index }) => entry === wanted.entry && index === wanted.index);
  if (same >= 0) return same;
  const isAlike = ({ view, problem }: Listed): boolean =>
    view === wanted.view &&
    problem?.message === wanted.problem?.message &&
    problem?.places[0].path === wanted.problem?.places[0].path;
  const alike = items.flatMap((item, index) => (isAlike(item) ? index : []));
  return alike.sort((one, other) => Math.abs(one - oldIndex) - Math.abs(other - oldIndex))[0] ?? oldIndex;
}

function isError({ severity }: Listed): boolean {
  return severity === 'error';
}
