import { ProblemFinder } from '../output/problems/problem-finder.js';
import { inSlices } from '../support/slices.js';
import type { Entry } from './history.js';

/** Scanning waits for a pause in the output, so that it never slows a flood or delays a frame. */
const PAUSE_MS = 40;
const LONGEST_WAIT_MS = 2000;
/** A new problem has all of them sorted out again, so the pause grows with their number. */
const PAUSE_MS_PER_PROBLEM = 0.25;

/** Keeps the problems of a job's entries up to date. */
export class ProblemIndex {
  readonly #finder: ProblemFinder;
  readonly #onScanned: (entry: Entry) => void;
  readonly #scanned = new Set<Entry>();
  #queue: Promise<void> = Promise.resolve();
  #pauseMs = PAUSE_MS;
  #timer: NodeJS.Timeout | undefined;
  #lastCheck: NodeJS.Immediate | undefined;
  #waiting: { entry: Entry; since: number } | undefined;

  /** `onScanned` is called after each scan of a complete output, and for a growing one if its problems have changed. */
  constructor(finder: ProblemFinder, onScanned: (entry: Entry) => void) {
    this.#finder = finder;
    this.#onScanned = onScanned;
  }

  /** For an entry that is still growing. */
  scanSoon(entry: Entry): void {
    if (this.#waiting?.entry !== entry) {
      this.#stopWaiting();
      this.#waiting = { entry, since: performance.now() };
      // When trackit itself has been busy, the timer is due before the output of that time has been read.
      this.#timer = setTimeout(() => {
        this.#lastCheck = setImmediate(() => void this.scan(entry));
      }, this.#pauseMs);
    } else if (performance.now() - this.#waiting.since < LONGEST_WAIT_MS) {
      clearImmediate(this.#lastCheck);
      this.#timer?.refresh();
    }
  }

  /** Resolves when the entry's problems cover all that it holds now. */
  scan(entry: Entry): Promise<void> {
    if (this.#waiting?.entry === entry) this.#stopWaiting();
    this.#queue = this.#queue.then(async () => {
      const { isComplete } = entry.output;
      const before = entry.problems;
      entry.problems = (await inSlices(this.#finder.scan(entry.output))) ?? [];
      entry.isScanned = isComplete;
      this.#scanned.add(entry);
      this.#pauseMs = PAUSE_MS + (isComplete ? 0 : entry.problems.length * PAUSE_MS_PER_PROBLEM);
      if (isComplete || entry.problems !== before) this.#onScanned(entry);
    });
    return this.#queue;
  }

  /** Problems take many times the memory of the lines that name them, and a scan can find them again. */
  forgetAllBut(kept: readonly Entry[]): void {
    for (const entry of this.#scanned) {
      if (kept.includes(entry)) continue;
      this.#scanned.delete(entry);
      this.#finder.forget(entry.output);
      entry.problems = [];
      entry.isScanned = false;
    }
  }

  #stopWaiting(): void {
    clearTimeout(this.#timer);
    clearImmediate(this.#lastCheck);
    this.#waiting = undefined;
  }
}
