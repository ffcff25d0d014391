import { rawText } from '../../output/display/plain-text.js';
import type { Output } from '../../output/output.js';

/** It makes 100,000 bytes of Base64, which is the most that several terminals take. */
export const LARGEST_COPY_BYTES = 74_994;

/** The OSC 52 sequence that copies an output as plain text, or undefined if it is too large. */
export function copyCode(output: Output): string | undefined {
  const parts: Buffer[] = [];
  let size = 0;
  for (const block of output.store.blocks) {
    const part = Buffer.from(rawText(block));
    parts.push(part);
    size += part.length;
    if (size > LARGEST_COPY_BYTES) return undefined;
  }
  return `\x1b]52;c;${Buffer.concat(parts).toString('base64')}\x07`;
}
