/** OSC 8, with its target. */
const HYPERLINK = /^\x1b]8;[^;]*;(.*?)(?:\x07|\x1b\\)$/s;
const NOT_VISIBLE_ASCII = /[^\x21-\x7e]/g;

export const TAB = 0x09;
export const NEWLINE = 0x0a;
export const RETURN = 0x0d;
export const ESCAPE = 0x1b;
export const SPACE = 0x20;
export const CSI = 0x5b;
export const OSC = 0x5d;

/** A longer sequence is dropped, so that waiting for the end of one takes bounded memory. */
export const LONGEST_SEQUENCE = 4096;

const BELL = 0x07;
const STRING_TERMINATOR = 0x5c;
/** OSC, DCS, SOS, PM, APC and screen's title: they run on to a terminator. */
const STRING_OPENERS = new Set(Buffer.from(']PX^_k'));

/** Where the escape sequence at `start` ends, or -1 if it is not complete before `limit`. */
export function sequenceEnd(bytes: Uint8Array, start: number, limit: number): number {
  if (start + 1 >= limit) return -1;
  const opener = bytes[start + 1] ?? 0;
  if (opener !== CSI && STRING_OPENERS.has(opener)) return stringEnd(bytes, start + 2, limit);
  const firstFinal = opener === CSI ? 0x40 : 0x30;
  for (let index = start + (opener === CSI ? 2 : 1); index < limit; index++) {
    const byte = bytes[index] ?? 0;
    if (byte < SPACE || byte > 0x7e) return index;
    if (byte >= firstFinal) return index + 1;
  }
  return -1;
}

/** A newline also ends a string, or one stray code in a binary file would hide all that follows. */
function stringEnd(bytes: Uint8Array, start: number, limit: number): number {
  for (let index = start; index < limit; index++) {
    const byte = bytes[index];
    if (byte === BELL) return index + 1;
    if (byte === NEWLINE) return index;
    if (byte !== ESCAPE) continue;
    if (index + 1 >= limit) return -1;
    return bytes[index + 1] === STRING_TERMINATOR ? index + 2 : index;
  }
  return -1;
}

/** The length of the part before `limit` that ends in neither half a character nor half a sequence. */
export function wholeLength(bytes: Buffer, limit: number): number {
  const windowStart = Math.max(0, limit - LONGEST_SEQUENCE);
  const window = bytes.subarray(windowStart, limit);
  const last = window.lastIndexOf(ESCAPE);
  if (last >= 0 && sequenceEnd(window, last, window.length) < 0) {
    // This escape may be the first half of the terminator of an earlier string.
    const earlier = last > 0 ? window.lastIndexOf(ESCAPE, last - 1) : -1;
    return windowStart + (earlier >= 0 && sequenceEnd(window, earlier, window.length) < 0 ? earlier : last);
  }
  return characterBoundary(bytes, limit);
}

/** `limit`, or the start of a UTF-8 character that it would cut. */
export function characterBoundary(bytes: Uint8Array, limit: number): number {
  for (let back = 1; back <= 3 && back <= limit; back++) {
    const byte = bytes[limit - back] ?? 0;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < characterLength(byte) ? limit - back : limit;
  }
  return limit;
}

function characterLength(firstByte: number): number {
  if (firstByte >= 0xf0) return 4;
  return firstByte >= 0xe0 ? 3 : 2;
}

/** The target of an OSC 8 sequence, '' if it ends a link, and undefined if it is another sequence. */
export function readLink(bytes: Buffer, start: number, end: number): string | undefined {
  const body = HYPERLINK.exec(bytes.toString('latin1', start, end))?.[1];
  // Only plain ASCII may go on to the real terminal.
  return body?.replace(
    NOT_VISIBLE_ASCII,
    (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}`,
  );
}

export function linkCode(target: string): string {
  return `\x1b]8;;${target}\x1b\\`;
}
