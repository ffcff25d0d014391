import { showsFailure } from '../jobs/history.js';
import { type Place, type Problem, type Severity, severityIn } from '../output/problems/problem.js';
import { fromWorkingFolder } from '../support/paths.js';
import type { JobView } from './reading/job-view.js';

export interface ListedProblem {
  readonly view: JobView;
  /** Among its job's problems. */
  readonly index: number;
  readonly problem: Problem;
  readonly severity?: Severity;
}

export interface ProblemRow {
  /** Set if there are several. */
  readonly job?: string;
  readonly place: string;
  readonly message: string;
  readonly severity?: Severity;
  readonly isSelected: boolean;
}

/** Those of all jobs, errors first. */
export function listProblems(views: readonly JobView[]): ListedProblem[] {
  const all = views.flatMap((view) => {
    const isFailed = view.shown !== undefined && showsFailure(view.shown);
    return view.cursor.problems.map((problem, index) => ({
      view,
      index,
      problem,
      severity: severityIn(problem, isFailed),
    }));
  });
  return [...all.filter(({ severity }) => severity === 'error'), ...all.filter(({ severity }) => severity !== 'error')];
}

/** The page of the list that holds the selected problem. The list may have shrunk since that was selected. */
export function pageOfProblems(views: readonly JobView[], selected: number, rows: number): ProblemRow[] {
  const listed = listProblems(views);
  const current = Math.min(selected, listed.length - 1);
  const first = current - (current % rows);
  return listed.slice(first, first + rows).map(({ view, problem, severity }, index) => ({
    job: views.length > 1 ? view.record.spec.name : undefined,
    place: describePlace(problem.places[0]),
    message: problem.message,
    severity,
    isSelected: first + index === current,
  }));
}

/** A question mark says that the file is a guess. */
export function describePlace({ path, row, column, guesses }: Place): string {
  return `${fromWorkingFolder(path)}${guesses ? '?' : ''}:${row}${column === undefined ? '' : `:${column}`}`;
}
