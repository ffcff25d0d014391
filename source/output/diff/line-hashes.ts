import type { Task } from '../../support/slices.js';
import { plainBytes } from '../display/plain-text.js';
import type { Output } from '../output.js';
import { NEWLINE } from '../store/escapes.js';

const FNV_BASIS = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;

/** A number for the text of each line. Colours do not count. */
export function* hashLines(output: Output): Task<Int32Array> {
  const hashes = new Int32Array(output.lineCount);
  const progress = { line: 0, hash: FNV_BASIS };
  for (const block of [...output.store.blocks]) {
    hashBlock(plainBytes(block), hashes, progress);
    yield;
  }
  hashes[progress.line] = progress.hash;
  return hashes;
}

function hashBlock(bytes: Buffer, hashes: Int32Array, progress: { line: number; hash: number }): void {
  let { line, hash } = progress;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] ?? 0;
    if (byte === NEWLINE) {
      hashes[line++] = hash;
      hash = FNV_BASIS;
    } else {
      hash = Math.imul(hash ^ byte, FNV_PRIME);
    }
  }
  Object.assign(progress, { line, hash });
}
