import { RecentCache } from '../../support/recent-cache.js';
import { CSI, ESCAPE, NEWLINE, sequenceEnd } from './escapes.js';
import { applySgr, type Style } from './style.js';

export const BLOCK_SIZE = 2 ** 16;

const SGR_FINAL = 0x6d;

/** Line indexes are made on demand and only a few are kept, so short lines cost no more memory than long ones. */
const indexes = new RecentCache<Block, number[]>(16);

/**
 * A stretch of output. It ends with a newline, unless it is the last block or holds no newline at all.
 * Its bytes are text, tabs, line ends, SGR, OSC 8 and "erase to the end of the line", and nothing else.
 */
export class Block {
  bytes: Buffer;
  length = 0;
  newlines = 0;
  /** Changes whenever the bytes do. */
  revision = 0;
  /** The number of the line in which it starts. */
  readonly firstLine: number;
  readonly #startStyle: Style;
  #lastAnswer: { offset: number; style: Style } | undefined;

  constructor(bytes: Buffer, firstLine: number, startStyle: Style) {
    this.bytes = bytes;
    this.firstLine = firstLine;
    this.#startStyle = startStyle;
  }

  get contents(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  append(bytes: Buffer, newlines = countNewlines(bytes)): void {
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
    this.newlines += newlines;
    this.revision++;
  }

  truncate(length: number): void {
    this.newlines = length === 0 ? 0 : this.newlines - countNewlines(this.bytes.subarray(length, this.length));
    this.length = length;
    indexes.get(this)?.splice(this.newlines);
    if (this.#lastAnswer && this.#lastAnswer.offset > length) this.#lastAnswer = undefined;
    this.revision++;
  }

  /** The part of a line that lies in this block, without its newline. */
  rangeOf(line: number): { start: number; end: number } {
    const index = line - this.firstLine;
    const ends = this.#lineEnds();
    return { start: (ends[index - 1] ?? -1) + 1, end: ends[index] ?? this.length };
  }

  styleAt(offset: number): Style {
    const known = this.#lastAnswer && this.#lastAnswer.offset <= offset ? this.#lastAnswer : undefined;
    const bytes = this.bytes.subarray(known?.offset ?? 0, offset);
    let style = known?.style ?? this.#startStyle;
    for (let start = lastReset(bytes); start >= 0; start = bytes.indexOf(ESCAPE, start + 1)) {
      const end = sequenceEnd(bytes, start, bytes.length);
      if (isSgr(bytes, start, end)) style = applySgr(style, bytes.toString('latin1', start + 2, end - 1));
    }
    this.#lastAnswer = { offset, style };
    return style;
  }

  #lineEnds(): number[] {
    const ends = indexes.get(this) ?? indexes.set(this, []);
    while (ends.length < this.newlines) ends.push(this.bytes.indexOf(NEWLINE, (ends.at(-1) ?? -1) + 1));
    return ends;
  }
}

export function isSgr(bytes: Uint8Array, start: number, end: number): boolean {
  return bytes[start + 1] === CSI && bytes[end - 1] === SGR_FINAL;
}

/** Where working out the final style must begin: at the last full reset, or else at the first escape. */
function lastReset(bytes: Buffer): number {
  let first = -1;
  for (let at = bytes.lastIndexOf(ESCAPE); at >= 0; at = at > 0 ? bytes.lastIndexOf(ESCAPE, at - 1) : -1) {
    first = at;
    let next = at + 2;
    while (bytes[next] === 0x30) next++;
    if (bytes[at + 1] === CSI && (bytes[next] === SGR_FINAL || bytes[next] === 0x3b)) break;
  }
  return first;
}

export function countNewlines(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(NEWLINE); at >= 0; at = bytes.indexOf(NEWLINE, at + 1)) count++;
  return count;
}
