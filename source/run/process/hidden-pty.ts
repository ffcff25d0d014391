import { TERMINAL_CODE } from '../../support/terminal-code.js';
import type { Sink } from './channel-reader.js';

/** The start of one of those, or a carriage return, at the end of a read. */
const UNFINISHED_CODE = /(?:\x1b(?:\[[0-?]{0,64}[ -/]?|\][^\x07\x1b\n]{0,2048}\x1b?|[ -/])?|\r)$/;
/** A pty ends a line this way, and a progress bar returns to draw its line again. */
const LINE_END_OR_RETURN = /\r+\n?/g;

/**
 * A server needs a pty, or it may keep its ready line in a buffer. Where trackit's own output is a pipe, this takes
 * out what the pty has brought in: colours, cursor moves and carriage returns.
 */
export function withoutTerminalCodes(sink: Sink): Sink {
  let unfinished = '';
  return (bytes) => {
    const text = unfinished + bytes.toString('latin1');
    unfinished = UNFINISHED_CODE.exec(text)?.[0] ?? '';
    const whole = text.slice(0, text.length - unfinished.length);
    const plain = whole.replace(TERMINAL_CODE, '').replace(LINE_END_OR_RETURN, '\n');
    return plain === '' ? undefined : sink(Buffer.from(plain, 'latin1'));
  };
}
