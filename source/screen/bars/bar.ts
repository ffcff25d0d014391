import { StyledText } from '../../output/display/paint.js';
import { clipText, textWidth } from '../../output/display/width.js';

export type Tone = 'plain' | 'good' | 'bad' | 'busy' | 'notice';

/** One item of a bar. Its text must already be printable. */
export interface Part {
  readonly text: string;
  /** When room is short, the parts with the highest numbers go first. */
  readonly rank: number;
  readonly tone?: Tone;
  readonly isRight?: boolean;
  /** It may be cut short rather than dropped. */
  readonly isElastic?: boolean;
}

const SHORTEST_CUT = 14;
const COLOURS: Record<Tone, string> = { plain: '', good: ';32', bad: ';31', busy: ';33', notice: ';33' };

function toneStyle(tone: Tone, hasColour: boolean): string {
  return `${tone === 'plain' ? '' : '1;'}7${hasColour ? COLOURS[tone] : ''}`;
}

/** The parts that fit in `width`, in their order. Each takes a space on either side. */
export function fitParts(parts: readonly Part[], width: number): Part[] {
  const kept = new Map<Part, string>();
  let room = width;
  for (const part of parts.toSorted((one, other) => one.rank - other.rank)) {
    const mayCut = (part.isElastic === true && room - 2 >= SHORTEST_CUT) || kept.size === 0;
    const fits = textWidth(part.text) + 2 <= room;
    if (!fits && !mayCut) continue;
    const text = fits ? part.text : `${clipText(part.text, room - 3)}…`;
    kept.set(part, text);
    room -= textWidth(text) + 2;
  }
  return parts.flatMap((part) => (kept.has(part) ? { ...part, text: kept.get(part) ?? '' } : []));
}

export function partsWidth(parts: readonly Part[]): number {
  return parts.reduce((sum, { text }) => sum + textWidth(text) + 2, 0);
}

/** A row of exactly `width` cells. */
export function paintBar(parts: readonly Part[], width: number, hasColour: boolean): string {
  const fitted = width < 3 ? [] : fitParts(parts, width);
  const gap = ' '.repeat(width - partsWidth(fitted));
  const bar = new StyledText();
  const add = (text: string, tone: Tone = 'plain'): void =>
    void bar.add(text, { style: toneStyle(tone, hasColour), link: '' });
  for (const part of fitted) if (!part.isRight) add(` ${part.text} `, part.tone);
  add(gap);
  for (const part of fitted) if (part.isRight) add(` ${part.text} `, part.tone);
  return bar.end();
}
