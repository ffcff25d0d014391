import { RecentCache } from '../../support/recent-cache.js';
import { type Block, BLOCK_SIZE } from '../store/block.js';
import { ESCAPE, RETURN, sequenceEnd } from '../store/escapes.js';
import { readText, TAB_WIDTH } from './decode.js';
import { textWidth } from './width.js';

const scratch = Buffer.allocUnsafeSlow(BLOCK_SIZE);
const recentLines = new RecentCache<Block, { revision: number; lines: string[] }>(8);

/** A block's bytes without their codes, valid until the next call. */
export function plainBytes({ bytes, length }: Block, start = 0, end = length): Buffer {
  const contents = bytes.subarray(start, end);
  if (!contents.includes(ESCAPE) && !contents.includes(RETURN)) return contents;
  let size = 0;
  for (let index = start; index < end;) {
    const byte = bytes[index] ?? 0;
    if (byte === ESCAPE) {
      index = sequenceEnd(bytes, index, end);
      if (index < 0) break;
    } else {
      if (byte !== RETURN) scratch[size++] = byte;
      index++;
    }
  }
  return scratch.subarray(0, size);
}

/** A block's text without its codes. Tabs are kept. */
export function rawText(block: Block): string {
  return rawTextBetween(block, 0, block.length);
}

export function rawTextBetween(block: Block, start: number, end: number): string {
  const bytes = plainBytes(block, start, end);
  return readText(bytes, 0, bytes.length);
}

/** A block's text as it is displayed. */
export function plainText(block: Block, start = 0): string {
  const text = rawTextBetween(block, start, block.length);
  return text.includes('\t') ? text.split('\n').map(expandTabs).join('\n') : text;
}

/** The displayed text of each line that has a part in the block. */
export function plainLines(block: Block): readonly string[] {
  const cached = recentLines.get(block);
  if (cached?.revision === block.revision) return cached.lines;
  return recentLines.set(block, { revision: block.revision, lines: splitLines(plainText(block)) }).lines;
}

export function splitLines(text: string): string[] {
  const lines = text.split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

function expandTabs(line: string): string {
  const parts = line.split('\t');
  const last = parts.pop() ?? '';
  return parts.map((part) => part + ' '.repeat(TAB_WIDTH - (textWidth(part) % TAB_WIDTH))).join('') + last;
}
