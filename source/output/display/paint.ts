import { perKey } from '../../support/lazy.js';
import { RecentCache } from '../../support/recent-cache.js';
import type { Block } from '../store/block.js';
import { linkCode } from '../store/escapes.js';
import { applySgr, type Style, styleCode } from '../store/style.js';
import type { Pen, Span } from './decode.js';
import type { Line } from './line.js';

/** Lays SGR parameters over a stretch of a piece's plain text. Of two marks that overlap, the later shows. */
export interface Mark {
  readonly start: number;
  readonly end: number;
  readonly sgr: string;
}

export interface Window {
  readonly left: number;
  /** The column after the last one to show. */
  readonly right: number;
  /** The width of the row, which a wrapped stretch may not fill. */
  readonly width: number;
}

/** Builds text with only the SGR and OSC 8 codes that it needs. */
export class StyledText {
  #text = '';
  #pen: Pen;

  constructor(style: Style = '') {
    this.#pen = { style, link: '' };
  }

  add(text: string, pen: Pen): this {
    if (pen.style !== this.#pen.style) this.#text += styleCode(pen.style);
    if (pen.link !== this.#pen.link) this.#text += linkCode(pen.link);
    this.#pen = pen;
    this.#text += text;
    return this;
  }

  end(pen: Pen = PLAIN): string {
    return this.add('', pen).#text;
  }
}

const MOST_ROWS_PER_LINE = 100;
const MOST_SHARED_LINES = 500;

export const PLAIN: Pen = { style: '', link: '' };

/** One row of the screen. It holds nothing but text, SGR and OSC 8, and leaves no style or link open. */
export function paintRow(line: Line, window: Window, marksOf: (block: Block) => readonly Mark[] = () => []): string {
  const { left, right, width } = window;
  const row = new StyledText();
  let column = left;
  let fill = '';
  // A row can straddle two pieces of a very long line, and no more.
  for (let count = 0, isLast = false; count < 2 && !isLast && (column < right || count === 0); count++) {
    const piece = line.pieceAt(column);
    const decoded = line.decode(piece, right);
    const visible = decoded.spans.filter((span) => span.column + span.width > left && span.column <= right);
    const marks = marksOf(piece.block);
    const inView = marksWithin(marks, visible, window);
    for (const span of visible) paintSpan(row, span, window, inView);
    if (decoded.endColumn === 0 && left === 0 && marks[0]) {
      row.add(' ', { style: applySgr('', marks[0].sgr), link: '' });
      column++;
    }
    column = Math.max(column, Math.min(right, decoded.endColumn));
    ({ fill } = decoded);
    ({ isLast } = piece);
  }
  if (fill !== '') row.add(' '.repeat(Math.max(0, left + width - column)), { style: fill, link: '' });
  return row.end();
}

const rowsBySignature = new RecentCache<string, RecentCache<string, string>>(MOST_SHARED_LINES);

const paintedRows = perKey<Line, RecentCache<string, string>>(({ signature }) => {
  if (signature === undefined) return new RecentCache(MOST_ROWS_PER_LINE);
  return rowsBySignature.get(signature) ?? rowsBySignature.set(signature, new RecentCache(MOST_ROWS_PER_LINE));
});

/** A row that only scrolls, or that the next run prints again, is painted once. */
export function paintUnmarkedRow(line: Line, window: Window): string {
  const rows = paintedRows(line);
  const key = `${window.left} ${window.right} ${window.width}`;
  return rows.get(key) ?? rows.set(key, paintRow(line, window));
}

function paintSpan(row: StyledText, span: Span, { left, right }: Window, marks: readonly Mark[]): void {
  const from = Math.max(0, left - span.column);
  const to = Math.min(span.width, right - span.column);
  const penAt = (offset: number): Pen => {
    const mark = marks.findLast(({ start, end }) => start <= offset && offset < end);
    return mark ? { style: applySgr(span.style, mark.sgr), link: span.link } : span;
  };
  if (span.width > 0 && to <= from) return;
  if (!span.isRun) row.add(to - from === span.width ? span.text : ' ', penAt(span.offset));
  else if (marks.length === 0) row.add(span.text.slice(from, to), span);
  else for (let index = from; index < to; index++) row.add(span.text.charAt(index), penAt(span.offset + index));
}

function marksWithin(marks: readonly Mark[], spans: readonly Span[], { left, right }: Window): readonly Mark[] {
  const first = spans[0];
  const last = spans.at(-1);
  if (!first || !last || marks.length === 0) return [];
  const from = first.offset + (first.isRun ? Math.max(0, left - first.column) : 0);
  const to = last.offset + (last.isRun ? right - last.column : last.text.length);
  return marks.filter(({ start, end }) => end > from && start <= to);
}
