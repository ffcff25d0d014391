import { showsFailure } from '../jobs/history.js';
import { StyledText } from '../output/display/paint.js';
import { clipText, cutText, textWidth } from '../output/display/width.js';
import { type Place, type Problem, type Severity, severityIn } from '../output/problems/problem.js';
import { fromWorkingFolder } from '../support/paths.js';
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
export function paintProblemList(
  views: readonly JobView[],
  selected: number,
  { columns, rows }: Size,
  hasColour: boolean,
): string[] {
  const listed = listProblems(views);
  if (listed.length === 0) return [clipText('  no problems', columns)];
  const current = Math.min(selected, listed.length - 1);
  const first = current - (current % rows);
  return listed.slice(first, first + rows).map(({ view, problem, severity }, index) => {
    const isSelected = first + index === current;
    const job = views.length > 1 ? `${view.record.spec.name}  ` : '';
    const lead = cutText(printable(`${isSelected ? '>' : ' '} ${job}${describePlace(problem.places[0])}  `), columns);
    const message = cutText(printable(withSeverity(problem.message, severity)), columns - textWidth(lead));
    const colour = severity && hasColour ? COLOURS[severity] : '';
    return new StyledText()
      .add(lead, { style: isSelected ? '1;7' : colour, link: '' })
      .add(message, { style: isSelected ? '7' : '', link: '' })
      .end();
  });
}

/** A question mark says that the file is a guess. */
export function describePlace({ path, row, column, guesses }: Place): string {
  return `${fromWorkingFolder(path)}${guesses ? '?' : ''}:${row}${column === undefined ? '' : `:${column}`}`;
}

function withSeverity(message: string, severity: Severity | undefined): string {
  return severity && !message.toLowerCase().includes(severity) ? `${severity}: ${message}` : message;
}
