import { plainLines } from '../display/plain-text.js';
import type { Output } from '../output.js';
import type { Block } from '../store/block.js';

/** Returns a function that gives the lines, as displayed, of the blocks that have changed since its last call. */
export function followLines(output: Output): () => string[] {
  const read = new WeakMap<Block, number>();
  return () => {
    const { blocks } = output.store;
    const changed = blocks.slice(blocks.findLastIndex((block) => read.get(block) === block.revision) + 1);
    for (const block of changed) read.set(block, block.revision);
    return changed.flatMap((block) => plainLines(block));
  };
}
