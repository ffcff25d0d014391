import type { Mark } from '../../output/display/paint.js';
import type { Output } from '../../output/output.js';
import { type Direction, Matches } from '../../output/search/matches.js';
import type { Query } from '../../output/search/pattern.js';
import type { Block } from '../../output/store/block.js';
import { perKey } from '../../support/lazy.js';
import { Background, type Task } from '../../support/slices.js';
import { printable } from '../../support/text.js';
import { MATCH_STYLES } from '../reading/live-search.js';
import { linesOfItem } from './blocks.js';
import type { Listed } from './listing.js';

/** Searches the lines of the listed problems, and none of the others. */
export class ListSearch {
  query: Query | undefined;
  /** How the last seek has ended. */
  feedback = '';
  readonly #background = new Background();
  #matchesIn: ((output: Output) => Matches) | undefined;

  apply(query: Query | undefined): void {
    this.#background.cancel();
    this.query = query;
    this.feedback = '';
    this.#matchesIn = query && perKey((output: Output) => new Matches(output, query));
  }

  /** Looks from this item on, and round the end. */
  seek(
    items: readonly Listed[],
    from: number,
    direction: Direction,
    onDone: (index: number | undefined) => void,
  ): void {
    if (!this.#matchesIn) return;
    this.feedback = 'searching';
    this.#background.run(this.#find(this.#matchesIn, items, from, direction), onDone);
  }

  marksIn(output: Output, hasColour: boolean): ((block: Block, line: number) => Mark[]) | undefined {
    const matches = this.#matchesIn?.(output);
    const sgr = MATCH_STYLES[hasColour ? 'colour' : 'mono'].match;
    return matches && ((block, line) => matches.onLine(block, line).map(({ start, end }) => ({ start, end, sgr })));
  }

  describe(): string | undefined {
    return this.query && `${this.feedback} /${printable(this.query.text)}`.trimStart();
  }

  *#find(
    matchesIn: (output: Output) => Matches,
    items: readonly Listed[],
    from: number,
    direction: Direction,
  ): Task<number | undefined> {
    for (const count of items.keys()) {
      const index = (from + direction * count + items.length) % items.length;
      const item = items[index];
      if (!item) continue;
      const matches = matchesIn(item.entry.output);
      const isFound = linesOfItem(item).some((line) => hasMatch(matches, line));
      if (isFound || matches.error !== undefined) {
        this.feedback = matches.error ?? '';
        return isFound ? index : undefined;
      }
      yield;
    }
    this.feedback = 'no match';
    return undefined;
  }
}

function hasMatch(matches: Matches, line: number): boolean {
  const { store } = matches.output;
  const block = store.blocks[store.indexOfBlock(line)];
  return block !== undefined && matches.onLine(block, line).length > 0;
}
