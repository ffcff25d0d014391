import { RecentCache } from '../support/recent-cache.js';
import { DEFAULT_SIZE, type Size } from '../support/size.js';
import { Line } from './display/line.js';
import { plainLines } from './display/plain-text.js';
import { WrappedLine } from './display/wrapped-line.js';
import { LineStore } from './store/line-store.js';
import { Emulator, type TerminalLink } from './terminal/emulator.js';
import type { Cursor, Screen } from './terminal/screen.js';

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
  readonly #lines = new RecentCache<number, Line>(256);
  readonly #wrappedLines = new RecentCache<number, WrappedLine>(256);
  #linesRevision = 0;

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
    if (this.#linesRevision !== this.store.revision) this.forgetLines();
    return this.#lines.get(number) ?? this.#lines.set(number, new Line(this.store, number));
  }

  wrappedLine(number: number): WrappedLine {
    if (this.#linesRevision !== this.store.revision) this.forgetLines();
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
    this.#linesRevision = this.store.revision;
  }

  /** The displayed text of a line, or of its first piece if it is very long. */
  text(number: number): string | undefined {
    const block = this.store.blocks[this.store.indexOfBlock(number)];
    return block && plainLines(block)[number - block.firstLine];
  }
}
