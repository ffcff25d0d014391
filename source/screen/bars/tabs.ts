import type { JobState } from '../../jobs/job-state.js';
import { clipText, cutText, textWidth } from '../../output/display/width.js';
import { printable } from '../../support/text.js';

export interface Tab {
  /** Among all jobs. */
  readonly index: number;
  readonly name: string;
  readonly state: JobState;
  readonly isInFront: boolean;
}

/** A job's tab, or the count of those that are out of sight. */
export interface FittedTab {
  readonly text: string;
  readonly state: JobState;
  /** The job that it stands for, or the nearest of those that it counts. */
  readonly index: number;
}

/** When the row is short of room, the words give way to their signs in this order. */
const SIGNS: Record<JobState, string> = {
  success: '✓',
  'partly read': '+',
  ended: '·',
  reading: '*',
  waiting: '·',
  running: '*',
  stopping: '*',
  stopped: 'x',
  skipped: '-',
  off: 'o',
  up: '↑',
  watching: '~',
  failed: '✗',
  'old code': '!',
};
const LONGEST_NAME = 24;

/** Every job's name and state. If they do not all fit, the row shows those around the job in front and counts the rest. */
export function fitTabs(tabs: readonly Tab[], width: number): FittedTab[] {
  const front = tabs.find((tab) => tab.isInFront)?.index ?? 0;
  const signed = new Set<string>();
  let from = 0;
  let to = tabs.length;
  const row = (): FittedTab[] => [
    ...summarise(tabs.slice(0, from), '<', from - 1),
    ...tabs.slice(from, to).map((tab) => ({ ...tab, text: labelOfTab(tab, signed.has(tab.state)) })),
    ...summarise(tabs.slice(to), '>', to),
  ];
  const isTooWide = (): boolean => row().reduce((sum, { text }) => sum + textWidth(text), 0) > width;
  for (const state of Object.keys(SIGNS)) if (isTooWide()) signed.add(state);
  while (to - from > 1 && isTooWide()) {
    if (front - from > to - 1 - front) from++;
    else to--;
  }
  let room = width;
  return row().map((tab) => {
    const text = clipText(tab.text, room);
    room -= textWidth(text);
    return { ...tab, text };
  });
}

export function labelOfTab({ index, name, state, isInFront }: Tab, isSigned = false): string {
  const text = `${index + 1}:${cutText(printable(name), LONGEST_NAME)} ${isSigned ? SIGNS[state] : state}`;
  return isInFront ? `[${text}]` : ` ${text} `;
}

function summarise(hidden: readonly Tab[], arrow: string, index: number): FittedTab[] {
  if (hidden.length === 0) return [];
  const failed = hidden.filter(({ state }) => state === 'failed').length;
  const text = ` ${arrow}${hidden.length} more${failed > 0 ? `, ${failed} failed` : ''} `;
  return [{ text, state: failed > 0 ? 'failed' : 'waiting', index }];
}
