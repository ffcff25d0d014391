import type { Block } from '../store/block.js';
import type { LineStore } from '../store/line-store.js';
import { decode, type Decoded } from './decode.js';

/** The part of a line that lies in one block. Only a line of over 64 KiB has more than one. */
export interface Piece {
  readonly block: Block;
  readonly column: number;
  readonly isLast: boolean;
}

/** Where the part of a long line that lies in a block ends, so that getting past it needs no decoding. */
const pieceEnds = new WeakMap<Block, { revision: number; column: number; endColumn: number }>();

/** One line of a store, valid until the store changes. */
export class Line {
  readonly number: number;
  readonly #store: LineStore;
  #whole: { block: Block; decoded: Decoded } | undefined;
  #wrapped: { block: Block; width: number; starts: number[] } | undefined;

  constructor(store: LineStore, number: number) {
    this.#store = store;
    this.number = number;
  }

  /** The piece that holds a column, or else the last. `block` asks for the piece in that block instead. */
  pieceAt(wanted: number | Block): Piece {
    const { blocks } = this.#store;
    let column = 0;
    for (let index = this.#store.indexOfBlock(this.number); ; index++) {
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

  /** Whether there is anything at or beyond a column. */
  reaches(column: number): boolean {
    return this.decode(this.pieceAt(column), column).endColumn > column;
  }

  /** The columns at which the rows of a piece start when it is wrapped, and then the one at which it ends. */
  rowStarts(piece: Piece, width: number): readonly number[] {
    if (this.#wrapped?.block === piece.block && this.#wrapped.width === width) return this.#wrapped.starts;
    const { spans, endColumn } = this.decode(piece);
    const starts = [piece.column];
    let rowEnd = piece.column + width;
    for (const span of spans) {
      while (span.column + span.width > rowEnd) {
        // A wide character that does not fit moves to the next row whole.
        const start = span.isRun || span.column <= rowEnd - width ? rowEnd : span.column;
        starts.push(start);
        rowEnd = start + width;
      }
    }
    starts.push(endColumn);
    this.#wrapped = { block: piece.block, width, starts };
    return starts;
  }

  /** The column of a place in the plain text of a block's piece. */
  columnOf(block: Block, offset: number): number {
    const { spans, endColumn } = this.decode(this.pieceAt(block));
    const span = spans.find((candidate) => candidate.offset + candidate.text.length > offset);
    return span ? span.column + (span.isRun ? offset - span.offset : 0) : endColumn;
  }

  #endOf(piece: Piece): number {
    const { block, column } = piece;
    const known = pieceEnds.get(block);
    if (known?.revision === block.revision && known.column === column) return known.endColumn;
    const { endColumn } = this.decode(piece);
    pieceEnds.set(block, { revision: block.revision, column, endColumn });
    return endColumn;
  }
}
