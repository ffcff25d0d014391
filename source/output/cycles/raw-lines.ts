import { TERMINAL_CODE } from '../../support/terminal-code.js';

export interface RawLine {
  /** Without its colours and other codes. */
  readonly text: string;
  /** Where it starts and ends in the bytes that completed it. */
  readonly start: number;
  readonly end: number;
  /** It ends at a line end. Otherwise what follows is written over it. */
  readonly isWhole: boolean;
  /** Where the code lies, if it ends with one that clears the screen. */
  readonly clearsAt?: number;
}

/** A line ends at a line end, at a return or a jump to the first column, and where the screen is cleared. */
const LINE_END = /\r*\n|\r|\x1b\[[01]?G|(\x1bc|\x1b\[[23]J(?:\x1b\[H)?|\x1b\[(?:1;1)?H\x1b\[0?J)/g;
const LONGEST_LINE_BYTES = 4096;

/** Splits a command's bytes into lines as they come. Unlike the pane, it keeps a line that is erased at once. */
export class RawLines {
  /** As Latin-1, in which a character is a byte. */
  #unfinished = '';

  /** The line that has begun and not ended, such as a prompt. */
  get unfinished(): string {
    return plainTextOf(this.#unfinished);
  }

  /** The same as it came. It may end in the middle of a character. */
  get unfinishedBytes(): Buffer {
    return Buffer.from(this.#unfinished, 'latin1');
  }

  *split(bytes: Buffer): Generator<RawLine> {
    const carried = this.#unfinished.length;
    const text = this.#unfinished + bytes.toString('latin1');
    const inBytes = (index: number): number => Math.max(0, index - carried);
    let start = 0;
    for (const { 0: ending, 1: clear, index } of text.matchAll(LINE_END)) {
      const end = index + ending.length;
      const clearsAt = clear === undefined ? undefined : inBytes(index);
      const isWhole = ending.endsWith('\n');
      yield {
        text: plainTextOf(text.slice(start, index)),
        start: inBytes(start),
        end: inBytes(end),
        isWhole,
        clearsAt,
      };
      start = end;
    }
    this.#unfinished = text.slice(start, start + LONGEST_LINE_BYTES);
  }

  /** For bytes that are passed over. The line that they begin may still matter. */
  skip(bytes: Buffer): void {
    const start = bytes.lastIndexOf('\n') + 1;
    this.#unfinished = bytes.toString('latin1', start, start + LONGEST_LINE_BYTES);
  }
}

function plainTextOf(latin1: string): string {
  return Buffer.from(latin1.slice(0, LONGEST_LINE_BYTES).replace(TERMINAL_CODE, ''), 'latin1').toString();
}
