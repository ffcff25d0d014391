import type { JobState } from '../../jobs/job-state.js';
import { PLAIN, StyledText } from '../../output/display/paint.js';
import { clipText, cutText, textWidth } from '../../output/display/width.js';
import { printable } from '../../support/text.js';

export interface JobTab {
  readonly name: string;
  readonly state: JobState;
  readonly isInFront: boolean;
}

/** When the row is short of room, the words give way to their signs in this order. */
const LOOKS: Record<JobState, { readonly sign: string; readonly colour: string }> = {
  success: { sign: '✓', colour: '32' },
  waiting: { sign: '·', colour: '' },
  running: { sign: '*', colour: '33' },
  stopping: { sign: '*', colour: '33' },
  stopped: { sign: 'x', colour: '33' },
  skipped: { sign: '-', colour: '33' },
  up: { sign: '↑', colour: '32' },
  watching: { sign: '~', colour: '' },
  failed: { sign: '✗', colour: '1;31' },
  'old code': { sign: '!', colour: '1;33' },
};
const LONGEST_NAME = 24;

/** Every job's name and state. If they do not all fit, the row shows those around the job in front and counts the rest. */
export function paintJobRow(tabs: readonly JobTab[], width: number, hasColour: boolean): string {
  const front = Math.max(
    0,
    tabs.findIndex((tab) => tab.isInFront),
  );
  const signed = new Set<string>();
  const cells = (from: number, to: number): { text: string; state: JobState }[] => [
    ...summarise(tabs.slice(0, from), '<'),
    ...tabs
      .slice(from, to)
      .map((tab, index) => ({ text: label(tab, from + index, signed.has(tab.state)), state: tab.state })),
    ...summarise(tabs.slice(to), '>'),
  ];
  let from = 0;
  let to = tabs.length;
  const isTooWide = (): boolean => cells(from, to).reduce((sum, { text }) => sum + textWidth(text), 0) > width;
  for (const state of Object.keys(LOOKS)) if (isTooWide()) signed.add(state);
  while (to - from > 1 && isTooWide()) {
    if (front - from > to - 1 - front) from++;
    else to--;
  }
  const row = new StyledText();
  let room = width;
  for (const { text, state } of cells(from, to)) {
    const shown = clipText(text, room);
    row.add(shown, hasColour ? { style: LOOKS[state].colour, link: '' } : PLAIN);
    room -= textWidth(shown);
  }
  return row.end();
}

export function label({ name, state, isInFront }: JobTab, index: number, isSigned = false): string {
  const short = cutText(printable(name), LONGEST_NAME);
  const text = `${index + 1}:${short} ${isSigned ? LOOKS[state].sign : state}`;
  return isInFront ? `[${text}]` : ` ${text} `;
}

function summarise(hidden: readonly JobTab[], arrow: string): { text: string; state: JobState }[] {
  if (hidden.length === 0) return [];
  const failed = hidden.filter(({ state }) => state === 'failed').length;
  const text = ` ${arrow}${hidden.length} more${failed > 0 ? `, ${failed} failed` : ''} `;
  return [{ text, state: failed > 0 ? 'failed' : 'waiting' }];
}
