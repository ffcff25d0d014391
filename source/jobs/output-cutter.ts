import type { JobSpec } from '../options/job-spec.js';
import type { CycleStart } from '../output/cycles/cycle-tracker.js';
import { FloodFilter } from '../output/cycles/flood-filter.js';
import { type RawLine, RawLines } from '../output/cycles/raw-lines.js';
import { type Reading, SignReader } from '../output/cycles/sign-reader.js';
import { SAYS_REACTING } from '../output/cycles/words.js';
import type { Signs } from '../run/schedule/observation.js';
import { realPath } from '../support/paths.js';

export interface CutListener {
  onBytes(bytes: Buffer): void;
  /** The screen is about to be cleared between two cycles, and the last one's output must not be erased by it. */
  onClear(): void;
  onCycleStart(start: CycleStart): void;
  /** A line follows that speaks of restarting. */
  onRestart(line: string): void;
  onSigns(signs: Signs): void;
}

/** Passes one process's output on in its order, cut wherever a line says something about the command itself. */
export class OutputCutter {
  readonly reader: SignReader;
  readonly #isTask: boolean;
  readonly #listener: CutListener;
  readonly #lines = new RawLines();
  readonly #floods = new FloodFilter();

  constructor({ schedule, command }: JobSpec, listener: CutListener) {
    this.reader = new SignReader(schedule.ready, realPath(command.cwd));
    this.#isTask = schedule.isTask;
    this.#listener = listener;
  }

  read(bytes: Buffer): void {
    if (!this.#isWorthReading(bytes)) {
      this.#lines.skip(bytes);
      this.#listener.onBytes(bytes);
      return;
    }
    let delivered = 0;
    const deliverUntil = (offset: number): void => {
      if (offset > delivered) this.#listener.onBytes(bytes.subarray(delivered, offset));
      delivered = Math.max(delivered, offset);
    };
    const lines = [...this.#lines.split(bytes)];
    const readyLines = new Set(this.reader.readyLinesAmong(lines.map(({ text }) => text)));
    for (const line of lines) this.#readLine(line, readyLines.has(line.text), deliverUntil);
    deliverUntil(bytes.length);
    this.tell(this.reader.lookForReadyLine(() => [this.#lines.unfinished]));
  }

  tell(signs: Signs | undefined): void {
    if (signs) this.#listener.onSigns(signs);
  }

  noteSave(paths: readonly string[], at: number): void {
    const { cycleStart, signs } = this.reader.noteSave(paths, at);
    this.#tellOfCycle(cycleStart);
    this.tell(signs);
  }

  #tellOfCycle(start: Reading['cycleStart']): void {
    if (!start) return;
    this.#listener.onCycleStart(start);
    this.tell(start.signs);
  }

  #isWorthReading(bytes: Buffer): boolean {
    if (this.#isTask) return false;
    const needsEveryLine = this.reader.awaitedLine !== undefined || this.reader.signs.cycle !== undefined;
    return needsEveryLine || this.#floods.mayMatter(bytes, () => this.#lines.unfinishedBytes);
  }

  #readLine(
    { text, start, end, isWhole, clearsAt }: RawLine,
    isReadyLine: boolean,
    deliverUntil: (offset: number) => void,
  ): void {
    if (SAYS_REACTING.test(text)) {
      deliverUntil(start);
      this.#listener.onRestart(text);
    }
    const { cycleStart, signs } = this.reader.read(text, isWhole, isReadyLine);
    if (cycleStart) deliverUntil(start);
    this.#tellOfCycle(cycleStart);
    if (signs) deliverUntil(clearsAt ?? end);
    this.tell(signs);
    if (clearsAt !== undefined && this.reader.signs.cycle?.endedAt !== undefined) {
      deliverUntil(clearsAt);
      this.#listener.onClear();
    }
  }
}
