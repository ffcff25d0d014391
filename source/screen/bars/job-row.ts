import { PLAIN, StyledText } from '../../output/display/paint.js';
import { clipText, textWidth } from '../../output/display/width.js';
import { printable } from '../../support/text.js';

export type JobState = 'waiting' | 'running' | 'passed' | 'failed';

export interface JobTab {
  readonly name: string;
  readonly state: JobState;
  readonly isInFront: boolean;
}

const COLOURS: Record<JobState, string> = { waiting: '', running: '33', passed: '32', failed: '1;31' };
const LONGEST_NAME = 24;

/** Every job's name and state. If they do not all fit, the row shows those around the job in front and counts the rest. */
export function paintJobRow(tabs: readonly JobTab[], width: number, hasColour: boolean): string {
  const front = Math.max(
    0,
    tabs.findIndex((tab) => tab.isInFront),
  );
  const cells = (from: number, to: number): { text: string; state: JobState }[] => [
    ...summarise(tabs.slice(0, from), '<'),
    ...tabs.slice(from, to).map((tab, index) => ({ text: label(tab, from + index), state: tab.state })),
    ...summarise(tabs.slice(to), '>'),
  ];
  let [from, to] = [0, tabs.length];
  while (to - from > 1 && cells(from, to).reduce((sum, { text }) => sum + textWidth(text), 0) > width) {
    if (front - from > to - 1 - front) from++;
    else to--;
  }
  const row = new StyledText();
  let room = width;
  for (const { text, state } of cells(from, to)) {
    const shown = clipText(text, room);
    row.add(shown, hasColour ? { style: COLOURS[state], link: '' } : PLAIN);
    room -= textWidth(shown);
  }
  return row.end();
}

export function label({ name, state, isInFront }: JobTab, index: number): string {
  const shown = printable(name);
  const text = `${index + 1}:${textWidth(shown) > LONGEST_NAME ? `${clipText(shown, LONGEST_NAME - 1)}…` : shown} ${state}`;
  return isInFront ? `[${text}]` : ` ${text} `;
}

function summarise(hidden: readonly JobTab[], arrow: string): { text: string; state: JobState }[] {
  if (hidden.length === 0) return [];
  const failed = hidden.filter(({ state }) => state === 'failed').length;
  const text = ` ${arrow}${hidden.length} more${failed > 0 ? `, ${failed} failed` : ''} `;
  return [{ text, state: failed > 0 ? 'failed' : 'waiting' }];
}
