import type { Decoded, Pen } from '../display/decode.js';
import { PLAIN, type StyledText } from '../display/paint.js';
import type { Glyphs } from '../display/width.js';
import type { Style } from '../store/style.js';

/** The second half of a wide character has no text. */
interface Cell {
  readonly text: string;
  readonly pen: Pen;
}

/** A line taken apart into cells, while the cursor edits it. */
export class CellRow {
  readonly #cells: Cell[] = [];
  #fill: Style = '';

  static from({ spans, fill }: Decoded): CellRow {
    const row = new CellRow();
    for (const span of spans) row.write(span.column, span, span);
    row.#fill = fill;
    return row;
  }

  get length(): number {
    return this.#cells.length;
  }

  get isEmpty(): boolean {
    return this.#cells.length === 0 && this.#fill === '';
  }

  write(column: number, { text, width, isRun }: Glyphs, pen: Pen): void {
    const cells = this.#cells;
    if (width === 0) {
      const base = column - (cells[column - 1]?.text === '' ? 2 : 1);
      const cell = cells[base];
      if (cell && cell.text.length < 64) cells[base] = { text: cell.text + text, pen: cell.pen };
      return;
    }
    this.#prepare(column, column + width);
    for (let index = 0; index < width; index++) {
      cells[column + index] = { text: isRun ? text.charAt(index) : index === 0 ? text : '', pen };
    }
  }

  erase(from: number, to: number, background: Style): void {
    const end = to === Infinity ? from : to;
    if (to === Infinity && background === this.#fill && from >= this.length) return;
    this.#prepare(from, end);
    for (let column = from; column < end; column++) this.#cells[column] = blank(background);
    if (to !== Infinity) return;
    this.#cells.length = from;
    this.#fill = background;
  }

  /** Inserts blanks, or with a negative count deletes cells. */
  shift(column: number, count: number, background: Style): void {
    if (column >= this.length) return;
    this.#prepare(column, column - Math.min(0, count));
    this.#cells.splice(column, Math.max(0, -count), ...Array<Cell>(Math.max(0, count)).fill(blank(background)));
  }

  /** Drops blanks at the end, but none before `column`. */
  trim(column: number): void {
    const cells = this.#cells;
    const isBlank = (cell?: Cell): boolean => cell?.text === ' ' && cell.pen.style === this.#fill && !cell.pen.link;
    while (cells.length > column && isBlank(cells.at(-1))) cells.pop();
  }

  serialise(text: StyledText): void {
    for (const cell of this.#cells) text.add(cell.text, cell.pen);
    if (this.#fill !== '') text.add('\x1b[K', { style: this.#fill, link: '' });
  }

  /** Pads the row up to `from`, and blanks any wide character that an edge of the range would cut. */
  #prepare(from: number, to: number): void {
    const cells = this.#cells;
    while (cells.length < from) cells.push(blank(this.#fill));
    for (const edge of [from, to]) {
      if (cells[edge]?.text === '') cells.fill(blank(''), edge - 1, edge + 1);
    }
  }
}

const BLANK: Cell = { text: ' ', pen: PLAIN };

function blank(background: Style): Cell {
  return background === '' ? BLANK : { text: ' ', pen: { style: background, link: '' } };
}
