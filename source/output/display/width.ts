import type stringWidth from 'string-width';
import { lazy } from '../../support/lazy.js';
import { RecentCache } from '../../support/recent-cache.js';

const SPACING_MARK = /^\p{Mc}/u;

export interface Glyphs {
  readonly text: string;
  readonly width: number;
  /** Each UTF-16 unit is one cell, so it can be cut anywhere. Otherwise it is a single cluster. */
  readonly isRun: boolean;
}

/** Latin, Greek, Cyrillic, dashes and quotes, arrows, box drawing, ticks and Braille spinners: one cell each. */
const NARROW =
  '\\x20-\\x7e\\xa0-\\u02ff\\u0370-\\u0482\\u2010-\\u2027\\u2190-\\u21ff\\u2500-\\u25fc\\u2713-\\u2718\\u2800-\\u28ff\\ufffd';
const ALL_NARROW = new RegExp(`^[${NARROW}]*$`);
const NARROW_RUN = new RegExp(`[${NARROW}]*`, 'y');

// Unicode patterns take milliseconds to compile, and Intl.Segmenter is slower still on long lines.
const clusterPattern = lazy(() => {
  const joiner = String.raw`[\p{Mn}\p{Me}\p{Emoji_Modifier}\u{e0020}-\u{e007f}\u1160-\u11ff]|\u200d\p{Extended_Pictographic}?`;
  return new RegExp(String.raw`\p{RI}\p{RI}|[^](?:${joiner}){0,30}`, 'uy');
});
const measure = lazy(() => (require('string-width') as { default: typeof stringWidth }).default);
const widths = new RecentCache<string, number>(8192);

/** Splits text that has no control codes into what takes up cells. */
export function* splitGlyphs(text: string): Generator<Glyphs, void> {
  for (let index = 0; index < text.length;) {
    NARROW_RUN.lastIndex = index;
    NARROW_RUN.test(text);
    // The last narrow character may have marks on it.
    const runEnd = NARROW_RUN.lastIndex - (NARROW_RUN.lastIndex < text.length ? 1 : 0);
    if (runEnd > index) {
      yield { text: text.slice(index, runEnd), width: runEnd - index, isRun: true };
      index = runEnd;
      if (index === text.length) return;
    }
    const pattern = clusterPattern();
    pattern.lastIndex = index;
    const cluster = pattern.exec(text)?.[0] ?? text.charAt(index);
    yield { text: cluster, width: clusterWidth(cluster), isRun: false };
    index += cluster.length;
  }
}

export function textWidth(text: string): number {
  if (ALL_NARROW.test(text)) return text.length;
  let width = 0;
  for (const glyphs of splitGlyphs(text)) width += glyphs.width;
  return width;
}

/** The longest start of `text` that fits. */
export function clipText(text: string, width: number): string {
  let kept = '';
  let room = Math.max(0, width);
  for (const glyphs of splitGlyphs(text)) {
    if (glyphs.width > room) return glyphs.isRun ? kept + glyphs.text.slice(0, room) : kept;
    kept += glyphs.text;
    room -= glyphs.width;
  }
  return kept;
}

/** What is left of `text` from a column on. */
export function sliceText(text: string, column: number): string {
  return text.slice(clipText(text, column).length);
}

function clusterWidth(cluster: string): number {
  if (ALL_NARROW.test(cluster)) return cluster.length;
  // Terminals give a spacing mark a cell of its own.
  return widths.get(cluster) ?? widths.set(cluster, SPACING_MARK.test(cluster) ? 1 : Math.min(2, measure()(cluster)));
}

/** As `clipText`, with a mark where it is cut. */
export function cutText(text: string, width: number): string {
  if (textWidth(text) <= width) return text;
  return width < 1 ? '' : `${clipText(text, width - 1)}…`;
}
