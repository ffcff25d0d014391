import { CSI, ESCAPE, LONGEST_SEQUENCE, NEWLINE, RETURN, TAB } from '../store/escapes.js';

/** The most that may be scanned at once, beside an unfinished sequence from before. */
export const LARGEST_PIECE = 2 ** 16;

interface Scanner {
  /** Takes the bytes that `scan` reads from now on. */
  load(bytes: Buffer): void;
  /** How far they can go into the store as they are: text, tabs, line ends, SGR and "erase to the end of the line". */
  scan(start: number): { end: number; newlines: number };
}

/**
 * Every byte of output passes through here. Scanning a copy is twice as fast: its address is a constant to the
 * compiler (which the bundle's top-level variables are not), and the zeros after it end the loop with no bounds check.
 */
function createScanner(): Scanner {
  const WORD = 4;
  const LONGEST_SGR = 256;
  const bytes = new Uint8Array(LARGEST_PIECE + LONGEST_SEQUENCE + WORD);
  const view = new DataView(bytes.buffer);
  /** A pty adds a return of its own to a line that ends in CRLF. */
  const endsLine = (index: number): boolean => bytes[bytes[index] === RETURN ? index + 1 : index] === NEWLINE;
  return {
    load(piece) {
      bytes.set(piece);
      view.setInt32(piece.length, 0);
    },
    scan(start) {
      let index = start;
      let newlines = 0;
      for (;;) {
        // Four bytes at a time: the lowest flag marks the first control code among them.
        const word = view.getInt32(index, true);
        const flags = (word - 0x20202020) & ~word & 0x80808080;
        if (flags === 0) {
          index += WORD;
          continue;
        }
        // The processor predicts these branches, which is faster than computing the place.
        if (flags & 0x80) index += 0;
        else if (flags & 0x8000) index += 1;
        else if (flags & 0x800000) index += 2;
        else index += 3;
        const byte = bytes[index];
        if (byte === ESCAPE) {
          if (bytes[index + 1] !== CSI) break;
          let next = index + 2;
          let code = view.getUint8(next);
          while (code >= 0x30 && code <= 0x3b) code = view.getUint8(++next);
          if (code === 0x6d ? next - index >= LONGEST_SGR : code !== 0x4b || next !== index + 2) break;
          index = next + 1;
        } else if (byte === NEWLINE) {
          index++;
          newlines++;
        } else if (byte === TAB || (byte === RETURN && endsLine(index + 1))) {
          index++;
        } else {
          break;
        }
      }
      return { end: index, newlines };
    },
  };
}

export const scanner = createScanner();
