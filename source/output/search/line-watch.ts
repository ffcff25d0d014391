import { plainLines } from '../display/plain-text.js';
import type { Output } from '../output.js';
import type { Block } from '../store/block.js';

/** Returns a test of whether a line, as displayed, has come to match. Each call reads only what has changed. */
export function watchForLine(output: Output, pattern: RegExp): () => boolean {
  const read = new WeakMap<Block, number>();
  return () => {
    for (const block of output.store.blocks.toReversed()) {
      if (read.get(block) === block.revision) break;
      read.set(block, block.revision);
      if (plainLines(block).some((line) => pattern.test(line))) return true;
    }
    return false;
  };
}
