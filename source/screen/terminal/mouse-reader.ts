import type { MouseAction } from '../board/state.js';

/**
 * As in `ESC [ < 0 ; 12 ; 3 M`: the button, the column and the row, and `m` for a release. A terminal that lacks this
 * form sends `ESC [ M` and the three numbers as bytes, each raised by 32.
 */
const REPORT = /\x1b\[(?:<(\d+);(\d+);(\d+)([Mm])|M([^]{3}))/g;
const UNFINISHED_REPORT = /\x1b\[(?:<[\d;]{0,20}|M[^]{0,2})$/;
const BYTE_OFFSET = 32;
/** Shift, Alt and Ctrl add these to the button's number. */
const MODIFIERS = 4 | 8 | 16;
const ACTIONS: Partial<Record<number, MouseAction>> = { 0: 'click', 64: 'wheel up', 65: 'wheel down' };

/** Takes the mouse's reports out of what is typed. Ink knows none, and their bytes would pick jobs or quit. */
export class MouseReader {
  /** The cell is counted from 0. */
  onAction: ((action: MouseAction, x: number, y: number) => void) | undefined;
  readonly #onKeys: (bytes: Buffer) => void;
  #unfinished = '';

  constructor(onKeys: (bytes: Buffer) => void) {
    this.#onKeys = onKeys;
  }

  read(bytes: Buffer): void {
    const text = this.#unfinished + bytes.toString('latin1');
    for (const report of text.matchAll(REPORT)) this.#report(report);
    const rest = text.replace(REPORT, '');
    this.#unfinished = UNFINISHED_REPORT.exec(rest)?.[0] ?? '';
    const keys = rest.slice(0, rest.length - this.#unfinished.length);
    if (keys !== '') this.#onKeys(Buffer.from(keys, 'latin1'));
  }

  #report([, first, second, third, end, asBytes]: RegExpMatchArray): void {
    const [button = 0, column = 0, row = 0] = asBytes
      ? Array.from(asBytes, (byte) => byte.charCodeAt(0) - BYTE_OFFSET)
      : [first, second, third].map(Number);
    const action = ACTIONS[button & ~MODIFIERS];
    if (action && end !== 'm' && column > 0 && row > 0) this.onAction?.(action, column - 1, row - 1);
  }
}
