import { hasFailed } from '../jobs/history.js';
import { StyledText } from '../output/display/paint.js';
import { clipText, textWidth } from '../output/display/width.js';
import { type Problem, type Severity, severityIn } from '../output/problems/problem.js';
import { shortPath } from '../support/paths.js';
import type { Size } from '../support/size.js';
import { printable } from '../support/text.js';
import type { JobView } from './reading/job-view.js';

export interface ListedProblem {
  readonly view: JobView;
  /** Among its job's problems. */
  readonly index: number;
  readonly problem: Problem;
  readonly severity?: Severity;
}

const COLOURS: Record<Severity, string> = { error: '31', warning: '33' };

/** Those of all jobs, errors first. */
export function listProblems(views: readonly JobView[]): ListedProblem[] {
  const all = views.flatMap((view) => {
    const isFailed = view.shown !== undefined && hasFailed(view.shown);
    return view.cursor.problems.map((problem, index) => ({
      view,
      index,
      problem,
      severity: severityIn(problem, isFailed),
    }));
  });
  return [...all.filter(({ severity }) => severity === 'error'), ...all.filter(({ severity }) => severity !== 'error')];
}

/** The page of the list that holds the selected problem. */
export function paintProblemList(
  views: readonly JobView[],
  selected: number,
  { columns, rows }: Size,
  hasColour: boolean,
): string[] {
  const first = selected - (selected % rows);
  return listProblems(views)
    .slice(first, first + rows)
    .map(({ view, problem, severity }, index) => {
      const [{ path, row, column, guesses }] = problem.places;
      const isSelected = first + index === selected;
      const job = views.length > 1 ? `${view.record.spec.name}  ` : '';
      const place = `${shortPath(path)}${guesses ? '?' : ''}:${row}${column === undefined ? '' : `:${column}`}`;
      const message =
        severity && !problem.message.toLowerCase().includes(severity)
          ? `${severity}: ${problem.message}`
          : problem.message;
      const lead = clipText(printable(`${isSelected ? '>' : ' '} ${job}${place}  `), columns);
      const colour = severity && hasColour ? COLOURS[severity] : '';
      return new StyledText()
        .add(lead, { style: isSelected ? '1;7' : colour, link: '' })
        .add(clipText(printable(message), columns - textWidth(lead)), { style: isSelected ? '7' : '', link: '' })
        .end();
    });
}
