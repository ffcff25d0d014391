import type { WrappedRow } from '../../output/display/wrapped-line.js';
import type { Output } from '../../output/output.js';
import type { Direction, Matches } from '../../output/search/matches.js';

/** A row of the screen: a line, and when wrapping, the column at which the row starts. */
export interface Position {
  readonly line: number;
  readonly column: number;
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

export function rowsOf(
  output: Output,
  filter: Matches | undefined,
  wrapWidth: number | undefined,
  endLine = output.endLine,
): Rows {
  const { start, end } = output.store.missing;

  const nearestLine = (line: number, direction: Direction): number | undefined => {
    const besideGap = direction === 1 ? end : start - 1;
    const kept = line < start || line >= end ? line : besideGap;
    const found = filter ? filter.nearestLine(kept, direction) : kept;
    return found !== undefined && found >= 0 && found < endLine ? found : undefined;
  };

  const rowAround = (line: number, column: number): WrappedRow =>
    wrapWidth === undefined ? { start: 0, end: Infinity } : output.wrappedLine(line).rowAround(column, wrapWidth);

  const rowOf = (line: number | undefined, column: number): Position | undefined =>
    line === undefined ? undefined : { line, column: rowAround(line, column).start };

  return {
    at({ line, column }) {
      const found = nearestLine(line, 1);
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
}
