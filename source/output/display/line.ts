import type { Block } from '../store/block.js';
import { TAB } from '../store/escapes.js';
import type { LineStore } from '../store/line-store.js';
import { decode, type Decoded, TAB_WIDTH } from './decode.js';

/** The part of a line that lies in one block. Only a line of over 64 KiB has more than one. */
export interface Piece {
  readonly block: Block;
  readonly column: number;
  readonly isLast: boolean;
}

/** The width of the part of a long line that lies in a block, so that getting past it needs no decoding. */
const pieceWidths = new WeakMap<Block, { revision: number; tabPhase: number | undefined; width: number }>();

const LONGEST_SIGNATURE = 1000;

/** One line of a store, valid until that line changes. */
export class Line {
  readonly number: number;
  protected readonly store: LineStore;
  #whole: { block: Block; decoded: Decoded } | undefined;
  /** An upper bound of its width, once that has been asked for. */
  #mostCells: number | undefined;

  constructor(store: LineStore, number: number) {
    this.store = store;
    this.number = number;
  }

  /** The piece that holds a column, or else the last. `block` asks for the piece in that block instead. */
  pieceAt(wanted: number | Block): Piece {
    const { blocks } = this.store;
    let column = 0;
    for (let index = this.store.indexOfBlock(this.number); ; index++) {
      const block = blocks[index];
      if (!block) throw new RangeError(`no line ${this.number}`);
      const piece = { block, column, isLast: block.newlines > 0 || index === blocks.length - 1 };
      if (piece.isLast || wanted === block || wanted === 0) return piece;
      column = this.#endOf(piece);
      if (typeof wanted === 'number' && column > wanted) return piece;
    }
  }

  decode({ block, column }: Piece, untilColumn = Infinity): Decoded {
    if (this.#whole?.block === block) return this.#whole.decoded;
    const { start, end } = block.rangeOf(this.number);
    const decoded = decode(block.bytes.subarray(start, end), block.styleAt(start), column, untilColumn);
    if (decoded.endColumn <= untilColumn) this.#whole = { block, decoded };
    return decoded;
  }

  /** The same for any lines that look alike. A long line has none, since it would cost more than it saves. */
  get signature(): string | undefined {
    const { block, isLast } = this.pieceAt(0);
    const { start, end } = block.rangeOf(this.number);
    if (!isLast || end - start > LONGEST_SIGNATURE) return undefined;
    return `${block.styleAt(start)}\n${block.bytes.toString('latin1', start, end)}`;
  }

  /** Whether there is anything at or beyond a column. */
  reaches(column: number): boolean {
    return !this.isSurelyWithin(column) && this.decode(this.pieceAt(column), column).endColumn > column;
  }

  /** It needs no decoding, since nothing but a tab takes more cells than bytes. */
  isSurelyWithin(width: number): boolean {
    if (this.#mostCells === undefined) {
      const { block, isLast } = this.pieceAt(0);
      const { start, end } = block.rangeOf(this.number);
      this.#mostCells = isLast && !block.bytes.subarray(start, end).includes(TAB) ? end - start : Infinity;
    }
    return this.#mostCells <= width;
  }

  /** The column of a place in the plain text of a block's piece. */
  columnOf(block: Block, offset: number): number {
    const { spans, endColumn } = this.decode(this.pieceAt(block));
    const span = spans.find((candidate) => candidate.offset + candidate.text.length > offset);
    return span ? span.column + (span.isRun ? offset - span.offset : 0) : endColumn;
  }

  #endOf(piece: Piece): number {
    const { block, column } = piece;
    const known = pieceWidths.get(block);
    const tabPhase = column % TAB_WIDTH;
    if (known?.revision === block.revision && (known.tabPhase ?? tabPhase) === tabPhase) return column + known.width;
    const width = this.decode(piece).endColumn - column;
    pieceWidths.set(block, {
      revision: block.revision,
      tabPhase: block.contents.includes(TAB) ? tabPhase : undefined,
      width,
    });
    return column + width;
  }
}
