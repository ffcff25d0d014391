import type { WrappedRow } from '../../output/display/wrapped-line.js';
import type { Output } from '../../output/output.js';
import type { Direction, Matches } from '../../output/search/matches.js';

/** A row of the screen: a line, and when wrapping, the column at which the row starts. */
export interface Position {
  readonly line: number;
  readonly column: number;
  /** Set if the row is not that line's, but one of those that have gone from above it. It counts among them. */
  readonly gone?: number;
}

/** The rows of an output. There is no count and no index: either would take a pass over all of it. */
export interface Rows {
  /** The row that holds a position, or else the first after it. */
  at(position: Position): Position | undefined;
  step(row: Position, direction: Direction): Position | undefined;
  last(): Position | undefined;
  /** The column after a wrapped row's last. */
  endOf(row: Position): number;
}

/** Which lines scroll, and how. Scrolling, searching and selecting need know of none of this. */
export interface RowChoice {
  /** The lines above it are a header, which stays. */
  readonly firstLine?: number;
  readonly endLine?: number;
  readonly filter?: Matches;
  readonly wrapWidth?: number;
  readonly goneAbove?: (line: number) => readonly number[];
}

export const TOP: Position = { line: 0, column: 0, gone: 0 };

export function rowsOf(output: Output, choice: RowChoice = {}): Rows {
  const { firstLine = 0, endLine = output.endLine, filter, wrapWidth, goneAbove } = choice;
  const { start, end } = output.store.missing;

  const nearestLine = (line: number, direction: Direction): number | undefined => {
    const besideGap = direction === 1 ? end : start - 1;
    const kept = line < start || line >= end ? line : besideGap;
    const found = filter ? filter.nearestLine(kept, direction) : kept;
    return found !== undefined && found >= firstLine && found < endLine ? found : undefined;
  };

  const rowAround = (line: number, column: number): WrappedRow =>
    wrapWidth === undefined ? { start: 0, end: Infinity } : output.wrappedLine(line).rowAround(column, wrapWidth);

  const rowOf = (line: number | undefined, column: number): Position | undefined =>
    line === undefined ? undefined : { line, column: rowAround(line, column).start };

  const rows: Rows = {
    at({ line, column }) {
      const found = nearestLine(Math.max(line, firstLine), 1);
      return rowOf(found, found === line ? column : 0);
    },
    step({ line, column }, direction) {
      if (direction === -1) return column > 0 ? rowOf(line, column - 1) : rowOf(nearestLine(line - 1, -1), Infinity);
      const { next } = rowAround(line, column);
      return next === undefined ? rowOf(nearestLine(line + 1, 1), 0) : { line, column: next };
    },
    last: () => rowOf(nearestLine(endLine - 1, -1), Infinity),
    endOf: ({ line, column }) => rowAround(line, column).end,
  };
  return goneAbove && !filter ? withGoneLines(rows, endLine, (line) => goneAbove(line).length) : rows;
}

/** Up to `count` rows, from one on. */
export function walk(rows: Rows, from: Position | undefined, direction: number, count: number): Position[] {
  const found: Position[] = [];
  let row = from;
  while (row && found.length < count) {
    found.push(row);
    if (found.length < count) row = rows.step(row, direction < 0 ? -1 : 1);
  }
  return found;
}

export function isSameRow(one: Position, other: Position | undefined): boolean {
  return one.line === other?.line && one.column === other.column && one.gone === other.gone;
}

/** Those that have gone from the end stand above `endLine`. */
function withGoneLines(rows: Rows, endLine: number, countAbove: (line: number) => number): Rows {
  const goneRow = (line: number, gone: number): Position | undefined =>
    gone >= 0 && gone < countAbove(line) ? { line, column: 0, gone } : undefined;
  const withThoseAbove = (row: Position | undefined, gone = 0): Position | undefined =>
    row && row.column > 0 ? row : (goneRow(row?.line ?? endLine, gone) ?? row);

  return {
    at: (position) => withThoseAbove(rows.at(position), position.gone ?? Infinity),
    step(row, direction) {
      const { line, column, gone } = row;
      if (direction === 1)
        return gone === undefined ? withThoseAbove(rows.step(row, 1)) : (goneRow(line, gone + 1) ?? rows.at(row));
      return (column === 0 ? goneRow(line, (gone ?? countAbove(line)) - 1) : undefined) ?? rows.step(row, -1);
    },
    last: () => goneRow(endLine, countAbove(endLine) - 1) ?? rows.last(),
    endOf: (row) => (row.gone === undefined ? rows.endOf(row) : Infinity),
  };
}
