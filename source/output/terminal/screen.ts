import type { Size } from '../../support/size.js';
import { decode, type Pen } from '../display/decode.js';
import { PLAIN, StyledText } from '../display/paint.js';
import { splitGlyphs } from '../display/width.js';
import type { LineStore } from '../store/line-store.js';
import { backgroundOf } from '../store/style.js';
import { CellRow } from './cell-row.js';

/**
 * The last screenful of a store, as a cursor sees it. Lines are taken out of the store when the cursor reaches them,
 * and put back by `flush`. Lines do not wrap: a long one stays one line.
 */
export class Screen {
  size: Size;
  line = 0;
  column = 0;
  pen: Pen = PLAIN;
  /** The cursor is at the very end, and the store alone holds the state: bytes can simply be appended. */
  isAtEnd = true;
  readonly #store: LineStore;
  /** The lines that are out of the store, starting with its open line. */
  #rows: CellRow[] = [];
  #top = 0;

  constructor(store: LineStore, size: Size) {
    this.#store = store;
    this.size = size;
  }

  /** The line in the screen's first row. */
  get top(): number {
    return this.#top;
  }

  get row(): CellRow {
    return (this.#rows[this.line - this.#store.openLine] ??= new CellRow());
  }

  /** Must come before any editing, and may be repeated. */
  open(): void {
    if (this.#rows.length > 0) return;
    const store = this.#store;
    const taken = store.takeLine('open');
    if (!taken) store.append(Buffer.from('\n'));
    const decoded = decode(taken?.bytes ?? Buffer.alloc(0), taken?.style ?? store.endStyle);
    this.#rows = [CellRow.from(decoded)];
    if (this.isAtEnd) [this.line, this.column, this.pen] = [store.openLine, decoded.endColumn, decoded.endPen];
    this.isAtEnd = false;
    this.#top = Math.max(this.#top, store.firstLine, store.openLine - this.size.rows + 1);
    this.moveToLine(this.line);
  }

  write(text: string): void {
    const { row } = this;
    for (const glyphs of splitGlyphs(text)) {
      row.write(this.column, glyphs, this.pen);
      this.column += glyphs.width;
    }
  }

  moveToLine(wanted: number): void {
    const store = this.#store;
    const line = clamp(wanted, this.#top, this.#top + this.size.rows - 1);
    while (line < store.openLine) {
      const taken = store.takeLine('previous');
      if (!taken) break;
      this.#rows.unshift(CellRow.from(decode(taken.bytes, taken.style)));
    }
    this.line = Math.max(line, store.openLine);
    while (store.openLine + this.#rows.length <= this.line) this.#rows.push(new CellRow());
  }

  moveToColumn(column: number): void {
    this.column = clamp(column, 0, Math.max(this.size.columns - 1, this.column, this.row.length));
  }

  lineFeed(): void {
    this.#top = Math.max(this.#top, this.line + 2 - this.size.rows);
    this.moveToLine(this.line + 1);
  }

  /** Whether the cursor has arrived on a new last line, from where appending can take over again. */
  get isOnFreshLine(): boolean {
    return this.column === 0 && this.row === this.#rows.at(-1) && this.row.isEmpty;
  }

  eraseInLine(mode: number): void {
    const from = mode === 0 ? this.column : 0;
    this.row.erase(from, mode === 1 ? this.column + 1 : Infinity, backgroundOf(this.pen.style));
  }

  eraseInDisplay(mode: number): void {
    const { line } = this;
    if (mode === 2 || (mode === 0 && line === this.#top && this.column === 0)) {
      // Clearing the screen means "forget what I printed", and here the scrollback is the command's own.
      const row = line - this.#top;
      this.#store.clear();
      [this.#rows, this.#top] = [[], 0];
      this.moveToLine(row);
    } else if (mode === 0) {
      this.eraseInLine(0);
      this.#rows.length = line - this.#store.openLine + 1;
    } else if (mode === 1) {
      this.moveToLine(this.#top);
      for (let index = 0; index < line - this.#store.openLine; index++) this.#rows[index] = new CellRow();
      this.moveToLine(line);
      this.eraseInLine(1);
    }
  }

  flush(): void {
    const rows = this.#rows;
    if (rows.length === 0) return;
    const cursorRow = this.row;
    for (const row of rows) row.trim(row === cursorRow ? this.column : 0);
    while (rows.at(-1) !== cursorRow && rows.at(-1)?.isEmpty) rows.pop();
    this.isAtEnd = rows.at(-1) === cursorRow && this.column === cursorRow.length;
    const text = new StyledText(this.#store.endStyle);
    for (const [index, row] of rows.entries()) {
      if (index > 0) text.add('\n', PLAIN);
      row.serialise(text);
    }
    this.#rows = [];
    this.#store.append(Buffer.from(text.end(this.isAtEnd ? this.pen : PLAIN)));
  }
}

function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(highest, value));
}
