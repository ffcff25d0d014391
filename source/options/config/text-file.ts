import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { describeError, errorCode, UsageError } from '../../support/errors.js';
import { sleepBlocking } from '../../support/timers.js';

const LINE_END = /\r*\n|\r/g;
const NOT_ASCII = /[\x80-\xff]+/g;
const C1_CONTROL = /[\x80-\x9f]/g;

const LARGEST_BYTES = 2 ** 20;

/** What Windows-1252 has from 0x80 on, where Latin-1 has control codes. Some versions of Node decode it as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export interface TextFile {
  readonly text: string;
  /** Names the first line that is not valid Unicode. */
  readonly warning?: string;
}

/** Reads a path or a descriptor as text with plain line ends, however it was saved. */
export function readTextFile(source: string | number): TextFile {
  const bytes = readBounded(source);
  if (bytes.length > LARGEST_BYTES) throw new UsageError('the file is over 1 MiB, which is too large for a config');
  const tidy = (raw: string): string => raw.replaceAll('\ufeff', '').replace(LINE_END, '\n');
  let invalidLine: number | undefined;
  const noteInvalid = (textBefore: () => string): void => {
    invalidLine ??= tidy(textBefore()).split('\n').length;
  };
  const text = tidy(decode(bytes, noteInvalid));
  if (text.includes('\0')) throw new UsageError('this is not a text file: it contains NUL bytes');
  return {
    text,
    warning: invalidLine === undefined ? undefined : `line ${invalidLine}: not UTF-8, read as Windows-1252`,
  };
}

function decode(bytes: Buffer, onInvalid: (textBefore: () => string) => void): string {
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    // Without a byte-order mark, the zero half of the first character gives UTF-16 away.
    if ((first === 0xff && second === 0xfe) || second === 0) return bytes.toString('utf16le');
    if ((first === 0xfe && second === 0xff) || first === 0) return bytes.swap16().toString('utf16le');
  }
  // Each stretch is judged by itself, so that one stray byte does not garble the rest of a UTF-8 file.
  return bytes.toString('latin1').replace(NOT_ASCII, (latin1, offset: number) => {
    const stretch = Buffer.from(latin1, 'latin1');
    if (isUtf8(stretch)) return stretch.toString();
    onInvalid(() => bytes.toString('latin1', 0, offset));
    return latin1.replace(C1_CONTROL, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
  });
}

/** Stops just past the limit, so that an endless source is refused at once. */
function readBounded(source: string | number): Buffer {
  const buffer = Buffer.allocUnsafe(LARGEST_BYTES + 1);
  let descriptor: number | undefined;
  try {
    descriptor = typeof source === 'number' ? source : openSync(source, 'r');
    let length = 0;
    for (let count = -1; count !== 0 && length < buffer.length; length += count) {
      count = readWaiting(descriptor, buffer.subarray(length));
    }
    return buffer.subarray(0, length);
  } catch (error) {
    throw new UsageError(describeError(error));
  } finally {
    if (descriptor !== undefined && descriptor !== source) closeSync(descriptor);
  }
}

/** Standard input can be inherited in non-blocking mode. */
function readWaiting(descriptor: number, into: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, into);
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      sleepBlocking(10);
    }
  }
}
