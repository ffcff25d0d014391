import type { DisplaySpec } from '../../options/job-spec.js';
import type { Output } from '../../output/output.js';
import { countHeaderLines, SAMPLED_LINES } from '../../output/table.js';
import { RecentCache } from '../../support/recent-cache.js';

const SPACES = /\s+/g;

/** The first lines of a job's output, where they head the rest. */
export class Header {
  readonly #display: DisplaySpec;
  /** By the words of its first line, so that no later run of the same table is judged otherwise. */
  readonly #tables = new RecentCache<string, number>(16);
  #tableLines = 0;
  /** What the user has chosen with a key. */
  #stays: boolean | undefined;

  constructor(display: DisplaySpec) {
    this.#display = display;
  }

  get isTable(): boolean {
    return this.#tableLines > 0;
  }

  /** How many lines it has, whether or not they stay. */
  get lineCount(): number {
    return Math.max(this.#display.headerLines ?? this.#tableLines, this.#stays ? this.#tableLines || 1 : 0);
  }

  get stayingLines(): number {
    return this.#stays === false ? 0 : this.lineCount;
  }

  toggle(): void {
    this.#stays = this.stayingLines === 0;
  }

  examine(output: Output): void {
    if (!this.#display.findsTables) return;
    const words = (output.text(0) ?? '').trim().replace(SPACES, ' ');
    const count = Math.min(output.endLine, SAMPLED_LINES);
    const sample = (): string[] => Array.from({ length: count }, (_, line) => output.text(line) ?? '');
    this.#tableLines = this.#tables.get(words) ?? countHeaderLines(sample());
    const hasSeenRows = count === SAMPLED_LINES || (output.isComplete && count > 1);
    if (hasSeenRows) this.#tables.set(words, this.#tableLines);
  }
}
