// One problem as a block of the list: a heading, and the lines that the tool has printed for it.

import type { Mark } from '../../output/display/paint.js';
import { linesOfProblem } from '../../output/problems/excerpt.js';
import type { Place, Severity } from '../../output/problems/problem.js';
import type { Block } from '../../output/store/block.js';
import { describeVerdictOf } from '../../run/result.js';
import { fromWorkingFolder } from '../../support/paths.js';
import { paintPosition } from '../reading/paint-rows.js';
import { lastLinesOf } from '../reading/placement.js';
import { type Position, rowsOf, walk } from '../reading/rows.js';
import type { Listed } from './listing.js';

/** The heading says so already. */
const SEVERITY = /^(?:error|warning): /;

export interface ProblemBlock {
  /** Counted from 1. */
  readonly number: number;
  /** Set if there are several. */
  readonly job?: string;
  readonly place: string;
  readonly severity?: Severity;
  readonly isSelected: boolean;
  /** A folded block has its message in place of rows. */
  readonly message?: string;
  readonly rows: readonly string[];
  /** How many of its lines are left out, wholly or in part. */
  readonly cutLines: number;
}

/** The rows of a problem that are shown. */
export interface Excerpt {
  readonly rows: readonly Position[];
  readonly cutLines: number;
}

const LINES_OF_BARE_FAILURE = 8;
/** Problems that run in parallel may have printed in between each other. */
const NEIGHBOURS = 3;

export function linesOfItem({ entry, problem, index }: Listed): number[] {
  if (!problem) return lastLinesOf(entry, LINES_OF_BARE_FAILURE);
  const near = entry.problems.slice(Math.max(0, index - NEIGHBOURS), index + NEIGHBOURS + 1);
  return linesOfProblem(problem, (line) => entry.output.text(line), near);
}

/** A block that is too long keeps its first line, which is its title, and the lines around its message. */
export function excerptOf(item: Listed, width: number, mostRows: number): Excerpt {
  const lines = linesOfItem(item);
  const rowsOfLine = (line: number): Position[] => {
    const rows = rowsOf(item.entry.output, { firstLine: line, endLine: line + 1, wrapWidth: width });
    return walk(rows, rows.at({ line, column: 0 }), 1, mostRows + 1);
  };
  const message = Math.max(0, lines.indexOf(item.problem?.messageLine ?? 0));
  const start = Math.max(1, Math.min(message - Math.floor(mostRows / 3), lines.length - mostRows + 1));
  const wanted = [...lines.slice(0, 1), ...lines.slice(start, start + mostRows)];
  const all: Position[] = [];
  for (const line of wanted) if (all.length <= mostRows) all.push(...rowsOfLine(line));
  const rows = all.slice(0, mostRows);
  const wholeLines = new Set(rows.map(({ line }) => line).filter((line) => line !== all[mostRows]?.line));
  return { rows, cutLines: lines.length - wholeLines.size };
}

export function paintExcerpt(
  { entry: { output } }: Listed,
  { rows }: Excerpt,
  width: number,
  marksOf?: (block: Block, line: number) => readonly Mark[],
): string[] {
  const wrapped = rowsOf(output, { wrapWidth: width });
  return rows.map((row) =>
    paintPosition(output, wrapped, row, { width }, marksOf && ((block) => marksOf(block, row.line))),
  );
}

export function headingOf({ problem, entry }: Listed): { place: string; message: string } {
  if (problem) return { place: describePlace(problem.places[0]), message: problem.message.replace(SEVERITY, '') };
  const [line = 0] = lastLinesOf(entry, 1);
  return { place: entry.result ? describeVerdictOf(entry.result) : 'failed', message: entry.output.text(line) ?? '' };
}

/** A question mark says that the file is a guess. */
export function describePlace({ path, row, column, guesses }: Place): string {
  return `${fromWorkingFolder(path)}${guesses ? '?' : ''}:${row}${column === undefined ? '' : `:${column}`}`;
}
