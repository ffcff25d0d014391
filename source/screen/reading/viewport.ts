// Which rows are in view from a top, and which top brings a row into view.

import { isSameRow, type Position, type Rows, TOP, walk } from './rows.js';

export interface Geometry {
  readonly rows: Rows;
  readonly width: number;
  /** Without a header. */
  readonly height: number;
  /** Set where rows can be opened. */
  readonly canSelect?: (line: number) => boolean;
}

/** The row on top of the screen. It is kept even while the output is too short to show it. */
export type Top = Position | 'end';

/** The lines of a problem's message and of its place. */
export interface ProblemLines {
  readonly messageLine: number;
  readonly placeLine: number;
}

/** A selection passes over no more rows than this, so that an output with nothing to select costs no pass over it. */
const LONGEST_GAP = 1000;

/** The view is as full as the output allows. */
export function rowsFrom(top: Top, { rows, height }: Geometry): Position[] {
  const fromTop = top === 'end' ? [] : walk(rows, rows.at(top), 1, height);
  return fromTop.length === height ? fromTop : walk(rows, rows.last(), -1, height).reverse();
}

/** The top after scrolling by so many rows, or as far as the output goes. */
export function scrolled(top: Position, by: number, geometry: Geometry): Position {
  const wanted = above(geometry.rows.at(top), -by, geometry);
  return rowsFrom(wanted, geometry)[0] ?? TOP;
}

/** The top that has this row so many rows down the screen. */
export function above(row: Position | undefined, count: number, { rows }: Geometry): Position {
  return walk(rows, row, -count, Math.abs(count) + 1).at(-1) ?? TOP;
}

/** The view stays if it holds the row, and else gets it a third of the way down. */
export function topToReveal(position: Position, visible: readonly Position[], geometry: Geometry): Position {
  const row = geometry.rows.at(position);
  const [top = TOP] = visible;
  return !row || visible.some((other) => isSameRow(other, row))
    ? top
    : above(row, Math.floor(geometry.height / 3), geometry);
}

/** The view moves as little as it must to hold the start of a line. */
export function topToHold(line: number, top: Position, geometry: Geometry): Position {
  const row = { line, column: 0 };
  const visible = rowsFrom(top, geometry);
  if (visible.some((other) => isSameRow(other, row))) return top;
  return line <= (visible[0]?.line ?? 0) ? row : above(row, geometry.height - 1, geometry);
}

/** Brings a message and its place into view together. If they do not fit, the message wins. */
export function topToFrame({ messageLine, placeLine }: ProblemLines, geometry: Geometry): Position {
  const { rows, height } = geometry;
  const first = Math.min(messageLine, placeLine);
  const last = Math.max(messageLine, placeLine);
  const start = rows.at({ line: first, column: 0 });
  const span = walk(rows, start, 1, height + 1).filter(({ line }) => line <= last).length;
  if (span > height) {
    const message = rows.at({ line: messageLine, column: 0 });
    return above(message, messageLine === first ? 1 : Math.floor(height * 0.7), geometry);
  }
  // A compiler names the place with its message or right under it, and explains below. A test runner or a traceback
  // also explains above.
  const isExplainedBelow = messageLine === first && last - first <= 1;
  const spare = height - span;
  const wanted = Math.min(spare, isExplainedBelow ? 3 : Math.ceil(spare / 2));
  const isNearTop = walk(rows, start, -1, height).length + span <= Math.max(wanted + span + 1, height / 2);
  return isNearTop ? TOP : above(start, wanted, geometry);
}

export function isSelectable({ line, column, gone }: Position, { canSelect }: Geometry): boolean {
  return column === 0 && gone === undefined && canSelect?.(line) === true;
}

/** The line of the first row that can be selected, from this one on. */
export function selectableFrom(from: Position | undefined, direction: 1 | -1, geometry: Geometry): number | undefined {
  let row = geometry.canSelect && from;
  for (let count = 0; row && count < LONGEST_GAP; count++) {
    if (isSelectable(row, geometry)) return row.line;
    row = geometry.rows.step(row, direction);
  }
  return undefined;
}

/** The leftmost column from which a stretch of a line is in view. */
export function leftToShow(column: number, endColumn: number, left: number, width: number): number {
  if (column >= left && endColumn <= left + width) return left;
  return endColumn <= width ? 0 : Math.max(0, column - Math.floor(width / 3));
}
