import type { Size } from '../../support/size.js';

/** Where a pane's output is on the screen. Any title is in the row above that. */
export interface Area extends Size {
  readonly x: number;
  readonly y: number;
}

export interface Layout {
  readonly hasStatusRow: boolean;
  readonly hasJobRow: boolean;
  readonly hasTitles: boolean;
  /** From top to bottom, and then from left to right. A line of one cell runs between two columns. */
  readonly areas: readonly Area[];
}

export interface Wanted {
  readonly statusBar: boolean;
  readonly jobs: number;
  readonly panes: number;
  readonly sideBySide: boolean;
  /** The second pane is what a row of the first has opened. */
  readonly hasOpenedRow?: boolean;
}

/** A title and two rows of output. */
const LOWEST_PANE = 3;
/** With the line beside it. Two fit in 120 columns. */
const NARROWEST_PANE = 60;
/** From here on, an opened row and its list each get about the 80 columns that git and most tools write for. */
const NARROWEST_FOR_OPENED_ROW = 160;

/** Shares out the screen. On a small one, output comes before bars, and there are fewer panes than were asked for. */
export function layOut({ columns, rows }: Size, wanted: Wanted): Layout {
  const hasStatusRow = wanted.statusBar && rows >= 2;
  const hasJobRow = wanted.jobs > 1 && rows >= 3;
  const room = rows - Number(hasStatusRow) - Number(hasJobRow);
  if (wanted.hasOpenedRow) {
    const halves = share(columns + 1, columns < NARROWEST_FOR_OPENED_ROW ? 1 : 2);
    const areas = halves.map(({ start, size }) => ({ x: start, y: 0, columns: size - 1, rows: room }));
    return { hasStatusRow, hasJobRow, hasTitles: false, areas };
  }
  const mostColumns = wanted.sideBySide ? Math.max(1, Math.floor(columns / NARROWEST_PANE)) : 1;
  const count = Math.min(wanted.panes, mostColumns * Math.floor(room / LOWEST_PANE));
  if (count <= 1) return { hasStatusRow, hasJobRow, hasTitles: false, areas: [{ x: 0, y: 0, columns, rows: room }] };

  // Four panes make two even columns, even where three columns would fit.
  const columnCount = Math.ceil(count / Math.ceil(count / mostColumns));
  const widths = share(columns + 1, columnCount);
  const areas = share(count, columnCount).flatMap(({ size: paneCount }, index) => {
    const { start: x = 0, size: width = 1 } = widths[index] ?? {};
    return share(room, paneCount).map(({ start, size }) => ({ x, y: start + 1, columns: width - 1, rows: size - 1 }));
  });
  return { hasStatusRow, hasJobRow, hasTitles: true, areas };
}

/** Divides a length as evenly as can be. The first parts get what is left over. */
function share(length: number, count: number): { start: number; size: number }[] {
  const size = Math.floor(length / count);
  const extra = length % count;
  return Array.from({ length: count }, (_, index) => ({
    start: index * size + Math.min(index, extra),
    size: size + Number(index < extra),
  }));
}
