import type * as JsDiff from 'diff';
import { lazy } from '../../support/lazy.js';
import type { Task } from '../../support/slices.js';

export const jsDiff = lazy(() => require('diff') as typeof JsDiff);

export const UNMATCHED = -1;

/** The search cannot be interrupted, so this is also the longest that a key may have to wait. */
const LONGEST_SEARCH_MS = 150;
const STEP = 2 ** 15;

/** So many items at the start, and so many at the end. */
interface Ends {
  readonly head: number;
  readonly tail: number;
}

/** For each line of `after`, the line of `before` that it is, in a longest common sequence. Undefined if out of time. */
export function* align(before: Int32Array, after: Int32Array): Task<Int32Array | undefined> {
  const origins = new Int32Array(after.length).fill(UNMATCHED);
  const pair = (oldLine = 0, newLine = 0): boolean => {
    if (before[oldLine] !== after[newLine]) return false;
    origins[newLine] = oldLine;
    return true;
  };
  const same = yield* pairEnds(before.length, after.length, pair);
  // A line that only one side has cannot be part of the answer. Leaving those out usually leaves little to search.
  const oldShared = yield* linesAlsoIn(before, after, same);
  const newShared = yield* linesAlsoIn(after, before, same);
  const sameOfShared = yield* pairEnds(oldShared.length, newShared.length, (oldIndex, newIndex) =>
    pair(oldShared[oldIndex], newShared[newIndex]),
  );
  const olds = between(sameOfShared, oldShared);
  const news = between(sameOfShared, newShared);
  if (olds.length === 0 || news.length === 0) return origins;
  const oldHashes = yield* hashesOf(olds, before);
  const newHashes = yield* hashesOf(news, after);
  const changes = jsDiff().diffArrays(oldHashes, newHashes, { timeout: LONGEST_SEARCH_MS });
  if (!changes) return undefined;
  let oldIndex = 0;
  let newIndex = 0;
  for (const { added, removed, count } of changes) {
    for (let index = 0; index < count && !added && !removed; index++)
      pair(olds[oldIndex + index], news[newIndex + index]);
    if (!added) oldIndex += count;
    if (!removed) newIndex += count;
    yield;
  }
  return origins;
}

/** Pairs the items at the start and at the end of two lists, for as long as `pair` finds them equal. */
function* pairEnds(
  oldCount: number,
  newCount: number,
  pair: (oldIndex: number, newIndex: number) => boolean,
): Task<Ends> {
  const shorter = Math.min(oldCount, newCount);
  let head = 0;
  let tail = 0;
  while (head < shorter && pair(head, head)) if (++head % STEP === 0) yield;
  while (head + tail < shorter && pair(oldCount - 1 - tail, newCount - 1 - tail)) if (++tail % STEP === 0) yield;
  return { head, tail };
}

function between({ head, tail }: Ends, items: Int32Array): Int32Array {
  return items.subarray(head, items.length - tail);
}

/**
 * The numbers of the lines that the other side has too. The ends are left out on both sides.
 * It has a table of its own, since a `Set` of a million would stall whenever it grew.
 */
function* linesAlsoIn(side: Int32Array, otherSide: Int32Array, ends: Ends): Task<Int32Array> {
  const hashes = between(ends, side);
  const other = between(ends, otherSide);
  const bits = Math.ceil(Math.log2(other.length * 2 + 2));
  const table = new Int32Array(2 ** bits);
  const slotOf = (hash: number): number => {
    let slot = Math.imul(hash, 0x9e3779b1) >>> (32 - bits);
    while (table[slot] !== 0 && table[slot] !== hash) slot = (slot + 1) & (table.length - 1);
    return slot;
  };
  for (let index = 0; index < other.length; index++) {
    const hash = other[index] ?? 0;
    table[slotOf(hash)] = hash;
    if (index % STEP === 0) yield;
  }
  const lines = new Int32Array(hashes.length);
  let count = 0;
  for (let index = 0; index < hashes.length; index++) {
    const hash = hashes[index] ?? 0;
    if (table[slotOf(hash)] === hash) lines[count++] = ends.head + index;
    if (index % STEP === 0) yield;
  }
  return lines.subarray(0, count);
}

function* hashesOf(lines: Int32Array, hashes: Int32Array): Task<number[]> {
  const picked: number[] = [];
  for (const line of lines) if (picked.push(hashes[line] ?? 0) % STEP === 0) yield;
  return picked;
}
