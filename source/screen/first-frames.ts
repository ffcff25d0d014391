import { setTimeout as sleep } from 'node:timers/promises';
import { paintBar } from './bars/bar.js';
import { paintJobRow } from './bars/job-row.js';
import { statusParts } from './bars/status.js';
import type { Frame } from './frame.js';
import type { Session } from './session.js';
import { type Terminal } from './terminal/terminal.js';

const LONGEST_WAIT_MS = 2000;
const RECHECK_MS = 15;
/** Loading Ink blocks, so a command gets this long from its start to print something first. */
export const HEAD_START_MS = 40;

/**
 * Paints without Ink, which takes as long to load as all that comes before it. Loading would also hold up a flood, so
 * this goes on through the head start and while a flood lasts, unless a key is pressed.
 */
export async function paintFirstFrames(session: Session, terminal: Terminal): Promise<void> {
  const { frames } = session;
  const stop = frames.subscribe(() => terminal.show({ rows: paint(frames.getSnapshot()) }));
  frames.publish();
  const deadline = performance.now() + LONGEST_WAIT_MS;
  const needsInk = (): boolean => terminal.input.readableLength > 0 || frames.getSnapshot().panes.length > 1;
  const hasHeadStart = (): boolean => {
    const { job, live, newest } = session.front.record;
    return (
      !job.isPrepared || (live !== undefined && !newest && Date.now() - live.start.startedAt.getTime() < HEAD_START_MS)
    );
  };
  while ((session.isFlooded || hasHeadStart()) && !needsInk() && performance.now() < deadline) await sleep(RECHECK_MS);
  stop();
}

function paint({ look: { columns, hasColour }, panes, tabs, bottom }: Frame): string[] {
  const [pane, ...others] = panes;
  if (!pane || others.length > 0) return [];
  const jobRow = tabs ? [paintJobRow(tabs, columns, hasColour)] : [];
  const statusRow = bottom && 'status' in bottom ? [paintBar(statusParts(bottom.status), columns, hasColour)] : [];
  return [...pane.rows, ...jobRow, ...statusRow];
}
