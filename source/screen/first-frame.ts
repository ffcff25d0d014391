import { paintBar } from './bars/bar.js';
import { paintJobRow } from './bars/job-row.js';
import { statusParts } from './bars/status.js';
import type { Frame } from './frame.js';

/** Ink takes as long to load as all that comes before it, so a plain first frame is not kept waiting for it. */
export function paintFirstFrame({ look: { columns, hasColour }, panes, tabs, bottom }: Frame): string {
  const [pane, ...others] = panes;
  if (!pane || others.length > 0) return '';
  const jobRow = tabs ? [paintJobRow(tabs, columns, hasColour)] : [];
  const statusRow = bottom && 'status' in bottom ? [paintBar(statusParts(bottom.status), columns, hasColour)] : [];
  return [...pane.rows, ...jobRow, ...statusRow].join('\r\n');
}
