import { textWidth } from '../output/display/width.js';
import { fitParts, paintBar, type Part, partsWidth } from '../view/bar.js';
import { type JobTab, label } from '../view/job-row.js';
import type { Prompt } from '../view/prompt.js';
import { paintPrompt } from '../view/prompt-row.js';
import { cornerParts, statusParts } from '../view/status.js';
import type { Session } from './session.js';
import type { Track } from './track.js';

export interface Pane {
  /** Set when the screen is split. */
  readonly title?: string;
  /** Only the rows in view, one for each row of the pane. */
  readonly rows: readonly string[];
}

export type BottomRow = { readonly parts: readonly Part[] } | { readonly prompt: Prompt; readonly feedback: string };

/** Plain data for one screenful. */
export interface Frame {
  readonly columns: number;
  readonly hasColour: boolean;
  readonly panes: readonly Pane[];
  readonly tabs?: readonly JobTab[];
  readonly bottom?: BottomRow;
}

export function buildFrame(session: Session): Frame {
  const { front, tracks, typing, help, shell } = session;
  const { hasColour, size } = shell;
  const { panes, hasStatusRow, hasJobRow } = session.arrange();
  for (const track of tracks)
    if (panes.includes(track) || track.state === 'running') track.resize(session.sizeOf(track));
  if (help) help.size = front.reader.size;
  for (const track of panes) track.prepare();

  const status = front.status([help ? 'Escape closes this' : session.message, session.jobs.configError]);
  const corner = hasStatusRow || size.rows === 1 ? [] : fitParts(cornerParts(status), size.columns);
  const overlay = (): string =>
    typing ? paintPrompt(typing.prompt, typing.feedback, size.columns) : paintBar(corner, cornerWidth, hasColour);
  const cornerWidth = !hasStatusRow && typing ? size.columns : Math.min(size.columns, partsWidth(corner));
  const tabOf = (track: Track): JobTab => ({
    name: track.job.spec.name,
    state: track.state,
    isInFront: track === front,
  });

  const paneOf = (track: Track): Pane => {
    const reader = help ?? track.reader;
    const reserved = track === panes.at(-1) ? cornerWidth : 0;
    const painted = reader.paint({
      hasColour,
      selectedLine: help ? undefined : track.problems.current?.line,
      reserved,
    });
    const rows = Array.from({ length: reader.size.rows }, (_, index) => painted[index] ?? '');
    if (reserved > 0) rows.push(padRow(rows.pop() ?? '', size.columns - reserved) + overlay());
    return { title: panes.length > 1 ? label(tabOf(track), tracks.indexOf(track)) : undefined, rows };
  };

  const bottom = typing ? { prompt: typing.prompt, feedback: typing.feedback } : { parts: statusParts(status) };
  return {
    columns: size.columns,
    hasColour,
    panes: panes.map(paneOf),
    tabs: hasJobRow ? tracks.map(tabOf) : undefined,
    bottom: hasStatusRow ? bottom : undefined,
  };
}

function padRow(row: string, width: number): string {
  return row + ' '.repeat(Math.max(0, width - textWidth(row.replace(/\x1b\[[\d:;]*m|\x1b].*?\x1b\\/g, ''))));
}
