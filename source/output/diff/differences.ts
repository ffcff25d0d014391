import { RecentCache } from '../../support/recent-cache.js';
import type { Task } from '../../support/slices.js';
import type { Output } from '../output.js';
import { align, jsDiff, UNMATCHED } from './align.js';
import { findHunks, findSuccession, type Texts } from './hunks.js';
import { hashLines } from './line-hashes.js';

export type Range = readonly [start: number, end: number];

export interface Differences {
  readonly added: number;
  readonly removed: number;
  /** The stretches of a line's text that are new. */
  rangesOn(line: number): readonly Range[];
  /** The lines of the earlier output that stood above this one, and have gone without a successor. */
  readonly goneAbove: (line: number) => readonly number[];
}

const MOST_LINES = 3_000_000;
const LONGEST_WORD_DIFF = 2000;
const WHOLE_LINE: readonly Range[] = [[0, Infinity]];

/** Undefined if the outputs are too large or too unlike to compare in reasonable time. */
export function* compare(before: Output, after: Output): Task<Differences | undefined> {
  if ([before, after].some((output) => output.lineCount > MOST_LINES)) return undefined;
  const oldHashes = yield* hashLines(before);
  const origins = yield* align(oldHashes, yield* hashLines(after));
  if (!origins) return undefined;
  const hunks = yield* findHunks(origins, oldHashes.length);
  const { predecessors, gone } = yield* findSuccession(hunks, textsOf(before), textsOf(after));
  const added = hunks.reduce((sum, { start, end }) => sum + end - start, 0);
  const known = new RecentCache<number, readonly Range[]>(512);
  return {
    added,
    removed: oldHashes.length - (origins.length - added),
    rangesOn(line) {
      const index = after.indexOf(line);
      if (origins[index] !== UNMATCHED) return [];
      const old = predecessors.get(index);
      if (old === undefined) return WHOLE_LINE;
      return known.get(line) ?? known.set(line, changedWords(textsOf(before).at(old), after.text(line) ?? ''));
    },
    goneAbove: perLine((line) => gone.get(after.indexOf(line))?.map((old) => before.lineAt(old))),
  };
}

function perLine(find: (line: number) => number[] | undefined): (line: number) => readonly number[] {
  const known = new RecentCache<number, readonly number[]>(512);
  return (line) => known.get(line) ?? known.set(line, find(line) ?? []);
}

function textsOf(output: Output): Texts {
  return { count: output.lineCount, at: (index) => output.text(output.lineAt(index)) ?? '' };
}

/** The words that differ from a line's earlier form, or the whole line if it is not like that. */
function changedWords(earlier: string, text: string): readonly Range[] {
  if (earlier.length + text.length > LONGEST_WORD_DIFF) return WHOLE_LINE;
  const ranges: Range[] = [];
  let offset = 0;
  let kept = 0;
  for (const { value, added, removed } of jsDiff().diffWordsWithSpace(earlier, text, { maxEditLength: 40 }) ?? []) {
    if (added) ranges.push([offset, offset + value.length]);
    else if (!removed) kept += value.trim().length;
    if (!removed) offset += value.length;
  }
  // Padding says nothing of how alike two rows of a table are.
  return kept * 3 >= text.replaceAll(' ', '').length && ranges.length > 0 ? ranges : WHOLE_LINE;
}
