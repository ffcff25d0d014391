import type { Size } from '../support/size.js';
import type { Status } from './bars/status.js';
import type { Tab } from './bars/tabs.js';
import type { Board } from './board/board.js';
import type { Layout } from './board/layout.js';
import type { Prompt } from './board/prompt.js';
import { pageOfProblems, type ProblemRow } from './problem-list.js';
import type { JobView } from './reading/job-view.js';

export interface Pane {
  /** Set when the screen is split. */
  readonly title?: Tab;
  /** Without the title. */
  readonly size: Size;
  /** The command's own rows that are in view. They alone hold colour codes. */
  readonly rows: readonly string[];
  /** The list of problems, where that takes their place. */
  readonly problems?: readonly ProblemRow[];
}

export type Footer = { readonly status: Status } | { readonly prompt: Prompt; readonly feedback: string };

/** Plain data for one screenful. Each component reads one of its slices. */
export interface Frame {
  readonly columns: number;
  readonly hasColour: boolean;
  readonly panes: readonly Pane[];
  readonly help?: { readonly top: number; readonly rows: number; readonly hasSeveralJobs: boolean };
  /** Where the command has its cursor, while the user types to it. */
  readonly cursor?: { readonly x: number; readonly y: number };
  readonly tabs?: readonly Tab[];
  readonly statusBar?: Footer;
  /** Set in its place when the status bar has no row. */
  readonly corner?: Footer;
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

const MODE_HINTS = {
  output: undefined,
  help: 'Escape closes this',
  typing: 'typing to the command: Ctrl-] leaves',
  list: 'Enter opens, Escape goes back',
};

export function buildFrame(source: FrameSource): Frame {
  const { board, layout, views, panes, front, size, hasColour } = source;
  const { mode } = board;
  const footer = describeFooter(source);
  const tabOf = (view: JobView): Tab => ({
    index: views.indexOf(view),
    name: view.record.spec.name,
    state: view.record.state,
    isInFront: view === front,
  });

  const paneOf = (view: JobView): Pane => {
    const { reader, cursor } = view;
    const { size } = reader;
    if (mode.name === 'list') return { size, rows: [], problems: pageOfProblems(views, mode.selected, size.rows) };
    const painted = reader.paint({ hasColour, selectedLine: cursor.current?.place.line });
    const rows = Array.from({ length: size.rows }, (_, index) => painted[index] ?? '');
    return { title: panes.length > 1 ? tabOf(view) : undefined, size, rows };
  };

  const showsOutput = mode.name !== 'help' && mode.name !== 'list';
  const hasCorner = !layout.hasStatusRow && showsOutput && (size.rows > 1 || mode.name === 'prompt');
  const cursor = front.reader.locateCursor();
  const titles = panes.length > 1 ? panes.indexOf(front) + 1 : 0;
  const rowsAbove = layout.heights.slice(0, panes.indexOf(front)).reduce((sum, height) => sum + height, titles);
  return {
    columns: size.columns,
    hasColour,
    panes: mode.name === 'help' ? [] : panes.map(paneOf),
    help:
      mode.name === 'help'
        ? { top: mode.top, rows: front.reader.size.rows, hasSeveralJobs: views.length > 1 }
        : undefined,
    cursor: cursor && { x: cursor.x, y: cursor.y + rowsAbove },
    tabs: layout.hasJobRow ? views.map(tabOf) : undefined,
    statusBar: layout.hasStatusRow ? footer : undefined,
    corner: hasCorner ? footer : undefined,
  };
}

function describeFooter({ board: { mode, message }, front, configError, obstacle }: FrameSource): Footer {
  if (mode.name !== 'prompt')
    return { status: front.status([message?.text ?? MODE_HINTS[mode.name], configError], obstacle) };
  const { prompt } = mode;
  const { search } = front.reader;
  const hint = `Ctrl-R: ${prompt.isRegExp ? 'plain text' : 'regular expression'}`;
  return { prompt, feedback: prompt.text === '' ? hint : (search.error ?? search.describeCount(prompt.kind)) };
}
