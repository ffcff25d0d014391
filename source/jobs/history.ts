import { isDeepStrictEqual } from 'node:util';
import { describeOutcome, type RunResult, type RunStart, verdictOf } from '../run/result.js';
import type { Output } from '../output/output.js';
import type { Problem } from '../output/problems/problem.js';

export interface Entry {
  readonly output: Output;
  start: RunStart;
  /** Absent while the run goes on. */
  result?: RunResult;
  /** How many runs in a row gave this output and result. */
  runs: number;
  /** When the first of them put it on the screen. */
  cameAt?: Date;
  /** It is only the beginning of a git history, whose rest has not been read. */
  hasMore?: boolean;
  problems: readonly Problem[];
  /** A line of it reads like an error. */
  hasErrorLine?: boolean;
  /** The user has cleared the screen, and the run's output goes on in the next entry. */
  isContinued?: boolean;
  /** The problems cover the whole of a complete output. */
  isScanned?: boolean;
}

export function hasFailed({ result }: Entry): boolean {
  return result !== undefined && verdictOf(result) === 'failed';
}

/** Whether a place that states no severity is an error. A server's log has no result to go by. */
export function showsFailure(entry: Entry): boolean {
  return entry.result ? hasFailed(entry) : entry.hasErrorLine === true;
}

const MOST_ENTRIES = 100;

/** A job's outputs, oldest first. */
export class History {
  readonly entries: Entry[] = [];
  readonly #maxBytes: number;
  #pinned: Entry | undefined;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** The earlier entry that is being read, and so is never forgotten. */
  get pinned(): Entry | undefined {
    return this.#pinned;
  }

  /** The one being read, the newest, and the one before it, which a run that adds nothing brings back. */
  get entriesInUse(): Entry[] {
    const latest = this.entries.slice(-2).flatMap((entry) => this.withClearedParts(entry));
    return this.#pinned ? [this.#pinned, ...latest] : latest;
  }

  pin(entry: Entry | undefined): void {
    this.#pinned = entry;
  }

  add(entry: Entry): void {
    entry.cameAt = new Date();
    this.entries.push(entry);
  }

  remove(entry: Entry): void {
    if (entry === this.entries.at(-1) && entry !== this.#pinned) this.entries.pop();
  }

  /** Folds the newest entry, which has just finished, into the one before if they are alike. */
  mergeNewest(): void {
    const [previous, entry] = this.entries.slice(-2);
    if (!previous?.result || !entry?.result || describeOutcome(previous.result) !== describeOutcome(entry.result))
      return;
    const isSameCommand = isDeepStrictEqual(previous.start.addedArguments, entry.start.addedArguments);
    if (previous.isContinued || !isSameCommand || !previous.output.store.equals(entry.output.store)) return;
    this.entries.pop();
    Object.assign(previous, { start: entry.start, result: entry.result, runs: previous.runs + 1 });
  }

  /** An entry, after those parts of its run that the user has cleared away. */
  withClearedParts(entry: Entry): Entry[] {
    const before = this.before(entry);
    return before?.isContinued && !before.result ? [...this.withClearedParts(before), entry] : [entry];
  }

  before(entry: Entry): Entry | undefined {
    return this.entries[this.entries.indexOf(entry) - 1];
  }

  /** Forgets the oldest entries until the rest and `incomingBytes` fit. The newest and the one being read stay. */
  trim(incomingBytes: number): void {
    const { entries } = this;
    let total = entries.reduce((sum, { output }) => sum + output.store.size, incomingBytes);
    while (total > this.#maxBytes || entries.length > MOST_ENTRIES) {
      const index = entries[0] === this.#pinned ? 1 : 0;
      if (index >= entries.length - 1) return;
      total -= entries.splice(index, 1)[0]?.output.store.size ?? 0;
    }
  }
}
