import type { Mark } from '../../output/display/paint.js';
import type { Output } from '../../output/output.js';
import { type Direction, type Match, Matches } from '../../output/search/matches.js';
import type { Query } from '../../output/search/pattern.js';
import type { Block } from '../../output/store/block.js';
import { Background, type Task } from '../../support/slices.js';
import { plural, printable } from '../../support/text.js';

export interface Queries {
  readonly search?: Query;
  readonly filter?: Query;
}

export const MATCH_STYLES = {
  colour: { match: '0;7;33', current: '0;1;4;7;36' },
  mono: { match: '4;7', current: '1;4;7' },
};

/** A pager's search and filter, kept up to date with the output on show. */
export class LiveSearch {
  queries: Queries = {};
  matches: Matches | undefined;
  filter: Matches | undefined;
  current: Match | undefined;
  readonly #onProgress: () => void;
  readonly #counting = new Background();
  readonly #seeking = new Background();
  #output: Output | undefined;
  /** Begins the seek again that has not had its answer, for when there is more to search or another output. */
  #unfinished: (() => void) | undefined;
  /** The output is the beginning of a history, whose rest is read on demand. */
  #hasMore = false;

  constructor(onProgress: () => void) {
    this.#onProgress = onProgress;
  }

  /** Why a query cannot be used. */
  get error(): string | undefined {
    return this.filter?.error ?? this.matches?.error;
  }

  /** The filter, unless it cannot be used. */
  get usableFilter(): Matches | undefined {
    return this.filter?.error === undefined ? this.filter : undefined;
  }

  get isOn(): boolean {
    return (this.queries.search ?? this.queries.filter) !== undefined;
  }

  /** The user has gone elsewhere, and a late match must not take them away from there. */
  stopSeeking(): void {
    this.#seeking.cancel();
    this.#unfinished = undefined;
  }

  apply(queries: Queries, output = this.#output): void {
    const { search, filter } = queries;
    const keepsFilter = output === this.#output && filter === this.queries.filter;
    this.#counting.cancel();
    this.#seeking.cancel();
    if (queries !== this.queries) this.#unfinished = undefined;
    if (!keepsFilter) this.filter = output && filter && new Matches(output, filter);
    this.matches =
      output && search && new Matches(output, search, this.filter?.error === undefined ? filter : undefined);
    this.queries = queries;
    this.#output = output;
    this.current = undefined;
  }

  /** Counts what has not been counted, starting at once and going on in the background. */
  refresh(hasMore = this.#hasMore): void {
    this.#hasMore = hasMore;
    if (!this.#seeking.isBusy) this.#unfinished?.();
    const behind = [this.filter, this.matches].flatMap((matches) =>
      matches && matches.error === undefined && !matches.summarise().isComplete ? matches : [],
    );
    if (behind.length > 0 && !this.#counting.isBusy) this.#counting.run(this.#count(behind), this.#onProgress);
  }

  seek(from: Match | number, direction: Direction, onFound: (match: Match) => void): void {
    if (!this.matches) return;
    const hadMore = this.#hasMore;
    const output = this.#output;
    const line = typeof from === 'number' ? from : from.line;
    this.#unfinished = () => this.seek(output === this.#output ? from : line, direction, onFound);
    this.#seeking.run(this.matches.seek(from, direction), (match) => {
      if (hadMore && !isAhead(match, from, direction)) {
        if (!this.#hasMore) this.#onProgress();
        return;
      }
      this.#unfinished = undefined;
      this.current = match;
      // Output that streams in may have pushed it out meanwhile.
      if (match && this.#output?.store.blocks.includes(match.block)) onFound(match);
      this.#onProgress();
    });
  }

  marks(block: Block, line: number, hasColour: boolean): Mark[] {
    const styles = hasColour ? MATCH_STYLES.colour : MATCH_STYLES.mono;
    const { current } = this;
    const isCurrent = (start: number): boolean =>
      current?.block === block && current.line === line && current.start === start;
    return (this.matches?.onLine(block, line) ?? []).map(({ start, end }) => ({
      start,
      end,
      sgr: isCurrent(start) ? styles.current : styles.match,
    }));
  }

  /** As in `2/17 matches`. */
  describeCount(kind: keyof Queries): string {
    const summary = (kind === 'filter' ? this.filter : this.matches)?.summarise(this.current);
    if (!summary) return '';
    const { matches, lines, before } = summary;
    const isComplete = summary.isComplete && !this.#hasMore;
    if (matches === 0) return isComplete ? 'no match' : 'searching';
    const count = kind === 'filter' ? plural(lines, 'line') : plural(matches, 'match', 'matches');
    return `${kind === 'search' && this.current ? `${before + 1}/` : ''}${count}${isComplete ? '' : ' so far'}`;
  }

  describe(kind: keyof Queries): string | undefined {
    const query = this.queries[kind];
    return (
      query &&
      `${this.describeCount(kind)} ${kind === 'search' ? '/' : '&'}${query.isInverted ? '!' : ''}${printable(query.text)}`
    );
  }

  *#count(behind: readonly Matches[]): Task {
    for (const matches of behind) {
      const scan = matches.scan();
      while (!scan.next().done) {
        this.#onProgress();
        yield;
      }
    }
  }
}

/** Whether a seek has found this without going round the end. */
function isAhead(match: Match | undefined, from: Match | number, direction: Direction): boolean {
  if (!match) return false;
  if (typeof from === 'number') return match.line >= from === (direction === 1);
  return Math.sign(match.line - from.line || match.start - from.start) === direction;
}
