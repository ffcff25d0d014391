import type { MouseAction } from '../board/board.js';

/** As in `ESC [ < 0 ; 12 ; 3 M`: the button, the column and the row, and `m` for a release. */
const REPORT = /\x1b\[<(\d+);(\d+);(\d+)([Mm])/g;
const UNFINISHED_REPORT = /\x1b\[<[\d;]{0,20}$/;
/** Shift, Alt and Ctrl add these to the button's number. */
const MODIFIERS = 4 | 8 | 16;
const ACTIONS: Partial<Record<number, MouseAction>> = { 0: 'click', 64: 'wheel up', 65: 'wheel down' };

/** Takes the mouse's reports out of what is typed. Ink knows none, and their digits would pick jobs. */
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
    this.#unfinished = UNFINISHED_REPORT.exec(text)?.[0] ?? '';
    for (const [, button, column, row, end] of text.matchAll(REPORT)) {
      const action = ACTIONS[Number(button) & ~MODIFIERS];
      if (action && end === 'M') this.onAction?.(action, Number(column) - 1, Number(row) - 1);
    }
    const keys = text.slice(0, text.length - this.#unfinished.length).replace(REPORT, '');
    if (keys !== '') this.#onKeys(Buffer.from(keys, 'latin1'));
  }
}
