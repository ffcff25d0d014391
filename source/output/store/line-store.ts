import { Block, BLOCK_SIZE, countNewlines } from './block.js';
import { NEWLINE, wholeLength } from './escapes.js';
import type { Style } from './style.js';

/** A longer line is not taken out for editing: that would cost a cell for each of its characters. */
const LONGEST_EDITABLE_LINE = 2 ** 14;

/** Output as bytes, addressed by line. Lines keep their numbers when older ones are dropped. */
export class LineStore {
  readonly blocks: Block[] = [];
  /** Changes whenever the contents do. */
  revision = 0;
  droppedBytes = 0;
  readonly #mostBlocks: number;
  #tail: Block;

  constructor(maxBytes: number) {
    this.#mostBlocks = Math.max(2, Math.floor(maxBytes / BLOCK_SIZE));
    this.#tail = this.#addBlock(Buffer.allocUnsafeSlow(BLOCK_SIZE), 0, '');
  }

  get firstLine(): number {
    return this.blocks[0]?.firstLine ?? 0;
  }

  /** The line after the last newline, which may be empty. */
  get openLine(): number {
    return this.#tail.firstLine + this.#tail.newlines;
  }

  get size(): number {
    return (this.blocks.length - 1) * BLOCK_SIZE + this.#tail.bytes.length;
  }

  append(bytes: Buffer, newlines = countNewlines(bytes)): void {
    if (bytes.length === 0) return;
    this.revision++;
    let [rest, remaining] = [bytes, newlines];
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

  /** Removes the open line, or with `previous` the finished line before an empty one. Undefined if it cannot. */
  takeLine(which: 'open' | 'previous'): { bytes: Buffer; style: Style } | undefined {
    const index = this.blocks.length - (which === 'previous' && this.#tail.length === 0 ? 2 : 1);
    const block = this.blocks[index];
    if (!block) return undefined;
    const end = block.length - (which === 'previous' ? 1 : 0);
    const start = block.bytes.subarray(0, end).lastIndexOf(NEWLINE) + 1;
    if (end - start > LONGEST_EDITABLE_LINE || (start === 0 && this.blocks[index - 1]?.newlines === 0))
      return undefined;
    const taken = { bytes: Buffer.from(block.bytes.subarray(start, end)), style: block.styleAt(start) };
    this.blocks.length = index + 1;
    this.#tail = block;
    block.truncate(start);
    this.revision++;
    return taken;
  }

  get endStyle(): Style {
    return this.#tail.styleAt(this.#tail.length);
  }

  clear(): void {
    this.blocks.length = 0;
    this.droppedBytes = 0;
    this.#tail = this.#addBlock(this.#tail.bytes, 0, '');
    this.revision++;
  }

  /** Gives back the unused part of the last block. Nothing may be appended afterwards. */
  shrink(): void {
    const exact = Buffer.allocUnsafeSlow(this.#tail.length);
    exact.set(this.#tail.contents);
    this.#tail.bytes = exact;
  }

  /** The index of the first block that holds part of a line. */
  indexOfBlock(line: number): number {
    let [low, high] = [0, this.blocks.length - 1];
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

  #split(): void {
    const full = this.#tail;
    const cut = full.newlines > 0 ? full.bytes.lastIndexOf(NEWLINE) + 1 : wholeLength(full.bytes, BLOCK_SIZE);
    const dropped = this.blocks.length >= this.#mostBlocks ? this.blocks.shift() : undefined;
    this.droppedBytes += dropped?.length ?? 0;
    // Reusing the memory keeps it flat without waiting for the garbage collector.
    const bytes = dropped?.bytes ?? Buffer.allocUnsafeSlow(BLOCK_SIZE);
    dropped?.truncate(0);
    this.#tail = this.#addBlock(bytes, this.openLine, full.styleAt(cut));
    this.#tail.append(full.bytes.subarray(cut), 0);
    full.truncate(cut);
  }

  #addBlock(bytes: Buffer, firstLine: number, style: Style): Block {
    const block = new Block(bytes, firstLine, style);
    this.blocks.push(block);
    return block;
  }
}
