import type { Size } from '../../support/size.js';
import {
  characterBoundary,
  ESCAPE,
  LONGEST_SEQUENCE,
  NEWLINE,
  OSC,
  readLink,
  RETURN,
  sequenceEnd,
} from '../store/escapes.js';
import type { LineStore } from '../store/line-store.js';
import { LARGEST_PIECE, scanner } from './scan.js';
import { Screen } from './screen.js';

const C1_CONTROL = /[\x80-\x9f]/g;

export interface TerminalLink {
  /** The bytes are as a terminal would get them, so a line feed alone returns to no first column. */
  readonly isRaw?: boolean;
  /** Takes the answers to the command's questions, such as where the cursor is. */
  onReply?(text: string): void;
}

const NOTHING = Buffer.alloc(0);
/** After this much text without a move, the store takes over again. */
const CALM_BYTES = 4096;
/** Bells, strings, the default character set, and the modes of the cursor's look, the mouse and the keyboard. */
const CHANGES_NO_CELL =
  /^(?:[^\b\n-\r\x0e\x0f\x18\x1a\x1b]|\x1b(?:[\]PX^_k=>\\].*|\(B|\[\?(?:12|25|100\d|202\d)[hl]|\[[<=>?][\d;]*[mu]|\[[\d;]* q)?)$/s;
/** The terminal repeats these one at a time, so a huge count would keep it busy for minutes. */
const HUGE_COUNT = /^\x1b\[\d{4}[\d:;]*([bILMSTZ])$/;

/**
 * Applies a command's bytes to a store as a terminal would, and lets only harmless codes into it. Text and colours are
 * appended as they come. From the first other code until things are calm again, they go through a `Screen`.
 */
export class Emulator {
  readonly #store: LineStore;
  readonly #link: TerminalLink;
  #size: Size;
  #screen: Screen | undefined;
  #isOnScreen = false;
  #calmBytes = 0;
  /** The start of a character or a sequence whose rest has not arrived. */
  #pending: Buffer = NOTHING;

  constructor(store: LineStore, size: Size, link: TerminalLink) {
    this.#store = store;
    this.#size = size;
    this.#link = link;
  }

  /** Set while the cursor may be anywhere but at the end. */
  get screen(): Screen | undefined {
    return this.#isOnScreen ? this.#screen : undefined;
  }

  get modes(): Screen['modes'] | undefined {
    return this.#screen?.modes;
  }

  write(chunk: Buffer): void {
    for (let at = 0; at < chunk.length; at += LARGEST_PIECE) {
      const piece = chunk.subarray(at, at + LARGEST_PIECE);
      // Joining copies, so only as much of the piece as usually completes the pending bytes is joined to them.
      const cut = this.#pending.length > 0 ? piece.indexOf(NEWLINE) + 1 : 0;
      if (cut > 0) this.#feed(piece.subarray(0, cut));
      this.#feed(piece.subarray(cut));
    }
    this.screen?.show();
  }

  resize(size: Size): void {
    this.#size = size;
    this.#screen?.resize(size, this.#isOnScreen);
  }

  finish(): void {
    if (this.#pending.length > 0 && this.#pending[0] !== RETURN && this.#pending[0] !== ESCAPE)
      this.#consume(Buffer.from('\ufffd'));
    this.screen?.show();
    this.#pending = NOTHING;
    this.#screen = undefined;
    this.#isOnScreen = false;
  }

  #feed(chunk: Buffer): void {
    const bytes = this.#pending.length > 0 ? Buffer.concat([this.#pending, chunk]) : chunk;
    // A return may turn out to be half of a line end.
    const end =
      bytes.at(-1) === RETURN && !this.#isOnScreen ? bytes.length - 1 : characterBoundary(bytes, bytes.length);
    const rest = bytes.subarray(this.#consume(bytes.subarray(0, end)));
    // Of an endless sequence, it is enough to remember which kind it is and whether its terminator has begun.
    const parts = rest.length > LONGEST_SEQUENCE ? [rest.subarray(0, 2), Buffer.from('?'), rest.subarray(-1)] : [rest];
    this.#pending = rest.length === 0 ? NOTHING : Buffer.concat(parts);
  }

  /** Returns how many bytes were used, which is all but an unfinished sequence. */
  #consume(bytes: Buffer): number {
    scanner.load(bytes);
    // What is bound for the screen goes in as few writes as can be.
    let index = 0;
    let unsent = 0;
    const send = (end: number, resumeAt: number): void => {
      if (this.#isOnScreen && end > unsent) this.#send(bytes.subarray(unsent, end));
      unsent = resumeAt;
    };
    while (index < bytes.length) {
      const { end: stop, newlines } = scanner.scan(index);
      this.#calmBytes += stop - index;
      if (this.#isOnScreen && this.#calmBytes > CALM_BYTES) {
        send(index, index);
        this.#screen?.show();
        this.#isOnScreen = !this.#screen?.canHandBack;
        this.#calmBytes = 0;
      }
      if (!this.#isOnScreen) this.#store.append(bytes.subarray(index, stop), newlines);
      const end = codeEnd(bytes, stop);
      index = stop;
      if (end < 0) break;
      const code = end - stop > LONGEST_SEQUENCE ? '\0' : bytes.toString('latin1', stop, end);
      const isLink =
        bytes[stop + 1] === OSC &&
        code.length > 1 &&
        (readLink(bytes, stop, end)?.length ?? Infinity) < LONGEST_SEQUENCE - 16;
      if (isLink) {
        if (!this.#isOnScreen) this.#store.append(bytes.subarray(stop, end));
      } else if (CHANGES_NO_CELL.test(code) && !(this.#isOnScreen && code === '\x1b(B')) {
        send(stop, end);
      } else {
        if (!this.#isOnScreen) {
          this.#takeOver();
          unsent = stop;
        }
        this.#calmBytes = 0;
        if (code.length > 6 && HUGE_COUNT.test(code)) {
          send(stop, end);
          this.#screen?.write(code.replace(HUGE_COUNT, '\x1b[999$1'));
        }
      }
      index = end;
    }
    send(index, index);
    return index;
  }

  #takeOver(): void {
    this.#screen ??= new Screen(this.#store, this.#size, (text) => this.#link.onReply?.(text));
    this.#screen.takeOver();
    this.#isOnScreen = true;
  }

  /** As text, because the terminal would skip an invalid byte in silence, and obey the C1 controls. */
  #send(bytes: Buffer): void {
    const text = bytes.toString().replace(C1_CONTROL, '');
    this.#screen?.write(this.#link.isRaw ? text : text.replaceAll('\n', '\r\n'));
  }
}

/** Where the control code at `start` ends. It is -1 if there is none, or if its rest has not arrived. */
function codeEnd(bytes: Buffer, start: number): number {
  if (start === bytes.length) return -1;
  return bytes[start] === ESCAPE ? sequenceEnd(bytes, start, bytes.length) : start + 1;
}
