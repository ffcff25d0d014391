import type { Size } from '../../support/size.js';
import type { Pen } from '../display/decode.js';
import { PLAIN, StyledText } from '../display/paint.js';
import { countNewlines } from '../store/block.js';
import { NEWLINE } from '../store/escapes.js';
import type { LineStore } from '../store/line-store.js';
import { styleCode } from '../store/style.js';
import { type Row, Xterm } from './xterm.js';

export interface Cursor {
  readonly line: number;
  readonly column: number;
}

/** Rows that a narrower screen may push off its top at once. */
const MOST_REFLOWED_ROWS = 10_000;
const NOTHING = Buffer.alloc(0);

/**
 * The last screenful of a store, in a real terminal's hands. Rows that scroll off go back into the store for good, with
 * wrapped rows joined. Those on the screen are lent to it, and replaced when they change.
 */
export class Screen {
  cursor: Cursor = { line: 0, column: 0 };
  readonly #store: LineStore;
  readonly #xterm: Xterm;
  #text = new StyledText();
  #lent: Buffer = NOTHING;
  /** The line in the screen's first row. */
  #topLine = 0;
  /** The terminal also announces a scroll when it only switches screens, and then this row is the same. */
  #scrolledOff: Row | undefined;
  #isAtEnd = false;
  #isSettingUp = false;
  #hasOwnTabs = false;
  #wentHome = false;

  constructor(store: LineStore, size: Size, onReply: (text: string) => void) {
    this.#store = store;
    this.#xterm = new Xterm(size);
    const { terminal } = this.#xterm;
    // With its one row of scrollback always full, a saved cursor keeps its row.
    this.#xterm.write('\n'.repeat(size.rows));
    terminal.onData(onReply);
    this.#scrolledOff = this.#xterm.row('normal', -1);
    terminal.onScroll(() => {
      const row = this.#xterm.row('normal', -1);
      if (row !== this.#scrolledOff && !this.#isSettingUp) this.#keepRow(-1);
      this.#scrolledOff = row;
    });
    this.#overhearCodes();
  }

  get isAlternate(): boolean {
    return this.#xterm.terminal.buffer.active.type === 'alternate';
  }

  get modes(): { readonly applicationCursorKeysMode: boolean; readonly bracketedPasteMode: boolean } {
    return this.#xterm.terminal.modes;
  }

  /** Whether appending to the store would now give what the terminal would. */
  get canHandBack(): boolean {
    return this.#isAtEnd && !this.#hasOwnTabs && this.#xterm.isUnadorned;
  }

  /** Takes the last screenful out of the store. */
  takeOver(): void {
    const store = this.#store;
    const { bytes, style } = store.takeFrom(Math.max(this.#topLine, store.openLine - this.#xterm.terminal.rows + 1));
    this.#lent = NOTHING;
    this.#isSettingUp = true;
    this.#xterm.write(`\x1b[0m\x1b[H\x1b[2J${styleCode(style)}`);
    this.#isSettingUp = false;
    this.#wentHome = false;
    this.#text = new StyledText(store.endStyle);
    this.#xterm.write(bytes.toString().replaceAll('\n', '\r\n'));
  }

  write(data: string | Uint8Array): void {
    this.#xterm.write(data);
  }

  resize({ columns, rows }: Size, isHeld: boolean): void {
    const { terminal } = this.#xterm;
    this.#isSettingUp = true;
    // The row that is kept already must not be drawn back onto a taller screen.
    for (const scrollback of [0, MOST_REFLOWED_ROWS]) terminal.options.scrollback = scrollback;
    terminal.resize(columns, rows);
    for (let index = -terminal.buffer.normal.baseY; isHeld && index < 0; index++) this.#keepRow(index);
    terminal.options.scrollback = 1;
    this.#scrolledOff = this.#xterm.row('normal', -1);
    this.#isSettingUp = false;
    if (isHeld) this.show();
  }

  /** Puts what is on the screen at the end of the store, in place of what was lent to it before. */
  show(): void {
    const scrolledOff = Buffer.from(this.#text.end());
    this.#text = new StyledText();
    this.#topLine = this.#store.openLine - countNewlines(this.#lent) + countNewlines(scrolledOff);
    this.#addScreen('normal');
    if (this.isAlternate) this.#addScreen('alt');
    const screen = Buffer.from(this.#text.end(this.#isAtEnd ? this.#xterm.pen : PLAIN));
    this.#text = new StyledText();
    // A spinner changes one line, and the lines above it stay decoded, painted and searched.
    const bytes = Buffer.concat([scrolledOff, screen]);
    const kept = sharedLinesLength(this.#lent, bytes);
    if (kept < this.#lent.length) this.#store.takeBack(this.#lent.length - kept);
    this.#store.append(bytes.subarray(kept));
    this.#lent = screen;
  }

  /** A handler that returns false leaves the code to the terminal as well. */
  #overhearCodes(): void {
    const { parser } = this.#xterm.terminal;
    const noteMove = (isAbsolute: boolean) => (): boolean => {
      this.#wentHome = isAbsolute;
      return false;
    };
    const noteTabStop = (): boolean => {
      this.#hasOwnTabs = true;
      return false;
    };
    for (const final of 'Hf') parser.registerCsiHandler({ final }, noteMove(true));
    for (const final of 'AF') parser.registerCsiHandler({ final }, noteMove(false));
    parser.registerCsiHandler({ final: 'J' }, ([mode]) => this.#noteErasing(mode));
    parser.registerCsiHandler({ final: 'g' }, noteTabStop);
    parser.registerEscHandler({ final: 'H' }, noteTabStop);
    parser.registerEscHandler({ final: 'c' }, () => {
      this.#forgetEarlier();
      return false;
    });
  }

  #addScreen(name: 'normal' | 'alt'): void {
    const { rows, buffer } = this.#xterm.terminal;
    const { cursorX, cursorY } = name === 'alt' ? buffer.alternate : buffer.normal;
    const rowAt = (index: number): Row | undefined => (index < rows ? this.#xterm.row(name, index) : undefined);
    let last = rows - 1;
    while (name === 'normal' && last > cursorY && rowAt(last)?.getNoBgTrimmedLength() === 0) last--;
    let { line, column } = name === 'alt' ? this.cursor : { line: this.#topLine, column: 0 };
    for (let index = 0; index <= last; index++) {
      const row = rowAt(index);
      const goesOn = name === 'normal' && index < last && rowAt(index + 1)?.isWrapped === true;
      const width = row ? this.#addRow(row, goesOn, index === cursorY ? cursorX : 0) : 0;
      if (index === cursorY) this.cursor = { line, column: column + cursorX };
      this.#isAtEnd = name === 'normal' && index === cursorY && width === cursorX;
      // The alternate screen starts on a line of its own, and fills the pane.
      const endsLine = !goesOn && (index < last || name === 'alt' || (this.isAlternate && width > 0));
      if (endsLine) this.#text.add('\n', PLAIN);
      if (endsLine) line++;
      column = endsLine ? 0 : column + width;
    }
    if (name === 'normal' && this.isAlternate) this.cursor = { line, column: 0 };
  }

  #keepRow(index: number): void {
    const row = this.#xterm.row('normal', index);
    const goesOn = this.#xterm.row('normal', index + 1)?.isWrapped === true;
    if (row) this.#addRow(row, goesOn, 0);
    if (row && !goesOn) this.#text.add('\n', PLAIN);
  }

  /** Returns the number of cells that it took. */
  #addRow(row: Row, goesOn: boolean, least: number): number {
    const { cell, terminal } = this.#xterm;
    const written = row.getTrimmedLength();
    const coloured = row.getNoBgTrimmedLength();
    // A wide character that did not fit leaves the last cell empty.
    const full = written === terminal.cols - 1 ? written : terminal.cols;
    const isFilled = !goesOn && coloured >= terminal.cols && written < coloured;
    const width = Math.min(terminal.cols, goesOn ? full : Math.max(least, isFilled ? written : coloured));
    let fg = 0;
    let bg = 0;
    let run = '';
    let pen: Pen = PLAIN;
    for (let column = 0; column < width; column += Math.max(1, cell.getWidth())) {
      row.loadCell(column, cell);
      if (cell.fg !== fg || cell.bg !== bg || cell.hasExtendedAttrs()) {
        if (run !== '') this.#text.add(run, pen);
        ({ fg, bg } = cell);
        run = '';
        pen = this.#xterm.penOf(cell);
      }
      run += cell.getChars() || ' ';
    }
    if (run !== '') this.#text.add(run, pen);
    if (isFilled) this.#text.add('\x1b[K', this.#xterm.penOf(row.loadCell(terminal.cols - 1, cell)));
    return width;
  }

  /** Clearing the screen means "forget what I printed", and here the scrollback is the command's own. */
  #noteErasing(mode: unknown): boolean {
    const { cursorX, cursorY } = this.#xterm.terminal.buffer.active;
    const isFromHome = mode === 0 && this.#wentHome && cursorX === 0 && cursorY === 0;
    if (!this.#isSettingUp && !this.isAlternate && (mode === 2 || mode === 3 || isFromHome)) this.#forgetEarlier();
    return mode === 3;
  }

  #forgetEarlier(): void {
    this.#store.clear();
    this.#lent = NOTHING;
    this.#text = new StyledText();
  }
}

/** The length of the whole lines with which both begin. */
function sharedLinesLength(one: Buffer, other: Buffer): number {
  let length = 0;
  for (let index = 0; index < one.length && one[index] === other[index]; index++) {
    if (one[index] === NEWLINE) length = index + 1;
  }
  return length;
}
