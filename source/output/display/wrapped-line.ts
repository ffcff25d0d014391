import type { Block } from '../store/block.js';
import { Line, type Piece } from './line.js';

export interface WrappedRow {
  readonly start: number;
  readonly end: number;
  /** Where the line's next row starts, if it has one. */
  readonly next?: number;
}

/** Wider than a block full of tabs. */
const PIECE_STRIDE = 2 ** 20;

/**
 * A line as it is wrapped. Each piece starts a row, and its columns are counted from a multiple of `PIECE_STRIDE`, so
 * that the far end of a huge line can be shown without measuring all that comes before it.
 */
export class WrappedLine extends Line {
  #starts: { block: Block; width: number; starts: number[] } | undefined;

  override pieceAt(wanted: number | Block): Piece {
    const { blocks } = this.store;
    const first = this.store.indexOfBlock(this.number);
    const afterLine = this.store.indexOfBlock(this.number + 1);
    const last = (blocks[afterLine]?.firstLine ?? 0) > this.number ? afterLine - 1 : afterLine;
    const index = Math.min(
      last,
      typeof wanted === 'number' ? first + Math.floor(wanted / PIECE_STRIDE) : blocks.indexOf(wanted),
    );
    const block = blocks[index];
    if (!block) throw new RangeError(`no line ${this.number}`);
    return { block, column: (index - first) * PIECE_STRIDE, isLast: index === last };
  }

  /** The row that holds a column, or else the last of its piece. */
  rowAround(column: number, width: number): WrappedRow {
    if (this.isSurelyWithin(width)) return { start: 0, end: width };
    const piece = this.pieceAt(column);
    const starts = this.#rowStarts(piece, width);
    const after = starts.findIndex((start) => start > column);
    const index = after < 0 ? starts.length - 1 : after;
    const [start = 0, end = 0] = starts.slice(index - 1, index + 1);
    if (index < starts.length - 1) return { start, end, next: end };
    return { start, end, next: piece.isLast ? undefined : piece.column + PIECE_STRIDE };
  }

  /** The columns at which a piece's rows start, and then the one at which it ends. */
  #rowStarts(piece: Piece, width: number): readonly number[] {
    if (this.#starts?.block === piece.block && this.#starts.width === width) return this.#starts.starts;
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
    this.#starts = { block: piece.block, width, starts };
    return starts;
  }
}
