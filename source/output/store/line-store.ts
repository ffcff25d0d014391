import { plural } from '../../support/text.js';
import { Block, BLOCK_SIZE, countNewlines } from './block.js';
import { NEWLINE, wholeLength } from './escapes.js';
import type { Style } from './style.js';

const FEWEST_BLOCKS = 16;
const MOST_REWRITES_KEPT = 64;

/** Handed from a finished output to the next, so that a quick run leaves no garbage. */
let spareBlock: Buffer | undefined;

/** Output as bytes, addressed by line. Past its limit the middle is dropped, and the other lines keep their numbers. */
export class LineStore {
  readonly blocks: Block[] = [];
  /** Changes whenever the contents do. */
  revision = 0;
  droppedBytes = 0;
  readonly #mostBlocks: number;
  #tail: Block;
  /** It stands for all that was dropped, and says so. */
  #gap: Block | undefined;
  /** The lines from which output was taken back. Both numbers rise from one to the next. */
  readonly #rewrites: { revision: number; line: number }[] = [];

  constructor(maxBytes: number) {
    this.#mostBlocks = Math.max(FEWEST_BLOCKS, Math.floor(maxBytes / BLOCK_SIZE));
    this.#tail = this.#addBlock(spareBlock ?? Buffer.allocUnsafeSlow(BLOCK_SIZE), 0, '');
    spareBlock = undefined;
  }

  /** The line after the last newline, which may be empty. */
  get openLine(): number {
    return this.#tail.firstLine + this.#tail.newlines;
  }

  get size(): number {
    return (this.blocks.length - 1) * BLOCK_SIZE + this.#tail.bytes.length;
  }

  get endStyle(): Style {
    return this.#tail.styleAt(this.#tail.length);
  }

  /** The numbers that no line has, from `start` up to `end`. The line before them is the gap's mark. */
  get missing(): { start: number; end: number } {
    const gap = this.#gap;
    if (!gap?.newlines) return { start: 0, end: 0 };
    return { start: gap.firstLine + 1, end: this.blocks[this.#gapIndex + 1]?.firstLine ?? 0 };
  }

  get droppedLines(): number {
    const { start, end } = this.missing;
    return end === 0 ? 0 : end - start + 1;
  }

  get #gapIndex(): number {
    return this.#mostBlocks >> 1;
  }

  /** The first line that may have been taken back since a revision. Infinity if output has only been added. */
  firstChangeSince(revision: number): number {
    return this.#rewrites.find((rewrite) => rewrite.revision > revision)?.line ?? Infinity;
  }

  append(bytes: Buffer, newlines = countNewlines(bytes)): void {
    if (bytes.length === 0) return;
    this.revision++;
    let rest = bytes;
    let remaining = newlines;
    for (let room = BLOCK_SIZE - this.#tail.length; rest.length > room; room = BLOCK_SIZE - this.#tail.length) {
      const part = rest.subarray(0, room);
      rest = rest.subarray(room);
      // Counting is a fair share of a flood's cost, so only the shorter side is counted.
      const inPart = part.length < rest.length ? countNewlines(part) : remaining - countNewlines(rest);
      this.#tail.append(part, inPart);
      remaining -= inPart;
      this.#split();
    }
    this.#tail.append(rest, remaining);
  }

  /** Removes the last bytes, as far as they lie after the gap. */
  takeBack(count: number): void {
    let rest = count;
    while (rest > this.#tail.length) {
      const before = this.blocks.at(-2);
      if (!before || before === this.#gap) break;
      rest -= this.#tail.length;
      this.blocks.pop();
      this.#tail = before;
    }
    this.#tail.truncate(Math.max(0, this.#tail.length - rest));
    this.#noteRewrite();
  }

  /** Removes all from the start of a line on, but no more than the last two blocks. */
  takeFrom(line: number): { bytes: Buffer; style: Style } {
    const earliest = this.blocks.length - (this.blocks.at(-2) === this.#gap ? 1 : 2);
    const [first = this.#tail, ...later] = this.blocks.slice(Math.max(earliest, this.indexOfBlock(line)));
    const start = line > first.firstLine ? first.rangeOf(line).start : 0;
    const taken = {
      bytes: Buffer.concat([first.contents.subarray(start), ...later.map(({ contents }) => contents)]),
      style: first.styleAt(start),
    };
    this.takeBack(taken.bytes.length);
    return taken;
  }

  clear(): void {
    this.blocks.length = 0;
    this.droppedBytes = 0;
    this.#gap = undefined;
    this.#tail = this.#addBlock(this.#tail.bytes, 0, '');
    this.#noteRewrite();
  }

  /** Gives back the unused part of the last block. Nothing may be appended afterwards. */
  shrink(): void {
    const exact = Buffer.allocUnsafeSlow(this.#tail.length);
    exact.set(this.#tail.contents);
    spareBlock = this.#tail.bytes;
    this.#tail.bytes = exact;
  }

  /** The index of the first block that holds part of a line. */
  indexOfBlock(line: number): number {
    let low = 0;
    let high = this.blocks.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      const { firstLine = 0, newlines = 0 } = this.blocks[middle] ?? {};
      if (firstLine + Math.max(1, newlines) > line) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  equals(other: LineStore): boolean {
    const isSame = (block: Block, index: number): boolean =>
      other.blocks[index]?.contents.equals(block.contents) ?? false;
    return this.openLine === other.openLine && this.blocks.length === other.blocks.length && this.blocks.every(isSame);
  }

  #noteRewrite(): void {
    const rewrites = this.#rewrites;
    const line = this.openLine;
    this.revision++;
    while ((rewrites.at(-1)?.line ?? -1) >= line) rewrites.pop();
    rewrites.push({ revision: this.revision, line });
    // The oldest two become one. A reader that is so far behind then reads a little more than it must.
    const [oldest, second] = rewrites;
    if (rewrites.length > MOST_REWRITES_KEPT && oldest && second)
      rewrites.splice(0, 2, { ...second, line: oldest.line });
  }

  #split(): void {
    const full = this.#tail;
    const cut = full.newlines > 0 ? full.bytes.lastIndexOf(NEWLINE) + 1 : wholeLength(full.bytes, BLOCK_SIZE);
    // Reusing the memory keeps it flat without waiting for the garbage collector.
    const bytes = this.blocks.length >= this.#mostBlocks ? this.#drop() : Buffer.allocUnsafeSlow(BLOCK_SIZE);
    this.#tail = this.#addBlock(bytes, this.openLine, full.styleAt(cut));
    this.#tail.append(full.bytes.subarray(cut), 0);
    full.truncate(cut);
  }

  /** Widens the gap by a block, and returns that block's memory. */
  #drop(): Buffer {
    const index = this.#gapIndex;
    const gap = this.#gap ?? new Block(Buffer.allocUnsafeSlow(128), this.blocks[index]?.firstLine ?? 0, '');
    const dropped = this.blocks.splice(index, 2, gap).filter((block) => block !== gap);
    this.#gap = gap;
    for (const block of dropped) {
      this.droppedBytes += block.length;
      block.truncate(0);
    }
    const lines = (this.blocks[index + 1]?.firstLine ?? 0) - gap.firstLine;
    const amount = lines > 0 ? plural(lines, 'line') : `${Math.ceil(this.droppedBytes / 1024)} KiB`;
    gap.truncate(0);
    gap.append(Buffer.from(`\x1b[0;7m ${amount} dropped here, past --max-output \x1b[0m${lines > 0 ? '\n' : ''}`));
    return dropped[0]?.bytes ?? Buffer.allocUnsafeSlow(BLOCK_SIZE);
  }

  #addBlock(bytes: Buffer, firstLine: number, style: Style): Block {
    const block = new Block(bytes, firstLine, style);
    this.blocks.push(block);
    return block;
  }
}
