import { textWidth } from '../output/display/width.js';
import type { Size } from '../support/size.js';
import { fitParts, paintBar, partsWidth } from './bars/bar.js';
import { type JobTab, label } from './bars/job-row.js';
import { paintPrompt } from './bars/prompt-row.js';
import { cornerParts, type Status } from './bars/status.js';
import type { Board } from './board/board.js';
import type { Layout } from './board/layout.js';
import type { Prompt } from './board/prompt.js';
import { paintProblemList } from './problem-list.js';
import type { JobView } from './reading/job-view.js';

export interface Pane {
  /** Set when the screen is split. */
  readonly title?: string;
  /** Only the rows in view, one for each row of the pane. */
  readonly rows: readonly string[];
}

export type BottomRow = { readonly status: Status } | { readonly prompt: Prompt; readonly feedback: string };

/** Plain data for one screenful. Each component reads one of its slices. */
export interface Frame {
  readonly look: { readonly columns: number; readonly hasColour: boolean };
  readonly panes: readonly Pane[];
  readonly help?: { readonly top: number; readonly rows: number; readonly hasSeveralJobs: boolean };
  /** Where the command has its cursor, while the user types to it. */
  readonly cursor?: { readonly x: number; readonly y: number };
  readonly tabs?: readonly JobTab[];
  readonly bottom?: BottomRow;
}

/** What a frame is built from. */
export interface FrameSource {
  readonly board: Board;
  readonly layout: Layout;
  readonly views: readonly JobView[];
  readonly panes: readonly JobView[];
  readonly front: JobView;
  readonly size: Size;
  readonly hasColour: boolean;
  readonly configError?: string;
  readonly obstacle?: string;
}

const STYLE_OR_LINK = /\x1b\[[\d:;]*m|\x1b\][^\x1b]*\x1b\\/g;

const MODE_HINTS = {
  output: undefined,
  help: 'Escape closes this',
  typing: 'typing to the command: Ctrl-] leaves',
  list: 'Enter opens, Escape goes back',
};

export function buildFrame(source: FrameSource): Frame {
  const { board, layout, views, panes, front, size, hasColour } = source;
  const { mode } = board;
  const bottom = describeBottom(source);
  const corner = layout.hasStatusRow ? undefined : paintCorner(bottom, source);
  const tabOf = (view: JobView): JobTab => ({
    name: view.record.spec.name,
    state: view.record.state,
    isInFront: view === front,
  });

  const paneOf = (view: JobView): Pane => {
    const { reader, cursor } = view;
    const reserved = view === panes.at(-1) && mode.name !== 'list' ? (corner?.width ?? 0) : 0;
    const painted =
      mode.name === 'list'
        ? paintProblemList(views, mode.selected, reader.size, hasColour)
        : reader.paint({ hasColour, selectedLine: cursor.current?.place.line, reserved });
    const rows = Array.from({ length: reader.size.rows }, (_, index) => painted[index] ?? '');
    if (reserved > 0) rows.push(padRow(rows.pop() ?? '', size.columns - reserved) + (corner?.text ?? ''));
    return { title: panes.length > 1 ? label(tabOf(view), views.indexOf(view)) : undefined, rows };
  };

  const cursor = front.reader.locateCursor();
  const titles = panes.length > 1 ? panes.indexOf(front) + 1 : 0;
  const rowsAbove = layout.heights.slice(0, panes.indexOf(front)).reduce((sum, height) => sum + height, titles);
  return {
    look: { columns: size.columns, hasColour },
    panes: mode.name === 'help' ? [] : panes.map(paneOf),
    help:
      mode.name === 'help'
        ? { top: mode.top, rows: front.reader.size.rows, hasSeveralJobs: views.length > 1 }
        : undefined,
    cursor: cursor && { x: cursor.x, y: cursor.y + rowsAbove },
    tabs: layout.hasJobRow ? views.map(tabOf) : undefined,
    bottom: layout.hasStatusRow ? bottom : undefined,
  };
}

function describeBottom({ board: { mode, message }, front, configError, obstacle }: FrameSource): BottomRow {
  if (mode.name !== 'prompt')
    return { status: front.status([message?.text ?? MODE_HINTS[mode.name], configError], obstacle) };
  const { prompt } = mode;
  const { search } = front.reader;
  const hint = `Ctrl-R: ${prompt.isRegExp ? 'plain text' : 'regular expression'}`;
  return { prompt, feedback: prompt.text === '' ? hint : (search.error ?? search.describeCount(prompt.kind)) };
}

/** Without a status bar, what cannot be missed takes the end of the last row. */
function paintCorner(bottom: BottomRow, { size, hasColour }: FrameSource): { text: string; width: number } {
  if ('prompt' in bottom)
    return { text: paintPrompt(bottom.prompt, bottom.feedback, size.columns), width: size.columns };
  const parts = size.rows === 1 ? [] : fitParts(cornerParts(bottom.status), size.columns);
  const width = Math.min(size.columns, partsWidth(parts));
  return { text: paintBar(parts, width, hasColour), width };
}

function padRow(row: string, width: number): string {
  return row + ' '.repeat(Math.max(0, width - textWidth(row.replace(STYLE_OR_LINK, ''))));
}
