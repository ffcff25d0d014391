import { PatternError, withTimeLimit } from '../search/pattern.js';

/** Without one of these, a pattern cannot backtrack for long. */
const QUANTIFIER = /[*+{]/;

/** The user's `ready` pattern. One that backtracks without end is given up, and matches nothing from then on. */
export class ReadyPattern {
  isTooSlow = false;
  readonly #pattern: RegExp;

  constructor(source: string) {
    this.#pattern = new RegExp(source);
  }

  /** It takes many lines at once, since a time limit costs far more than a match. */
  matchesAmong(lines: readonly string[]): string[] {
    const match = (): string[] => lines.filter((line) => this.#pattern.test(line));
    if (this.isTooSlow || lines.length === 0) return [];
    if (!QUANTIFIER.test(this.#pattern.source)) return match();
    // On a busy machine the time may have run out for another reason, but hardly three times in a row.
    const matches = inTime(match) ?? inTime(match) ?? inTime(match);
    this.isTooSlow = matches === undefined;
    return matches ?? [];
  }
}

function inTime<Result>(work: () => Result): Result | undefined {
  try {
    return withTimeLimit(work);
  } catch (error) {
    if (error instanceof PatternError) return undefined;
    throw error;
  }
}
