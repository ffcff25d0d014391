export interface Layout {
  readonly hasStatusRow: boolean;
  readonly hasJobRow: boolean;
  /** The rows of output in each pane. With more than one pane, each has a title row as well. */
  readonly heights: readonly number[];
}

/** A title and two rows of output. */
const SMALLEST_PANE = 3;

/** Shares out the screen. On a small one, output comes before bars, and there are fewer panes than were asked for. */
export function layOut(rows: number, wanted: { statusBar: boolean; jobs: number; panes: number }): Layout {
  const hasStatusRow = wanted.statusBar && rows >= 2;
  const hasJobRow = wanted.jobs > 1 && rows >= 3;
  const room = rows - Number(hasStatusRow) - Number(hasJobRow);
  const count = Math.min(wanted.panes, Math.floor(room / SMALLEST_PANE));
  const share = (index: number): number => Math.floor((room + count - 1 - index) / count) - 1;
  return {
    hasStatusRow,
    hasJobRow,
    heights: count > 1 ? Array.from({ length: count }, (_, index) => share(index)) : [room],
  };
}
