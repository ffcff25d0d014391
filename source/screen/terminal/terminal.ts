import { openSync, readlinkSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { isatty, ReadStream } from 'node:tty';
import { attempt } from '../../support/errors.js';
import { guard } from '../../support/guardian.js';
import { DEFAULT_SIZE, type Size } from '../../support/size.js';
import { printable } from '../../support/text.js';

/** The alternate screen, the wheel as arrow keys, bracketed paste, no cursor, and no wrapping at the right edge. */
const ENTER = '\x1b[?1049h\x1b[?1007s\x1b[?1007h\x1b[?2004h\x1b[?25l\x1b[?7l';
/** Many terminals have the wheel's mode on from the start, so it is restored, or else left on. */
const LEAVE = '\x1b[0m\x1b[?7h\x1b[?25h\x1b[?2004l\x1b[?1007r\x1b[?1049l';
const SAVE_TITLE = '\x1b[22;0t';
/** A terminal that saves no titles is left with an empty one, which stands for its default. */
const RESTORE_TITLE = '\x1b]2;\x07\x1b[23;0t';
const LONGEST_TITLE = 200;
const CTRL_BRACKET = 0x1d;
export const WIPE = '\x1b[0m\x1b[H\x1b[J';

/** The user's terminal. Its modes are set here and not by Ink, so that every way out can restore them at once. */
export class Terminal {
  /** What is typed. It waits here until Ink reads it. */
  readonly input = new PassThrough();
  /** The keyboard's descriptor. When the config comes on standard input, it is /dev/tty. */
  readonly inputFd = isatty(0) ? 0 : attempt(() => openSync('/dev/tty', 'r+'));
  readonly hasColour = !process.env['NO_COLOR'];
  readonly #keyboard: ReadStream | undefined;
  #isOpen = false;
  #diversion: ((bytes: Buffer) => void) | undefined;
  #title: string | undefined;
  #releaseTitle: (() => void) | undefined;

  constructor(onLost: () => void) {
    const buffer = Buffer.alloc(4096);
    // With `onread`, pausing really stops reading, so that the editor gets every key.
    const onread = {
      buffer,
      callback: (length: number) => this.#route(Buffer.from(buffer.subarray(0, length))),
    };
    this.#keyboard = this.inputFd === undefined ? undefined : new ReadStream(this.inputFd, { onread } as object);
    this.#keyboard?.pause().on('error', onLost).on('end', onLost);
    process.stdout.on('error', onLost);
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  /** A terminal that was never given a size says 0 by 0. */
  get size(): Size {
    const { columns, rows } = process.stdout;
    return { columns: columns > 0 ? columns : DEFAULT_SIZE.columns, rows: rows > 0 ? rows : DEFAULT_SIZE.rows };
  }

  /** Whether or not it was open before. What is drawn next must start with `WIPE`. */
  open(): void {
    // Node remembers the mode that it last set, and a shell may have set another since.
    this.#keyboard?.setRawMode(false).setRawMode(true).resume();
    process.stdout.write(this.#isOpen ? ENTER.replace('\x1b[?1049h\x1b[?1007s', '') : ENTER);
    this.#isOpen = true;
  }

  close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    process.stdout.write(LEAVE + (this.#title === undefined ? '' : RESTORE_TITLE));
    this.#title = undefined;
    this.#releaseTitle?.();
    this.#keyboard?.pause().setRawMode(false);
  }

  divertKeys(receive: ((bytes: Buffer) => void) | undefined): void {
    this.#diversion = receive;
  }

  setTitle(title: string): void {
    // The Linux console would print it.
    if (!this.#isOpen || title === this.#title || process.env['TERM'] === 'linux') return;
    if (this.#title === undefined) {
      const device = attempt(() => readlinkSync('/proc/self/fd/1'));
      this.write(SAVE_TITLE);
      this.#releaseTitle = device === undefined ? undefined : guard({ device, code: RESTORE_TITLE });
    }
    this.#title = title;
    this.write(`\x1b]2;${printable(title).slice(0, LONGEST_TITLE)}\x07`);
  }

  write(text: string): void {
    if (this.#isOpen) process.stdout.write(text);
  }

  /** Ctrl-] is never diverted, nor is what follows it. */
  #route(bytes: Buffer): void {
    const escape = bytes.indexOf(CTRL_BRACKET);
    const cut = !this.#diversion ? 0 : escape < 0 ? bytes.length : escape;
    if (cut > 0) this.#diversion?.(bytes.subarray(0, cut));
    if (cut < bytes.length) this.input.write(bytes.subarray(cut));
  }
}
