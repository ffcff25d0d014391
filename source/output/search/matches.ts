import { RecentCache } from '../../support/recent-cache.js';
import type { Task } from '../../support/slices.js';
import { plainText, splitLines } from '../display/plain-text.js';
import type { Output } from '../output.js';
import type { Block } from '../store/block.js';
import { compile, PatternError, type Query, withTimeLimit } from './pattern.js';

export interface Match {
  readonly block: Block;
  readonly line: number;
  /** Offsets in the plain text of the line's piece in `block`. */
  readonly start: number;
  readonly end: number;
}

export type Direction = 1 | -1;

interface Tally {
  readonly revision: number;
  /** The store's revision at that time, and the block's first line that was not complete. */
  readonly storeRevision: number;
  readonly openLine: number;
  readonly matches: number;
  readonly lines: number;
  /** The matches themselves, if they are few. */
  readonly kept?: readonly Match[];
}

const MOST_KEPT = 32;

/** Where a query matches in one output. For a block with many matches only counts are kept. */
export class Matches {
  readonly output: Output;
  /** Set once the query has proved unusable. It then matches nothing. */
  error: string | undefined;
  readonly #patterns: RegExp[] = [];
  readonly #query: Query;
  readonly #within: Query | undefined;
  readonly #mayRunAway: boolean;
  readonly #tallies = new WeakMap<Block, Tally>();
  readonly #recent = new RecentCache<Block, Match[]>(8);

  /** Lines that `within` does not match are passed over. */
  constructor(output: Output, query: Query, within?: Query) {
    this.output = output;
    this.#query = query;
    this.#within = within;
    this.#mayRunAway = query.isRegExp || within?.isRegExp === true;
    this.#guard(() => this.#patterns.push(compile(query), ...(within ? [compile(within)] : [])));
  }

  /** The counts so far, and how many matches come before `match`. */
  summarise(match?: Match): { matches: number; lines: number; before: number; isComplete: boolean } {
    const summary = { matches: 0, lines: 0, before: 0, isComplete: true };
    let countedLine = -1;
    for (const block of this.output.store.blocks) {
      if (block === match?.block) summary.before = summary.matches + this.in(block).filter(isBefore(match)).length;
      const tally = this.#tallyOf(block);
      summary.isComplete &&= tally !== undefined;
      summary.matches += tally?.matches ?? 0;
      if (!tally?.lines) continue;
      // A very long line has a piece in several blocks, and counts once.
      const isCounted = countedLine === block.firstLine && this.in(block)[0]?.line === countedLine;
      summary.lines += isCounted ? tally.lines - 1 : tally.lines;
      if (block.newlines === 0) countedLine = block.firstLine;
    }
    return summary;
  }

  *scan(): Task {
    const { blocks } = this.output.store;
    for (let index = 0; index < blocks.length && this.error === undefined; index++) {
      const block = blocks[index];
      if (!block || this.#tallyOf(block)) continue;
      this.in(block);
      yield;
    }
  }

  in(block: Block): readonly Match[] {
    const tally = this.#tallyOf(block);
    const known = tally && (tally.kept ?? this.#recent.get(block));
    if (known) return known;
    const { matches: earlier, endLine } = this.#stillValid(block);
    const matches = [...earlier, ...(this.#guard(() => this.#find(block, endLine)) ?? [])];
    const lines = matches.filter((match, index) => match.line !== matches[index - 1]?.line).length;
    const kept = matches.length <= MOST_KEPT ? matches : undefined;
    this.#tallies.set(block, {
      revision: block.revision,
      storeRevision: this.output.store.revision,
      openLine: block.firstLine + block.newlines,
      matches: matches.length,
      lines,
      kept,
    });
    return kept ?? this.#recent.set(block, matches);
  }

  onLine(block: Block, line: number): readonly Match[] {
    const matches = this.in(block);
    return matches.slice(firstFrom(matches, line), firstFrom(matches, line + 1));
  }

  /** The nearest line with a match, from `line` on. Blocks that the scan has not reached count as having none. */
  nearestLine(line: number, direction: Direction): number | undefined {
    const { store } = this.output;
    const first = store.indexOfBlock(direction === 1 ? line : line + 1);
    for (let index = first; index >= 0 && index < store.blocks.length; index += direction) {
      const block = store.blocks[index];
      if (!block || !this.#tallies.has(block)) continue;
      const matches = this.in(block);
      const match = matches[direction === 1 ? firstFrom(matches, line) : firstFrom(matches, line + 1) - 1];
      if (match) return match.line;
    }
    return undefined;
  }

  /** The next match after `from`, or the first from a line on, going round the end. */
  *seek(from: Match | number, direction: Direction): Task<Match | undefined> {
    const blocks = [...this.output.store.blocks];
    const line = typeof from === 'number' ? from : from.line;
    const own = typeof from === 'number' ? -1 : blocks.indexOf(from.block);
    const home = own >= 0 ? own : this.output.store.indexOfBlock(line);
    const isAhead = (match: Match): boolean => {
      if (typeof from === 'number') return direction === 1 ? match.line >= line : match.line < line;
      return direction === 1 ? isBefore(match)(from) : isBefore(from)(match);
    };
    for (let step = 0; step <= blocks.length && this.error === undefined; step++) {
      const block = blocks.at((home + step * direction) % blocks.length);
      const matches = block ? this.in(block) : [];
      const found = (step === 0 ? matches.filter(isAhead) : matches).at(direction === 1 ? 0 : -1);
      if (found) return found;
      yield;
    }
    return undefined;
  }

  #tallyOf(block: Block): Tally | undefined {
    const tally = this.#tallies.get(block);
    return tally?.revision === block.revision ? tally : undefined;
  }

  /** The matches in the lines of a growing block that have not changed since it was searched. */
  #stillValid(block: Block): { matches: readonly Match[]; endLine: number } {
    const tally = this.#tallies.get(block);
    const matches = tally && (tally.kept ?? this.#recent.get(block));
    const { store } = this.output;
    if (!tally || !matches || block !== store.blocks.at(-1)) return { matches: [], endLine: block.firstLine };
    const endLine = Math.max(block.firstLine, Math.min(tally.openLine, store.firstChangeSince(tally.storeRevision)));
    return { matches: matches.slice(0, firstFrom(matches, endLine)), endLine };
  }

  #find(block: Block, firstLine: number): Match[] {
    const [pattern, within] = this.#patterns;
    if (!pattern || this.error !== undefined) return [];
    const text = plainText(block, firstLine === block.firstLine ? 0 : block.rangeOf(firstLine).start);
    const { isInverted } = this.#query;
    if (!this.#mayRunAway && !isInverted && !isIn(text, pattern)) return [];
    const rangesOf = isInverted ? startUnlessMatched : rangesIn;
    const passesFilter = (lineText: string): boolean => {
      if (!within) return true;
      return this.#within?.isInverted ? !isIn(lineText, within) : isIn(lineText, within);
    };
    const collect = (): Match[] => {
      const matches: Match[] = [];
      for (const [index, lineText] of splitLines(text).entries()) {
        if (!passesFilter(lineText)) continue;
        for (const [start, end] of rangesOf(lineText, pattern))
          matches.push({ block, line: firstLine + index, start, end });
      }
      return matches;
    };
    return this.#mayRunAway ? withTimeLimit(collect) : collect();
  }

  #guard<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof PatternError)) throw error;
      this.error = error.message;
      return undefined;
    }
  }
}

function isIn(text: string, pattern: RegExp): boolean {
  return text.search(pattern) >= 0;
}

/** For an inverted query, a line without a match has an empty one. */
function startUnlessMatched(text: string, pattern: RegExp): [number, number][] {
  return isIn(text, pattern) ? [] : [[0, 0]];
}

/** Empty matches count once for a line, and only if it has no other. */
function rangesIn(text: string, pattern: RegExp): [number, number][] {
  const ranges: [number, number][] = [];
  let empty: number | undefined;
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    if (match[0] !== '') ranges.push([match.index, pattern.lastIndex]);
    else pattern.lastIndex += (text.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1;
    empty ??= match.index;
  }
  return ranges.length === 0 && empty !== undefined ? [[empty, empty]] : ranges;
}

function isBefore(later: Match): (match: Match) => boolean {
  return (match) => match.line < later.line || (match.line === later.line && match.start < later.start);
}

/** The index of the first match on or after a line. */
function firstFrom(matches: readonly Match[], line: number): number {
  let low = 0;
  let high = matches.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((matches[middle]?.line ?? 0) < line) low = middle + 1;
    else high = middle;
  }
  return low;
}
