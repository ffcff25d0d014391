import { RunRecord } from '../jobs/run-record.js';
import { cutText, textWidth } from '../output/display/width.js';
import { severityIn } from '../output/problems/problem.js';
import { describeTiming, describeVerdictOf, withAddedArguments } from '../run/result.js';
import { plural, printable } from '../support/text.js';
import { describePlace } from './problems/blocks.js';
import { chooseGoal, lastLinesOf } from './reading/placement.js';

const ERRORS_PER_JOB = 3;
const LAST_LINES = 5;
/** With more jobs than this, those that are good share one line. */
const MOST_JOBS_LISTED = 6;
/** A name is cut to make room for the result, but no shorter than this. */
const SHORTEST_NAME = 30;

/** The lines that quitting leaves in the terminal: each job's verdict, and its first errors or its last lines. */
export function summarise(records: readonly RunRecord[], columns: number): string[] {
  const isFine = ({ state, status }: RunRecord): boolean =>
    (state === 'success' || state === 'up') && !status.hasPendingChanges;
  const folded = records.length > MOST_JOBS_LISTED ? records.filter(isFine) : [];
  const lines = records
    .filter((record) => !folded.includes(record))
    .flatMap((record) => [describeJob(record, columns), ...firstErrors(record)]);
  if (folded.length > 0) lines.push(`trackit: ${plural(folded.length, 'job')} passed or up`);
  return lines.map((line) => cutText(printable(line), columns));
}

function describeJob({ spec, state, result, status, decisiveStart }: RunRecord, columns: number): string {
  const hasResult = result && (state === 'success' || state === 'failed');
  const verdict = hasResult ? `${describeVerdictOf(result)} ${describeTiming(result, 'in ')}` : state;
  const fault = status.fault === undefined ? '' : `: ${status.fault}`;
  const rest = `: ${verdict}${fault}${status.hasPendingChanges ? ', but files have changed since' : ''}`;
  const added = withAddedArguments('', decisiveStart);
  const room = columns - textWidth(printable(`trackit: ${added}${rest}`));
  return `trackit: ${cutText(printable(spec.title), Math.max(SHORTEST_NAME, room))}${added}${rest}`;
}

function firstErrors({ state, newest, problems }: RunRecord): string[] {
  if (state !== 'failed' || !newest) return [];
  const errors = problems.filter((problem) => severityIn(problem, true) === 'error');
  const goal = errors[0] ?? chooseGoal(newest, { trickles: false, isServer: false });
  if (typeof goal !== 'object')
    return lastLinesOf(newest, LAST_LINES).map((line) => `  ${newest.output.text(line)?.trimEnd() ?? ''}`);
  const shown = errors.length > 0 ? errors : problems;
  const lines = shown
    .slice(0, ERRORS_PER_JOB)
    .map(({ places, message }) => `  ${describePlace(places[0])}: ${message}`);
  return shown.length > lines.length ? [...lines, `  and ${shown.length - lines.length} more`] : lines;
}
