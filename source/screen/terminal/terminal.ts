import { openSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { isatty, ReadStream } from 'node:tty';
import { platform } from '../../run/process/platform/index.js';
import { ifReadable } from '../../support/errors.js';
import { guard } from '../../support/guardian.js';
import { DEFAULT_SIZE, type Size } from '../../support/size.js';
import { printable } from '../../support/text.js';
import { KeyRouter } from './key-router.js';
import { MouseReader } from './mouse-reader.js';
import { type Picture, updateScreen } from './screen-update.js';
import { TerminalWriter } from './terminal-writer.js';

/** The alternate screen, and the wheel's mode as it was. They are sent once, since they save what the terminal had. */
const SAVE = '\x1b[?1049h\x1b[?1007s';
/** The wheel as arrow keys, bracketed paste, no cursor, and no wrapping at the right edge. */
const SET_MODES = '\x1b[?1007h\x1b[?2004h\x1b[?25l\x1b[?7l';
/** Many terminals have the wheel's mode on from the start, so it is restored, or else left on. */
const LEAVE = '\x1b[0m\x1b[?7h\x1b[?25h\x1b[?2004l\x1b[?1007r\x1b[?1049l';
/** Presses and the wheel, in the form that has no limit on columns. */
const TAKE_MOUSE = '\x1b[?1000h\x1b[?1006h';
const RETURN_MOUSE = '\x1b[?1006l\x1b[?1000l';
const SAVE_TITLE = '\x1b[22;0t';
/** A terminal that saves no titles is left with an empty one, which stands for its default. */
const RESTORE_TITLE = '\x1b]2;\x07\x1b[23;0t';
const LONGEST_TITLE = 200;
/** Past this, what is not a frame is dropped too, such as the notifications for a terminal that has stopped reading. */
const LARGEST_BACKLOG_BYTES = 2 ** 20;

/** The user's terminal. Its modes are set here and not by Ink, so that every way out can restore them at once. */
export class Terminal {
  /** What is typed. It waits here until Ink reads it. */
  readonly input = new PassThrough();
  /** The keyboard's descriptor. When the config comes on standard input, it is /dev/tty. */
  readonly inputFd = isatty(0) ? 0 : ifReadable(() => openSync('/dev/tty', 'r+'));
  readonly hasColour = !process.env['NO_COLOR'];
  readonly mouse = new MouseReader((bytes) => this.input.write(bytes));
  readonly keys = new KeyRouter((bytes) => this.mouse.read(bytes));
  readonly #keyboard: ReadStream | undefined;
  readonly #writer: TerminalWriter;
  /** Set while the terminal is in trackit's modes. */
  #releaseModes: (() => void) | undefined;
  #wanted: { picture?: Picture; title?: string } = {};
  #shown: { picture?: Picture; title?: string } = {};
  #releaseTitle: (() => void) | undefined;
  /** Set while the terminal reports the mouse. */
  #releaseMouse: (() => void) | undefined;

  constructor(onLost: () => void) {
    // Ink looks at `process.stdin`, and the first look makes a pipe non-blocking, also for a command that reads it.
    // Starting the command undoes that, so the look must come before.
    if (!isatty(0)) process.stdin.pause();
    const buffer = Buffer.alloc(4096);
    // With `onread`, pausing really stops reading, so that the editor gets every key.
    const onread = { buffer, callback: (length: number) => this.keys.route(Buffer.from(buffer.subarray(0, length))) };
    this.#keyboard = this.inputFd === undefined ? undefined : new ReadStream(this.inputFd, { onread } as object);
    this.#keyboard?.pause().on('error', onLost).on('end', onLost);
    this.#writer = new TerminalWriter(() => this.#catchUp(), onLost);
    process.stdout.on('error', onLost);
  }

  /** A terminal that was never given a size says 0 by 0. */
  get size(): Size {
    const { columns, rows } = process.stdout;
    return { columns: columns > 0 ? columns : DEFAULT_SIZE.columns, rows: rows > 0 ? rows : DEFAULT_SIZE.rows };
  }

  get #isOpen(): boolean {
    return this.#releaseModes !== undefined;
  }

  /** Whether or not it was open before. The next picture is painted in full. */
  open(): void {
    // Node remembers the mode that it last set, and a shell may have set another since.
    this.#keyboard?.setRawMode(false).setRawMode(true).resume();
    const codes = this.#isOpen ? SET_MODES : SAVE + SET_MODES;
    this.#releaseModes ??= undoIfKilled(LEAVE);
    this.#writer.write(codes);
    this.#shown.picture = undefined;
    this.#wanted.picture = undefined;
  }

  close(): void {
    if (!this.#isOpen) return;
    this.takeMouse(false);
    this.#releaseModes?.();
    this.#releaseModes = undefined;
    this.#writer.write(LEAVE + (this.#shown.title === undefined ? '' : RESTORE_TITLE));
    this.#writer.flush();
    this.#shown = {};
    this.#releaseTitle?.();
    this.#keyboard?.pause().setRawMode(false);
  }

  /** Closing gives the mouse back, and so does the guardian if trackit is killed outright. */
  takeMouse(isWanted: boolean): void {
    if (!this.#isOpen || isWanted === (this.#releaseMouse !== undefined)) return;
    this.#releaseMouse?.();
    this.#releaseMouse = isWanted ? undoIfKilled(RETURN_MOUSE) : undefined;
    this.#writer.write(isWanted ? TAKE_MOUSE : RETURN_MOUSE);
  }

  /** Gives the terminal back, and leaves these lines in it. */
  closeWith(lines: readonly string[]): void {
    this.close();
    this.#writer.write(lines.map((line) => `${line}\r\n`).join(''));
    this.#writer.flush();
  }

  /** While the terminal is behind, only the newest picture is kept. */
  show(picture: Picture): void {
    this.#wanted.picture = picture;
    this.#catchUp();
  }

  setTitle(title: string): void {
    // The Linux console would print it.
    if (process.env['TERM'] === 'linux' || title === this.#wanted.title) return;
    this.#wanted.title = title;
    if (this.#shown.picture) this.#catchUp();
  }

  write(text: string): void {
    if (this.#isOpen && this.#writer.backlogBytes < LARGEST_BACKLOG_BYTES) this.#writer.write(text);
  }

  #catchUp(): void {
    if (!this.#isOpen || this.#writer.backlogBytes > 0) return;
    const { picture, title } = this.#wanted;
    const update = picture && picture !== this.#shown.picture ? updateScreen(this.#shown.picture, picture) : '';
    const titleCodes = title === undefined || title === this.#shown.title ? '' : this.#titleCodes(title);
    this.#shown = { picture, title };
    this.#writer.write(titleCodes + update);
  }

  #titleCodes(title: string): string {
    const code = `\x1b]2;${printable(title).slice(0, LONGEST_TITLE)}\x07`;
    if (this.#shown.title !== undefined) return code;
    this.#releaseTitle = undoIfKilled(RESTORE_TITLE);
    return SAVE_TITLE + code;
  }
}

/** Has the code written to the terminal should trackit be killed outright. The function returned calls that off. */
function undoIfKilled(code: string): () => void {
  const device = platform.outputDevice();
  return device === undefined ? () => undefined : guard({ device, code });
}
