import { rawTextBetween } from '../display/plain-text.js';
import { Output } from '../output.js';
import { NEWLINE } from '../store/escapes.js';

/** Whole lines that follow each other, from `first` up to `end`. No newline follows the last. */
export interface Lines {
  readonly text: string;
  readonly first: number;
  readonly end: number;
}

/** A program cannot redraw more than its screen holds. */
const LINES_REMEMBERED = 300;

/** Gives out each complete line of a growing output once. Of a line that fills a whole block, it gives the start. */
export class LineCursor {
  readonly #output: Output;
  #next = 0;
  #revision = 0;
  /** What it has given out last, to tell a redraw that has changed nothing. */
  #recent: Lines[] = [];
  /** So many lines at the end are being redrawn, and are left until the output is complete. */
  #heldBack = 0;

  constructor(output: Output) {
    this.#output = output;
  }

  /** Goes back to the start if a line that it has given out is no longer the same, and says whether it did. */
  rewindIfRedrawn(): boolean {
    const { store } = this.#output;
    const changedLine = store.firstChangeSince(this.#revision);
    this.#revision = store.revision;
    if (changedLine >= this.#next || this.#isSameFrom(changedLine)) return false;
    // Starting again is cheap for a short output. A long one must not be read again for each frame of a progress bar.
    if (store.blocks.length > 1) this.#heldBack = Math.min(LINES_REMEMBERED, 2 * (store.openLine - changedLine));
    this.#next = 0;
    this.#recent = [];
    return true;
  }

  /** The next lines, at most a block's worth. */
  next(): Lines | undefined {
    const { store, isComplete } = this.#output;
    const lines = this.#read(this.#next, isComplete ? this.#output.endLine : store.openLine - this.#heldBack);
    if (!lines) return undefined;
    this.#next = lines.end;
    this.#recent.push(lines);
    while ((this.#recent[0]?.end ?? Infinity) < lines.end - LINES_REMEMBERED) this.#recent.shift();
    return lines;
  }

  #isSameFrom(line: number): boolean {
    if (line < (this.#recent[0]?.first ?? Infinity)) return false;
    return this.#recent.every(({ text, first, end }) => end <= line || this.#read(first, end)?.text === text);
  }

  #read(from: number, limit: number): Lines | undefined {
    const { store } = this.#output;
    const { start, end: afterGap } = store.missing;
    const first = from >= start && from < afterGap ? afterGap : from;
    const block = store.blocks[store.indexOfBlock(first)];
    if (!block || first >= Math.min(limit, store.openLine + 1)) return undefined;
    const end = Math.min(limit, Math.max(first + 1, block.firstLine + block.newlines));
    // Indexing the lines of each block would double the cost of skipping a flood.
    const isWhole = first === block.firstLine && end === first + block.newlines;
    const text = isWhole
      ? rawTextBetween(block, 0, block.contents.lastIndexOf(NEWLINE))
      : rawTextBetween(block, block.rangeOf(first).start, block.rangeOf(end - 1).end);
    return { text, first, end };
  }
}
