import type { Entry } from '../../jobs/history.js';
import { Output } from '../../output/output.js';
import { type Problem, severityIn } from '../../output/problems/problem.js';
import { namesCause, readsAsError } from '../../output/problems/severity.js';
import { verdictOf } from '../../run/result.js';
import type { Aim } from './place.js';
import type { ProblemLines } from './viewport.js';

/** Where the view belongs for a reader who has not chosen a place. A number is the tail, as far as that line stays in view. */
export type Goal = 'top' | 'tail' | number | Problem;

/** Output trickles once it has kept us waiting this long in all, at no more than this rate. */
const TRICKLE = { waitedMs: 400, linesPerMs: 2 };

const LAST_LINES = 30;
/** As in `error: aborting due to 2 warnings`. */
const BLAMES_WARNINGS = /warning/i;
/** An error is looked for so far from the end, and is old news after so many lines that are no part of its stack. */
const LAST_ERROR_WITHIN = { lines: 400, otherLines: 20 };
/** It is blank or indented, or names a place as in `app.rb:3` or `index.php(3)`. */
const PART_OF_STACK = /^(?:\s|$)|\.[a-z]+[:(]\d/;

export function isTrickling(lines: number, waitedMs: number): boolean {
  return waitedMs >= TRICKLE.waitedMs && lines <= waitedMs * TRICKLE.linesPerMs;
}

/** Undefined leaves the view where it is. */
export function chooseGoal(
  { result, problems, isScanned, hasErrorLine, output }: Entry,
  { trickles, isServer }: { trickles: boolean; isServer: boolean },
): Goal | undefined {
  if (!result && isServer && hasErrorLine && !output.isFullScreen) return lastErrorLine(output) ?? 'tail';
  if (!result) return trickles || isServer || output.isFullScreen ? 'tail' : 'top';
  const verdict = verdictOf(result);
  const whereItIs = trickles ? 'tail' : 'top';
  if (verdict === 'passed') return whereItIs;
  if (result.isEndOfPipe) return problems.find(({ severity }) => severity === 'error') ?? whereItIs;
  if (verdict === undefined || !isScanned) return undefined;
  return (
    problems.find((problem) => severityIn(problem, true) === 'error') ??
    firstIfWarningsFailedIt(problems, output) ??
    lastErrorLine(output) ??
    'tail'
  );
}

export function aimFor(goal: Goal): Aim {
  return typeof goal === 'object' ? linesOf(goal) : goal;
}

export function linesOf({ messageLine, places }: Problem): ProblemLines {
  return { messageLine, placeLine: places[0].line };
}

/** The last lines with any text, for a failure that names no file. They end early where they would not hold its message. */
export function lastLinesOf(entry: Entry, count: number): number[] {
  const { output } = entry;
  const end = Math.min(output.endLine, (lastErrorLine(output) ?? Infinity) + count);
  const lines = Array.from({ length: Math.min(end, 4 * count) }, (_, back) => end - 1 - back);
  return lines
    .filter((line) => output.text(line)?.trim())
    .slice(0, count)
    .reverse();
}

/** The message of an error that the output ends with. It need not name a file. */
function lastErrorLine(output: Output): number | undefined {
  const first = Math.max(0, output.endLine - LAST_ERROR_WITHIN.lines);
  let otherLines = 0;
  let summary: number | undefined;
  for (let line = output.endLine - 1; line >= first && otherLines < LAST_ERROR_WITHIN.otherLines; line--) {
    const text = output.text(line) ?? '';
    if (namesCause(text)) return line;
    if (readsAsError(text)) summary ??= line;
    else if (!PART_OF_STACK.test(text)) otherLines++;
  }
  return summary;
}

/** A failure that names no place, such as a linker's, is at the end, and a warning far above it is not the cause. */
function firstIfWarningsFailedIt(problems: readonly Problem[], output: Output): Problem | undefined {
  const lastWarning = problems.at(-1)?.places[0].line ?? 0;
  for (let line = Math.max(lastWarning + 1, output.endLine - LAST_LINES); line < output.endLine; line++) {
    const text = output.text(line) ?? '';
    if (namesCause(text) && !BLAMES_WARNINGS.test(text)) return undefined;
  }
  return problems[0];
}
