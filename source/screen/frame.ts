import { textWidth } from '../output/display/width.js';
import { withAddedArguments } from '../run/result.js';
import type { Arrangement, PlacedView, Scene } from './arrangement.js';
import type { Status } from './bars/status.js';
import { fitTabs, type Tab } from './bars/tabs.js';
import { statusOfView } from './bars/view-status.js';
import type { Area } from './board/layout.js';
import type { Prompt } from './board/prompt.js';
import { holds, idOfJob, type ViewId } from './board/stack.js';
import type { Target } from './board/state.js';
import type { ProblemBlock } from './problems/blocks.js';
import type { ProblemList } from './problems/problem-list.js';
import type { JobView } from './reading/job-view.js';

export interface Pane {
  readonly id: ViewId;
  /** Set when several jobs share the screen. */
  readonly title?: Tab;
  /** Without the title. */
  readonly area: Area;
  /** A command's own rows that are in view. They alone hold colour codes. */
  readonly rows?: readonly string[];
  readonly problems?: readonly ProblemBlock[];
  readonly help?: { readonly top: number; readonly hasSeveralJobs: boolean };
}

export type Footer = { readonly status: Status } | { readonly prompt: Prompt; readonly feedback: string };

/** Plain data for one screenful. Each component reads one of its slices. */
export interface Frame {
  readonly columns: number;
  readonly hasColour: boolean;
  readonly panes: readonly Pane[];
  /** Where each of them begins. Those that begin alike stand above each other. */
  readonly paneLefts: readonly number[];
  /** Where the command has its cursor, while the user types to it. */
  readonly cursor?: { readonly x: number; readonly y: number };
  readonly tabs?: readonly (Tab & { readonly id: ViewId })[];
  readonly statusBar?: Footer;
  /** Set in its place when the status bar has no row. */
  readonly corner?: Footer;
}

/** What a frame is built from. */
export interface FrameSource extends Scene, Arrangement {
  readonly problems: ProblemList;
  readonly columns: number;
  readonly hasColour: boolean;
  readonly configError?: string;
  readonly obstacle?: string;
}

const ARGUMENTS_HINT = 'arguments to add, as in -k cart; none clears them';

export function buildFrame(source: FrameSource): Frame {
  const { board, layout, views, panes, front, opened, columns, hasColour } = source;
  const shown = panes.map((pane) => paneOf(pane, source));
  const footer = describeFooter(source);
  const focus = panes.find(({ view }) => view === (opened ?? front));
  const hasCorner =
    !layout.hasStatusRow && (board.input.name === 'prompt' || (focus !== undefined && focus.area.rows > 1));
  const cursor = focus?.view?.pager.locateCursor();
  return {
    columns,
    hasColour,
    panes: shown,
    paneLefts: panes.map(({ area }) => area.x),
    cursor: focus && cursor && { x: focus.area.x + cursor.x, y: focus.area.y + cursor.y },
    tabs: layout.hasJobRow ? views.map((view) => tabOf(view, source)) : undefined,
    statusBar: layout.hasStatusRow ? footer : undefined,
    corner: hasCorner ? footer : undefined,
  };
}

/** The pane or the tab that lies at a cell of the screen. */
export function targetAt({ panes, tabs = [], columns }: Frame, x: number, y: number): Target | undefined {
  const jobRow = Math.max(...panes.map(({ area }) => area.y + area.rows));
  // A pane's title is the row above its area, so the first pane that ends after the cell holds it.
  const pane = panes.find(({ area }) => x <= area.x + area.columns && y < area.y + area.rows);
  if (pane) return { view: pane.id, row: y < pane.area.y ? undefined : y - pane.area.y };
  let end = 0;
  for (const { text, index } of y === jobRow ? fitTabs(tabs, columns) : []) {
    end += textWidth(text);
    const tab = tabs[index];
    if (tab && x < end) return { view: tab.id };
  }
  return undefined;
}

function paneOf({ id, area, view }: PlacedView, source: FrameSource): Pane {
  const { top, views, layout, problems, hasColour } = source;
  if (top?.id === 'help') return { id, area, help: { top: top.list.top, hasSeveralJobs: views.length > 1 } };
  if (!view) return { id, area, problems: problems.paint(hasColour, views.length > 1 && !source.opened) };
  const painted = view.pager.paint(hasColour, view.cursor.current?.place.line);
  const rows = Array.from({ length: area.rows }, (_, row) => painted[row] ?? '');
  return { id, area, title: layout.hasTitles ? tabOf(view, source) : undefined, rows };
}

function tabOf(view: JobView, { views, front }: Scene): Tab & { id: ViewId } {
  const { spec, summary, decisiveStart } = view.record;
  return {
    id: idOfJob(spec.name),
    index: views.indexOf(view),
    name: withAddedArguments(spec.name, decisiveStart),
    state: summary,
    isInFront: view === front,
  };
}

function describeFooter(source: FrameSource): Footer {
  const { board, top, front, opened, problems, configError, obstacle } = source;
  const { input, message } = board;
  const view = opened ?? front;
  const isInList = top?.id === 'problems';
  if (input.name !== 'prompt') {
    const status = statusOfView(view, [message?.text ?? describeInput(source), configError]);
    const reading = isInList ? problems.status() : status.reading;
    return {
      status: {
        ...status,
        reading,
        obstacle: opened ? undefined : obstacle,
        keys: describeKeys(source),
        isOpenedRow: opened !== undefined,
      },
    };
  }
  const { prompt } = input;
  if (prompt.kind === 'arguments') return { prompt, feedback: prompt.text === '' ? ARGUMENTS_HINT : '' };
  if (prompt.text === '')
    return { prompt, feedback: `Ctrl-R: ${prompt.isRegExp ? 'plain text' : 'regular expression'}` };
  const { search } = view.pager;
  return {
    prompt,
    feedback: isInList ? problems.search.feedback : (search.error ?? search.describeCount(prompt.kind)),
  };
}

function describeInput({ board, top }: Scene): string | undefined {
  if (board.input.name === 'typing') return 'typing to the command: Ctrl-] leaves';
  return top?.id === 'help' ? 'Escape closes this' : undefined;
}

/** The keys of the view on top that nobody would guess. */
function describeKeys({ board, top, front, problems }: FrameSource): string | undefined {
  if (top?.id === 'problems') return problems.describeKeys();
  if (holds(board.stack, 'problems')) return 'list waits (L)';
  if (top?.id === 'opened row') return 'J K next, q closes';
  return !top && front.pager.selectedLine !== undefined ? 'Enter opens' : undefined;
}
