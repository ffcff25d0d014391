import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import type * as Encoding from '@exodus/bytes/encoding-lite.js';
import { describeError, errorCode, UsageError } from '../../support/errors.js';
import { sleepBlocking } from '../../support/timers.js';

const LINE_END = /\r*\n|\r/g;
/** What a byte that is not valid becomes. */
const REPLACEMENT = '\ufffd';
const NUMBERED_REPLACEMENT = /\ufffd(\d+)\ufffd/;

const LARGEST_BYTES = 2 ** 20;

/**
 * Parses a path or a descriptor that holds UTF-8, or UTF-16 with a byte-order mark, with any kind of line ends.
 * A byte that is not valid is an error only if it gets into the result, as one in a comment does not.
 */
export function parseTextFile<Result>(source: string | number, parse: (text: string) => Result): Result {
  const bytes = readBounded(source);
  if (bytes.length > LARGEST_BYTES) throw new UsageError('the file is over 1 MiB, which is too large for a config');
  const { legacyHookDecode: decode } = require('@exodus/bytes/encoding-lite.js') as typeof Encoding;
  const text = decode(bytes).replaceAll('\ufeff', '').replace(LINE_END, '\n');
  if (text.includes('\0')) throw new UsageError('this is not a text file: it contains NUL bytes');
  if (isUtf8(bytes) || !text.includes(REPLACEMENT)) return parse(text);
  const lines = text.split('\n').map((line, index) => line.replace(REPLACEMENT, `\ufffd${index + 1}\ufffd`));
  const result = parse(lines.join('\n'));
  const line = NUMBERED_REPLACEMENT.exec(JSON.stringify(result))?.[1];
  if (line !== undefined) throw new UsageError(`line ${line}: this is not UTF-8; save the file as UTF-8`);
  return result;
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
