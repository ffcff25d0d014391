import { compare, type Differences } from '../../output/diff/differences.js';
import type { Mark } from '../../output/display/paint.js';
import type { Output } from '../../output/output.js';
import { Background } from '../../support/slices.js';

/** A larger output is compared only when it is complete, since each comparison starts from the top. */
const MOST_LINES_WHILE_RUNNING = 20_000;

/** The differences between the output on show and the one before it. */
export class Comparison {
  #isOn: boolean;
  readonly #onDone: () => void;
  readonly #background = new Background();
  #subject: { before?: Output; after?: Output; revision?: number; isComplete?: boolean } = {};
  #result: Differences | 'gave up' | undefined;

  constructor(isOn: boolean, onDone: () => void) {
    this.#isOn = isOn;
    this.#onDone = onDone;
  }

  get isOn(): boolean {
    return this.#isOn;
  }

  toggle(): void {
    this.#isOn = !this.#isOn;
  }

  refresh(wantedBefore: Output | undefined, wantedAfter: Output | undefined): void {
    const before = this.#isOn ? wantedBefore : undefined;
    const after = this.#isOn ? wantedAfter : undefined;
    if (before !== this.#subject.before || after !== this.#subject.after) {
      this.#background.cancel();
      this.#subject = { before, after };
      this.#result = undefined;
    }
    if (!before || !after || this.#background.isBusy) return;
    const { isComplete, store } = after;
    if (store.revision === this.#subject.revision && isComplete === this.#subject.isComplete) return;
    if (!isComplete && (after.endLine > MOST_LINES_WHILE_RUNNING || this.#background.isResting(this.#onDone))) return;
    this.#subject = { before, after, revision: store.revision, isComplete };
    this.#background.run(compare(before, after), (differences) => {
      this.#result = differences ?? 'gave up';
      this.#onDone();
    });
  }

  marks(line: number): Mark[] {
    const ranges = typeof this.#result === 'object' ? this.#result.rangesOn(line) : [];
    return ranges.map(([start, end]) => ({ start, end, sgr: '7' }));
  }

  /** The lines that have gone. Until the run ends, one that is missing may be yet to come. */
  get goneAbove(): Differences['goneAbove'] | undefined {
    return this.#subject.isComplete && typeof this.#result === 'object' ? this.#result.goneAbove : undefined;
  }

  textOfGone(line: number, index: number): string {
    return this.#subject.before?.text(this.goneAbove?.(line)[index] ?? 0) ?? '';
  }

  get hasChanges(): boolean {
    return typeof this.#result === 'object' && this.#result.added + this.#result.removed > 0;
  }

  describe(): string | undefined {
    const { before, isComplete } = this.#subject;
    if (!this.#isOn) return undefined;
    if (!before) return 'diff on';
    if (this.#result === undefined) return 'comparing';
    if (this.#result === 'gave up') return 'diff gave up: too large';
    return `+${this.#result.added}${isComplete ? ` -${this.#result.removed}` : ''}`;
  }
}
