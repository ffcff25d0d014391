import type { Size } from '../../support/size.js';
import { readText, textEnd } from '../display/decode.js';
import {
  characterBoundary,
  CSI,
  ESCAPE,
  LONGEST_SEQUENCE,
  NEWLINE,
  OSC,
  readLink,
  RETURN,
  sequenceEnd,
  SPACE,
} from '../store/escapes.js';
import type { LineStore } from '../store/line-store.js';
import { applySgr } from '../store/style.js';
import { CONTROLS } from './controls.js';
import { scanStorable } from './scan.js';
import { Screen } from './screen.js';

const NOTHING = Buffer.alloc(0);

/** Applies a command's bytes to a store as a terminal would, and lets only harmless codes into it. */
export class Emulator {
  readonly screen: Screen;
  readonly #store: LineStore;
  /** The start of a character or a sequence whose rest has not arrived. */
  #pending: Buffer = NOTHING;

  constructor(store: LineStore, size: Size) {
    this.#store = store;
    this.screen = new Screen(store, size);
  }

  write(chunk: Buffer): void {
    // Joining copies, so only as much of the chunk as usually completes the pending bytes is joined to them.
    const cut = this.#pending.length > 0 ? chunk.indexOf(NEWLINE) + 1 : 0;
    if (cut > 0) this.#feed(chunk.subarray(0, cut));
    this.#feed(chunk.subarray(cut));
  }

  finish(): void {
    if (this.#pending[0] !== RETURN) this.#consume(this.#pending);
    this.#pending = NOTHING;
  }

  #feed(chunk: Buffer): void {
    const bytes = this.#pending.length > 0 ? Buffer.concat([this.#pending, chunk]) : chunk;
    // A return may turn out to be half of a line end.
    const end = bytes.at(-1) === RETURN ? bytes.length - 1 : characterBoundary(bytes, bytes.length);
    const rest = bytes.subarray(this.#consume(bytes.subarray(0, end)));
    // Of an endless sequence, it is enough to remember which kind it is and whether its terminator has begun.
    const parts = rest.length > LONGEST_SEQUENCE ? [rest.subarray(0, 2), Buffer.from('?'), rest.subarray(-1)] : [rest];
    this.#pending = rest.length === 0 ? NOTHING : Buffer.concat(parts);
  }

  /** Returns how many bytes were used, which is all but an unfinished sequence. */
  #consume(bytes: Buffer): number {
    const { screen } = this;
    const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let index = 0;
    while (index < bytes.length) {
      if (screen.isAtEnd) {
        const storable = scanStorable(bytes, words, index);
        this.#store.append(bytes.subarray(index, storable.end), storable.newlines);
        index = storable.end;
        if (index === bytes.length) break;
      }
      const end = this.#step(bytes, index);
      if (end < 0) break;
      index = end;
    }
    screen.flush();
    return index;
  }

  /** Carries out one stretch of text or one code, and returns its end. */
  #step(bytes: Buffer, start: number): number {
    const { screen } = this;
    const byte = bytes[start] ?? 0;
    if (byte >= SPACE) {
      const end = textEnd(bytes, start, Infinity);
      screen.open();
      screen.write(readText(bytes, start, end));
      return end;
    }
    const end = byte === ESCAPE ? sequenceEnd(bytes, start, bytes.length) : start + 1;
    if (end < 0 || end - start > LONGEST_SEQUENCE) return end;
    if (byte === ESCAPE && bytes[start + 1] === OSC) this.#link(bytes, start, end);
    else this.#control(bytes.toString('latin1', start, end), bytes[start + 1] === CSI);
    if (byte === NEWLINE && screen.isOnFreshLine) screen.flush();
    return end;
  }

  #link(bytes: Buffer, start: number, end: number): void {
    const { screen } = this;
    const link = readLink(bytes, start, end);
    if (link === undefined || link.length > LONGEST_SEQUENCE - 16) return;
    if (screen.isAtEnd) this.#store.append(bytes.subarray(start, end));
    else screen.pen = { style: screen.pen.style, link };
  }

  #control(code: string, mayHaveNumbers: boolean): void {
    const { screen } = this;
    const [, numbers = '', final] = (mayHaveNumbers ? /^\x1b\[([\d:;]*)(.)$/.exec(code) : undefined) ?? [];
    const control = CONTROLS.get(final === undefined ? code : `\x1b[${final}`);
    if (!control && final !== 'm') return;
    screen.open();
    const { style, link } = screen.pen;
    const [first = 0, second = 0] = numbers.split(';').map((number) => parseInt(number) || 0);
    if (control) control(screen, first, second);
    else screen.pen = { style: applySgr(style, numbers), link };
    if (code === '\n') screen.pen = { style, link: '' };
  }
}
