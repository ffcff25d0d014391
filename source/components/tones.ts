import type { TextProps } from 'ink';

/** How much a part of the bar matters, and whether it is good or bad. */
export type Tone = 'good' | 'bad' | 'busy' | 'notice' | 'error' | 'warning' | 'plain' | 'quiet';

export type Style = Pick<TextProps, 'color' | 'backgroundColor' | 'bold' | 'inverse'>;

/** The bar sets both colours from the fixed part of the palette, and so reads alike on dark and light themes. */
const COLOURS = {
  slab: 'ansi256(236)',
  failedSlab: 'ansi256(52)',
  white: 'ansi256(231)',
  black: 'ansi256(16)',
};

const STYLES: Record<Tone, Style> = {
  good: { bold: true, color: COLOURS.white, backgroundColor: 'ansi256(28)' },
  bad: { bold: true, color: COLOURS.white, backgroundColor: 'ansi256(160)' },
  busy: { bold: true, color: COLOURS.black, backgroundColor: 'ansi256(220)' },
  notice: { bold: true, color: 'ansi256(220)' },
  error: { bold: true, color: 'ansi256(210)' },
  warning: { color: 'ansi256(220)' },
  plain: { color: 'ansi256(255)' },
  quiet: { color: 'ansi256(248)' },
};

/** After a failure the whole bar is red. Without colour it is in inverse video, and what matters most is bold. */
export function styleOf(tone: Tone, { hasColour, hasFailed }: { hasColour: boolean; hasFailed: boolean }): Style {
  const style = STYLES[tone];
  if (!hasColour) return { inverse: true, bold: style.bold };
  return { backgroundColor: hasFailed ? COLOURS.failedSlab : COLOURS.slab, ...style };
}
