import type { Sink } from './channel-reader.js';

/**
 * A pty puts a carriage return before each newline, unless it has been told not to. This takes those out again, so
 * that a command's output is the same bytes either way.
 */
export function withoutAddedReturns(sink: Sink): Sink {
  let heldBack = '';
  return (bytes) => {
    const text = heldBack + bytes.toString('latin1');
    heldBack = text.endsWith('\r') ? '\r' : '';
    const restored = text.slice(0, text.length - heldBack.length).replaceAll('\r\n', '\n');
    return restored === '' ? undefined : sink(Buffer.from(restored, 'latin1'));
  };
}
