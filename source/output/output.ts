import { RecentCache } from '../support/recent-cache.js';
import { DEFAULT_SIZE, type Size } from '../support/size.js';
import { Line } from './display/line.js';
import { plainLines } from './display/plain-text.js';
import { WrappedLine } from './display/wrapped-line.js';
import { LineStore } from './store/line-store.js';
import { Emulator, type TerminalLink } from './terminal/emulator.js';
import type { Cursor, Screen } from './terminal/screen.js';

const LINES_KEPT = 256;

/** What one run printed. */
export class Output {
  readonly store: LineStore;
  /** Nothing more can be written. */
  isFinished = false;
  /** Its run or cycle is over. After a cycle, the tool may still add a few lines. */
  isComplete = false;
  /** Not one byte has come. */
  isSilent = true;
  readonly #emulator: Emulator;
  readonly #lines = new RecentCache<number, Line>(LINES_KEPT);
  readonly #wrappedLines = new RecentCache<number, WrappedLine>(LINES_KEPT);
  /** The store as it was when those were last checked against it. */
  #checked = { revision: 0, openLine: 0, droppedBytes: 0 };

  constructor(maxBytes: number, size: Size = DEFAULT_SIZE, link: TerminalLink = {}) {
    this.store = new LineStore(maxBytes);
    this.#emulator = new Emulator(this.store, size, link);
  }

  /** Without those that were dropped. */
  get lineCount(): number {
    const { start, end } = this.store.missing;
    return this.endLine - (end - start);
  }

  get cursor(): Cursor {
    const { openLine } = this.store;
    const end = (): number => this.line(openLine).decode(this.line(openLine).pieceAt(Infinity)).endColumn;
    return this.#emulator.screen?.cursor ?? { line: openLine, column: end() };
  }

  /** The command is drawing on the alternate screen, which then makes up the last lines. */
  get isFullScreen(): boolean {
    return this.#emulator.screen?.isAlternate ?? false;
  }

  get modes(): Screen['modes'] | undefined {
    return this.#emulator.modes;
  }

  /** One past the last line. An unfinished line counts if there is anything on it. */
  get endLine(): number {
    const { openLine } = this.store;
    return this.line(openLine).reaches(0) ? openLine + 1 : openLine;
  }

  write(bytes: Buffer): void {
    this.isSilent = false;
    this.#emulator.write(bytes);
  }

  resize(size: Size): void {
    this.#emulator.resize(size);
  }

  finish(): void {
    this.#emulator.finish();
    this.store.shrink();
    this.isFinished = true;
    this.isComplete = true;
  }

  line(number: number): Line {
    this.#forgetChangedLines();
    return this.#lines.get(number) ?? this.#lines.set(number, new Line(this.store, number));
  }

  wrappedLine(number: number): WrappedLine {
    this.#forgetChangedLines();
    return this.#wrappedLines.get(number) ?? this.#wrappedLines.set(number, new WrappedLine(this.store, number));
  }

  /** A line's place among those that are kept. */
  indexOf(line: number): number {
    const { start, end } = this.store.missing;
    return line < end ? line : line - (end - start);
  }

  lineAt(index: number): number {
    const { start, end } = this.store.missing;
    return index < start ? index : index + (end - start);
  }

  /** Frees what was decoded for display. */
  forgetLines(): void {
    this.#lines.clear();
    this.#wrappedLines.clear();
  }

  /** The displayed text of a line, or of its first piece if it is very long. */
  text(number: number): string | undefined {
    const block = this.store.blocks[this.store.indexOfBlock(number)];
    return block && plainLines(block)[number - block.firstLine];
  }

  #forgetChangedLines(): void {
    const { store } = this;
    const { revision, openLine, droppedBytes } = store;
    const checked = this.#checked;
    if (revision === checked.revision) return;
    this.#checked = { revision, openLine, droppedBytes };
    // The line that tells of dropped output changes too.
    const firstChanged =
      droppedBytes === checked.droppedBytes ? Math.min(checked.openLine, store.firstChangeSince(checked.revision)) : 0;
    if (checked.openLine - firstChanged >= LINES_KEPT || firstChanged === 0) {
      this.forgetLines();
      return;
    }
    // A line past the end may have been asked for, where the cursor is.
    for (let line = firstChanged; line <= checked.openLine + 1; line++) {
      this.#lines.delete(line);
      this.#wrappedLines.delete(line);
    }
  }
}
