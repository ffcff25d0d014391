import { isSgr } from '../store/block.js';
import { characterBoundary, CSI, ESCAPE, readLink, sequenceEnd, SPACE, TAB } from '../store/escapes.js';
import { applySgr, backgroundOf, type Style } from '../store/style.js';
import { type Glyphs, splitGlyphs } from './width.js';

export interface Pen {
  readonly style: Style;
  /** An OSC 8 target, or ''. */
  readonly link: string;
}

export interface Span extends Glyphs, Pen {
  readonly column: number;
  /** Where its text starts in the line's plain text. */
  readonly offset: number;
}

export interface Decoded {
  readonly spans: readonly Span[];
  readonly endColumn: number;
  readonly endPen: Pen;
  /** The background that erasing gave to the rest of the row. */
  readonly fill: Style;
}

export const TAB_WIDTH = 8;

/** DEL, the C1 controls and the byte order mark take no cell, and some terminals would obey them. */
const INVISIBLE = /[\x7f-\x9f\u2028\u2029\ufeff]/g;

/** Enough for any one cluster, so that a cut-off run still reaches the column that was asked for. */
const BYTES_PER_COLUMN = 32;

/** Turns the stored bytes of a line into cells, from `column` and no further than needed to pass `untilColumn`. */
export function decode(bytes: Buffer, startStyle: Style, column = 0, untilColumn = Infinity): Decoded {
  const spans: Span[] = [];
  let style = startStyle;
  let link = '';
  let fill = '';
  let offset = 0;
  const add = ({ text, width, isRun }: Glyphs, spanStyle: Style, spanLink: string): void => {
    spans.push({ text, width, isRun, style: spanStyle, link: spanLink, column, offset });
    column += width;
    offset += text.length;
  };
  for (let index = 0; index < bytes.length && column <= untilColumn;) {
    const byte = bytes[index] ?? 0;
    let end = index + 1;
    if (byte >= SPACE) {
      end = textEnd(bytes, index, (untilColumn - column + 2) * BYTES_PER_COLUMN);
      for (const glyphs of splitGlyphs(readText(bytes, index, end))) {
        add(glyphs, style, link);
        if (column > untilColumn) break;
      }
    } else if (byte === TAB) {
      const width = TAB_WIDTH - (column % TAB_WIDTH);
      add({ text: ' '.repeat(width), width, isRun: true }, fill, '');
    } else if (byte === ESCAPE) {
      end = sequenceEnd(bytes, index, bytes.length);
      if (end < 0) break;
      if (isSgr(bytes, index, end)) style = applySgr(style, bytes.toString('latin1', index + 2, end - 1));
      else if (bytes[index + 1] === CSI) fill = backgroundOf(style);
      else link = readLink(bytes, index, end) ?? link;
    }
    index = end;
  }
  return { spans, endColumn: column, endPen: { style, link }, fill };
}

export function readText(bytes: Buffer, start: number, end: number): string {
  return bytes.toString('utf8', start, end).replace(INVISIBLE, '');
}

/** The end of the text that starts at `start`, which is the next control code or at most `longest` bytes on. */
function textEnd(bytes: Buffer, start: number, longest: number): number {
  const limit = Math.min(bytes.length, start + longest);
  let end = start;
  while (end < limit && (bytes[end] ?? 0) >= SPACE) end++;
  return end === start + longest ? characterBoundary(bytes, end) : end;
}
