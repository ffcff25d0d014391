import { CSI, ESCAPE, NEWLINE, RETURN, SPACE, TAB } from '../store/escapes.js';

const LONGEST_SGR = 256;

/**
 * How far the bytes can go into the store as they are: text, tabs, line ends, SGR and "erase to the end of the line".
 * Nearly all output is only that, and every byte passes through here.
 */
export function scanStorable(bytes: Buffer, words: DataView, start: number): { end: number; newlines: number } {
  const end = bytes.length;
  let index = start;
  let newlines = 0;
  while (index < end) {
    // Four bytes at a time: the expression is zero unless one of them is a control code.
    for (; index + 4 <= end; index += 4) {
      const word = words.getInt32(index, true);
      const flags = (word - 0x20202020) & ~word & 0x80808080;
      if (flags === 0) continue;
      index += (31 - Math.clz32(flags & -flags)) >> 3;
      break;
    }
    if (index >= end) break;
    const byte = bytes[index] ?? 0;
    if (byte === ESCAPE) {
      if (bytes[index + 1] !== CSI) break;
      let next = index + 2;
      let code = bytes[next] ?? 0;
      while (code >= 0x30 && code <= 0x3b) code = bytes[++next] ?? 0;
      const isStorable = code === 0x6d ? next - index < LONGEST_SGR : code === 0x4b && next === index + 2;
      if (!isStorable) break;
      index = next + 1;
    } else if (byte === NEWLINE) {
      index++;
      newlines++;
    } else if (byte >= SPACE || byte === TAB || (byte === RETURN && endsLine(bytes, index + 1))) {
      index++;
    } else {
      break;
    }
  }
  return { end: index, newlines };
}

/** A pty adds a return of its own to a line that ends in CRLF. */
function endsLine(bytes: Buffer, index: number): boolean {
  return bytes[bytes[index] === RETURN ? index + 1 : index] === NEWLINE;
}
