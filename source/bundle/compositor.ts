// Stands in for Ink's compositor, which takes every row apart into styled cells on every frame. This one keeps each
// row as the pieces that were written to it, and joins them from left to right.
// https://github.com/vadimdemedes/ink/blob/v8.0.0/src/output.ts

import type InkCompositor from '../../node_modules/ink/build/output.js';
import { sliceStyled, styledWidth } from './styled-text.js';

type Transformer = (line: string, index: number) => string;

/** The cells that may be drawn on, up to but without `x2` and `y2`. */
interface Clip {
  readonly x1: number;
  readonly x2: number;
  readonly y1: number;
  readonly y2: number;
}

interface Piece {
  readonly x: number;
  readonly text: string;
  /** It is one of several rows that stand beside something else, as those of a pane in a column do. */
  readonly isInColumn: boolean;
}

/** Ink lets these through, and one in a file's name could retitle the terminal or fill its clipboard. */
const TERMINAL_COMMAND = /\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)?/g;
/** Each part of a bar ends its background and the next begins its own, and the terminal need not be told of the end. */
const NEEDLESS_ENDS = /\x1b\[27m\x1b\[7m|\x1b\[39m\x1b\[49m(?=\x1b\[48;5;\d+m\x1b\[38;)|\x1b\[49m(?=\x1b\[48;)/g;
/** What follows a jump to a column may be written by itself, and so can rely on no earlier colour. */
const STYLE_OR_JUMP = /\x1b\[[\d;:]*[mG]/g;
/** It sets the colour of the text or of the background, and nothing else. */
const COLOUR_CODE = /^\x1b\[(?<layer>[34])(?:9|8;5;\d+)m$/;

/** It has all that Ink's own class has in public, but for one method that only that class calls. */
export default class Compositor implements Omit<InkCompositor, 'sliceLineToColumns'> {
  readonly width: number;
  /** The pieces of a row never overlap. */
  readonly #rows: Piece[][];
  readonly #screen: Clip;
  readonly #clips: Clip[] = [];

  constructor({ width, height }: ConstructorParameters<typeof InkCompositor>[0]) {
    this.width = width;
    this.#rows = Array.from({ length: height }, () => []);
    this.#screen = { x1: 0, x2: Infinity, y1: 0, y2: height };
  }

  get height(): number {
    return this.#rows.length;
  }

  /** The transformers add a `Text`'s own styles, and bring a command's rows. */
  write(x: number, top: number, text: string, { transformers }: { transformers: readonly Transformer[] }): void {
    const { x1, x2, y1, y2 } = this.#clips.at(-1) ?? this.#screen;
    const lines = text.replace(TERMINAL_COMMAND, '').split('\n');
    const isInColumn = x > 0 && lines.length > 1;
    for (let y = Math.max(top, y1); y < Math.min(top + lines.length, y2); y++) {
      const index = y - top;
      const line = transformers.reduce((result, transform) => transform(result, index), lines[index] ?? '');
      const piece = within({ x, text: line, isInColumn }, x1, x2);
      if (piece) this.#rows[y] = withPiece(this.#rows[y] ?? [], piece);
    }
  }

  clip({ x1 = 0, x2 = Infinity, y1 = 0, y2 = Infinity }: Partial<Clip>): void {
    const outer = this.#clips.at(-1) ?? this.#screen;
    this.#clips.push({
      x1: Math.max(x1, outer.x1),
      x2: Math.min(x2, outer.x2),
      y1: Math.max(y1, outer.y1),
      y2: Math.min(y2, outer.y2),
    });
  }

  unclip(): void {
    this.#clips.pop();
  }

  get(): { output: string; height: number } {
    return { output: this.#rows.map(joinPieces).join('\n'), height: this.height };
  }
}

/** What is left of a piece between two columns. One that needs no cutting is not even measured. */
function within(piece: Piece, left: number, right: number): Piece | undefined {
  const { x, text } = piece;
  if (text === '' || x >= right || left >= right) return undefined;
  if (x >= left && (right === Infinity || endOf(piece) <= right)) return piece;
  if (endOf(piece) <= left) return undefined;
  return { ...piece, x: Math.max(x, left), text: sliceStyled(text, left - x, right - x) };
}

/** A later piece covers what was there. */
function withPiece(row: readonly Piece[], piece: Piece): Piece[] {
  const last = row.at(-1);
  if (!last || endOf(last) <= piece.x) return [...row, piece];
  const before = row.flatMap((other) => within(other, 0, piece.x) ?? []);
  return [...before, piece, ...row.flatMap((other) => within(other, endOf(piece), Infinity) ?? [])];
}

/** The cursor jumps to a column, which then stays straight whatever width the terminal gives to an emoji before it. */
function joinPieces(pieces: readonly Piece[]): string {
  let row = '';
  let previous: Piece | undefined;
  for (const piece of pieces) {
    const { x, text, isInColumn } = piece;
    row += (isInColumn ? `\x1b[${x + 1}G` : ' '.repeat(Math.max(0, x - (previous ? endOf(previous) : 0)))) + text;
    previous = piece;
  }
  return pieces.length > 1 ? withoutRepeatedColours(row.replaceAll(NEEDLESS_ENDS, '')) : row;
}

function withoutRepeatedColours(row: string): string {
  const inForce = new Map<string, string>();
  return row.replaceAll(STYLE_OR_JUMP, (code) => {
    const layer = COLOUR_CODE.exec(code)?.groups?.['layer'];
    if (layer === undefined) inForce.clear();
    else if (inForce.get(layer) === code) return '';
    else inForce.set(layer, code);
    return code;
  });
}

function endOf({ x, text }: Piece): number {
  return x + styledWidth(text);
}
