import { setTimeout as sleep } from 'node:timers/promises';
import type { Session } from './session.js';
import { type Terminal } from './terminal/terminal.js';

/** Counted from the start of the process. */
const BARS_WITHIN_MS = 450;
const RECHECK_MS = 15;
/** Loading Ink blocks, so a command gets this long from its start to print something first. */
export const HEAD_START_MS = 40;

/**
 * Shows the command's own rows before Ink has loaded, which takes as long as all that comes before it. This goes on
 * through the head start and the beginning of a flood, unless a key is pressed. The bars follow with Ink.
 */
export async function paintFirstFrames(session: Session, terminal: Terminal): Promise<void> {
  const { frames } = session;
  const stop = frames.subscribe(() => {
    const [pane, ...others] = frames.getSnapshot().panes;
    // Without the bar, the first lines of a run in progress would look like its whole output.
    const isMisleading = session.front.record.live !== undefined && !session.pace.isFlooded;
    if (pane?.rows && others.length === 0 && !isMisleading) terminal.show({ rows: pane.rows });
  });
  frames.publish();
  // On any machine, Ink takes a little less time to load than trackit has taken to get here.
  const deadline = BARS_WITHIN_MS - performance.now();
  const needsInk = (): boolean => terminal.input.readableLength > 0 || frames.getSnapshot().panes.length > 1;
  const hasHeadStart = (): boolean => {
    const { job, live, newest } = session.front.record;
    return (
      !job.isPrepared || (live !== undefined && !newest && Date.now() - live.start.startedAt.getTime() < HEAD_START_MS)
    );
  };
  while ((session.pace.isFlooded || hasHeadStart()) && !needsInk() && performance.now() < deadline)
    await sleep(RECHECK_MS);
  stop();
}
