import { textWidth } from '../output/display/width.js';
import { withAddedArguments } from '../run/result.js';
import type { Size } from '../support/size.js';
import type { Status } from './bars/status.js';
import { fitTabs, type Tab } from './bars/tabs.js';
import type { Board } from './board/board.js';
import type { Area, Layout } from './board/layout.js';
import type { Prompt } from './board/prompt.js';
import { pageOfProblems, type ProblemRow } from './problem-list.js';
import type { JobView } from './reading/job-view.js';

export interface Pane {
  /** Set when the screen is split. */
  readonly title?: Tab;
  /** The job's place among all. */
  readonly jobIndex: number;
  /** Without the title. */
  readonly area: Area;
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
  /** Where each of them begins. Those that begin alike stand above each other. */
  readonly paneLefts: readonly number[];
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

const ARGUMENTS_HINT = 'arguments to add, as in -k cart; none clears them';

export function buildFrame(source: FrameSource): Frame {
  const { board, layout, views, panes, front, size, hasColour } = source;
  const { mode } = board;
  const footer = describeFooter(source);
  const tabOf = (view: JobView): Tab => {
    const { spec, state, status, decisiveStart } = view.record;
    const isOld = state === 'up' && status.runsOldCode;
    return {
      index: views.indexOf(view),
      name: withAddedArguments(spec.name, decisiveStart),
      state: isOld ? 'old code' : state,
      isInFront: view === front,
    };
  };

  const paneOf = (view: JobView, index: number): Pane => {
    const { pager, cursor } = view;
    const pane = { jobIndex: views.indexOf(view), area: layout.areas[index] ?? { x: 0, y: 0, ...size } };
    const height = pane.area.rows;
    if (mode.name === 'list') return { ...pane, rows: [], problems: pageOfProblems(views, mode.selected, height) };
    const painted = pager.paint({ hasColour, selectedLine: cursor.current?.place.line });
    const rows = Array.from({ length: height }, (_, row) => painted[row] ?? '');
    return { ...pane, title: panes.length > 1 ? tabOf(view) : undefined, rows };
  };

  const showsOutput = mode.name !== 'help' && mode.name !== 'list';
  const hasCorner = !layout.hasStatusRow && showsOutput && (size.rows > 1 || mode.name === 'prompt');
  const cursor = front.pager.locateCursor();
  const { x = 0, y = 0 } = layout.areas[panes.indexOf(front)] ?? {};
  return {
    columns: size.columns,
    hasColour,
    panes: mode.name === 'help' ? [] : panes.map(paneOf),
    paneLefts: layout.areas.map((area) => area.x),
    help:
      mode.name === 'help'
        ? { top: mode.top, rows: front.pager.size.rows, hasSeveralJobs: views.length > 1 }
        : undefined,
    cursor: cursor && { x: x + cursor.x, y: y + cursor.y },
    tabs: layout.hasJobRow ? views.map(tabOf) : undefined,
    statusBar: layout.hasStatusRow ? footer : undefined,
    corner: hasCorner ? footer : undefined,
  };
}

/** The index of the job whose pane or tab lies at a cell of the screen. */
export function jobAt({ panes, help, tabs = [], columns }: Frame, x: number, y: number): number | undefined {
  const jobRow = help?.rows ?? Math.max(...panes.map(({ area }) => area.y + area.rows));
  // A pane's title is the row above its area, so the first pane that ends after the cell holds it.
  if (y < jobRow) return panes.find(({ area }) => x <= area.x + area.columns && y < area.y + area.rows)?.jobIndex;
  let end = 0;
  for (const { text, index } of y === jobRow ? fitTabs(tabs, columns) : []) {
    end += textWidth(text);
    if (x < end) return index;
  }
  return undefined;
}

function describeFooter({ board: { mode, message }, front, configError, obstacle }: FrameSource): Footer {
  if (mode.name !== 'prompt')
    return { status: front.status([message?.text ?? MODE_HINTS[mode.name], configError], obstacle) };
  const { prompt } = mode;
  if (prompt.kind === 'arguments') return { prompt, feedback: prompt.text === '' ? ARGUMENTS_HINT : '' };
  const { search } = front.pager;
  const hint = `Ctrl-R: ${prompt.isRegExp ? 'plain text' : 'regular expression'}`;
  return { prompt, feedback: prompt.text === '' ? hint : (search.error ?? search.describeCount(prompt.kind)) };
}
