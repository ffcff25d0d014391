import type { Mark } from '../../output/display/paint.js';
import type { Output } from '../../output/output.js';
import type { Block } from '../../output/store/block.js';
import type { Comparison } from './comparison.js';
import type { LiveSearch } from './live-search.js';
import { filledTo, paintGoneLine, paintNoOutput, paintPosition } from './paint-rows.js';
import type { View } from './place.js';
import type { Position } from './rows.js';
import type { Geometry } from './viewport.js';

/** All that follows from the output, the place and the pane's size. It is worked out once for each frame or key. */
export interface Page extends View {
  readonly output: Output;
  readonly geometry: Geometry;
  readonly headerLines: number;
}

/** How a page is to look. */
export interface Look {
  readonly left: number;
  readonly wraps: boolean;
  readonly hasColour: boolean;
  readonly search: LiveSearch;
  readonly comparison: Comparison;
  /** That of the problem which the reader has gone to. */
  readonly problemLine?: number;
}

const PROBLEM_MARK: Mark = { start: 0, end: Infinity, sgr: '1;4;7' };
/** It gives up the row's own colours, which inverse video would turn into a patchwork. */
const SELECTION_MARK: Mark = { start: 0, end: Infinity, sgr: '0;7' };
/** A change within a row that is in inverse video already. */
const CHANGE_IN_MARKED_ROW = '0;1;4';

/** Without the header, and without those that have gone. */
export function linesInView({ visible }: View): number[] {
  return visible.flatMap(({ line, gone }) => (gone === undefined ? line : []));
}

/** Whether a line on the page has anything at or beyond a column. */
export function reaches(page: Page, column: number): boolean {
  return [...Array(page.headerLines).keys(), ...linesInView(page)].some((line) =>
    page.output.line(line).reaches(column),
  );
}

export function paintPage(page: Page, look: Look): string[] {
  const { output, geometry, visible, headerLines } = page;
  if (output.isComplete && output.isSilent && visible.length === 0) return [paintNoOutput(geometry.width)];
  const header = Array.from({ length: headerLines }, (_, line) =>
    paintRowOf(page, { line, column: 0 }, look, look.left),
  );
  return [...header, ...visible.map((row) => paintRowOf(page, row, look, look.wraps ? undefined : look.left))];
}

function paintRowOf(
  { output, geometry, selectedLine }: Page,
  row: Position,
  look: Look,
  left: number | undefined,
): string {
  const { search, comparison, hasColour, problemLine } = look;
  const { line } = row;
  const columns = { width: geometry.width, left };
  if (row.gone !== undefined) return paintGoneLine(comparison.textOfGone(line, row.gone), columns);
  const whole = [...(line === selectedLine ? [SELECTION_MARK] : []), ...(line === problemLine ? [PROBLEM_MARK] : [])];
  const changes = comparison
    .marks(line)
    .map((mark) => (whole.length > 0 ? { ...mark, sgr: CHANGE_IN_MARKED_ROW } : mark));
  const marksOf = (block: Block): Mark[] => [...whole, ...changes, ...search.marks(block, line, hasColour)];
  const isMarked = whole.length > 0 || changes.length > 0 || search.matches !== undefined;
  const painted = paintPosition(output, geometry.rows, row, columns, isMarked ? marksOf : undefined);
  return line === selectedLine ? filledTo(painted, geometry.width, SELECTION_MARK.sgr) : painted;
}
