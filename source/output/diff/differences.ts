import { RecentCache } from '../../support/recent-cache.js';
import type { Task } from '../../support/slices.js';
import type { Output } from '../output.js';
import { align, jsDiff, UNMATCHED } from './align.js';
import { hashLines } from './line-hashes.js';

export type Range = readonly [start: number, end: number];

export interface Differences {
  readonly added: number;
  readonly removed: number;
  /** The stretches of a line's text that are new. */
  rangesOn(line: number): readonly Range[];
}

const MOST_LINES = 3_000_000;
const LONGEST_WORD_DIFF = 2000;
/** How many of the removed lines nearby are tried as the earlier form of a changed line. */
const MOST_CANDIDATES = 4;
const WHOLE_LINE: readonly Range[] = [[0, Infinity]];

/** Undefined if the outputs are too large or too unlike to compare in reasonable time. */
export function* compare(before: Output, after: Output): Task<Differences | undefined> {
  if ([before, after].some((output) => output.lineCount > MOST_LINES)) return undefined;
  const oldHashes = yield* hashLines(before);
  const origins = yield* align(oldHashes, yield* hashLines(after));
  if (!origins) return undefined;
  const { added, counterparts } = yield* pairChangedLines(origins, oldHashes.length);
  const oldCount = oldHashes.length;
  const known = new RecentCache<number, readonly Range[]>(512);
  return {
    added,
    removed: oldCount - (origins.length - added),
    rangesOn(line) {
      const index = after.indexOf(line);
      if (origins[index] !== UNMATCHED) return [];
      const earlier = (): string[] => counterparts(index).flatMap((old) => before.text(before.lineAt(old)) ?? []);
      return known.get(line) ?? known.set(line, changedWords(earlier(), after.text(line) ?? ''));
    },
  };
}

/** Finds the stretches of new lines, so that each can be set against the lines that were removed at the same place. */
function* pairChangedLines(
  origins: Int32Array,
  oldCount: number,
): Task<{ added: number; counterparts: (index: number) => number[] }> {
  const hunkStarts = new Int32Array(origins.length);
  const oldEnds = new Int32Array(origins.length);
  let added = 0;
  let hunkStart = 0;
  for (let index = 0; index <= origins.length; index++) {
    if (origins[index] === UNMATCHED) {
      hunkStarts[index] = hunkStart;
      added++;
    } else {
      oldEnds[hunkStart] = origins[index] ?? oldCount;
      hunkStart = index + 1;
    }
    if (index % 2 ** 15 === 0) yield;
  }
  const counterparts = (index: number): number[] => {
    const start = hunkStarts[index] ?? 0;
    const oldStart = (origins[start - 1] ?? -1) + 1;
    const oldEnd = oldEnds[start] ?? 0;
    const opposite = Math.min(oldStart + index - start, oldEnd - 1);
    return [0, -1, 1, -2, 2]
      .map((distance) => opposite + distance)
      .filter((old) => old >= oldStart && old < oldEnd)
      .slice(0, MOST_CANDIDATES);
  };
  return { added, counterparts };
}

/** The words that differ from the most similar of `candidates`, or the whole line if it is like none of them. */
function changedWords(candidates: readonly string[], text: string): readonly Range[] {
  let best = WHOLE_LINE;
  let mostKept = 0;
  for (const candidate of candidates) {
    if (candidate.length + text.length > LONGEST_WORD_DIFF) continue;
    const ranges: Range[] = [];
    let offset = 0;
    let kept = 0;
    for (const { value, added, removed } of jsDiff().diffWordsWithSpace(candidate, text, { maxEditLength: 40 }) ?? []) {
      if (added) ranges.push([offset, offset + value.length]);
      else if (!removed) kept += value.trim().length;
      if (!removed) offset += value.length;
    }
    if (kept > mostKept && kept * 3 >= text.trim().length && ranges.length > 0) {
      best = ranges;
      mostKept = kept;
    }
  }
  return best;
}
