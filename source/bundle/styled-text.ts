// Measures and cuts text that holds colour codes and links, by the same widths as a command's own rows.

import { splitGlyphs, textWidth } from '../output/display/width.js';
import { RecentCache } from '../support/recent-cache.js';

/** A style, or an OSC sequence with either of its ends. Ink has taken all other codes out. */
const CODE = /(\x1b\[[\d:;]*m|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\))/g;

/** A row that only scrolls is measured once. */
const widths = new RecentCache<string, number>(1024);

export function styledWidth(text: string): number {
  return widths.get(text) ?? widths.set(text, textWidth(text.replace(CODE, '')));
}

/** The cells from `from` up to `to`. All codes stay, so what was opened is closed. Half a wide character is a space. */
export function sliceStyled(text: string, from: number, to: number): string {
  let column = 0;
  const keepCells = (plain: string): string => {
    let kept = '';
    for (const { text: glyphs, width, isRun } of splitGlyphs(plain)) {
      const start = Math.max(0, from - column);
      const end = Math.min(width, to - column);
      column += width;
      if (start === 0 && end === width) kept += glyphs;
      else if (start < end) kept += isRun ? glyphs.slice(start, end) : ' ';
    }
    return kept;
  };
  return text
    .split(CODE)
    .map((part, index) => (index % 2 === 0 ? keepCells(part) : part))
    .join('');
}
