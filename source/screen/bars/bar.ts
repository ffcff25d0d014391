import { StyledText } from '../../output/display/paint.js';
import { cutText, textWidth } from '../../output/display/width.js';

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
  /** Its rank holds for this many cells only. The rest of it gets what room is left at the end. */
  readonly shortWidth?: number;
}

const SHORTEST_CUT = 14;
/** Each part takes a space on either side. */
const PADDING = 2;
const COLOURS: Record<Tone, string> = { plain: '', good: ';32', bad: ';31', busy: ';33', notice: ';33' };

function toneStyle(tone: Tone, hasColour: boolean): string {
  return `${tone === 'plain' ? '' : '1;'}7${hasColour ? COLOURS[tone] : ''}`;
}

/** The parts that fit in `width`, in their order. */
export function fitParts(parts: readonly Part[], width: number): Part[] {
  const widths = new Map<Part, number>();
  let room = width;
  for (const part of parts.toSorted((one, other) => one.rank - other.rank)) {
    const wanted = Math.min(textWidth(part.text), part.shortWidth ?? Infinity);
    const available = room - PADDING;
    const isElastic = part.isElastic === true || part.shortWidth !== undefined;
    const mayCut = (isElastic && available >= SHORTEST_CUT) || widths.size === 0;
    if (wanted > available && !mayCut) continue;
    widths.set(part, Math.min(wanted, available));
    room = available - Math.min(wanted, available);
  }
  return parts.flatMap((part) => {
    const granted = widths.get(part);
    if (granted === undefined) return [];
    const allowed = part.shortWidth === undefined ? granted : granted + room;
    return { ...part, text: cutText(part.text, allowed) };
  });
}

export function partsWidth(parts: readonly Part[]): number {
  return parts.reduce((sum, { text }) => sum + textWidth(text) + PADDING, 0);
}

/** A row of exactly `width` cells. */
export function paintBar(parts: readonly Part[], width: number, hasColour: boolean): string {
  const fitted = width < 3 ? [] : fitParts(parts, width);
  const gap = ' '.repeat(width - partsWidth(fitted));
  const bar = new StyledText();
  const add = (text: string, tone: Tone = 'plain'): void => {
    bar.add(text, { style: toneStyle(tone, hasColour), link: '' });
  };
  for (const part of fitted) if (!part.isRight) add(` ${part.text} `, part.tone);
  add(gap);
  for (const part of fitted) if (part.isRight) add(` ${part.text} `, part.tone);
  return bar.end();
}
