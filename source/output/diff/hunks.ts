// Decides which old line each changed line has come from, and which old lines have gone without a successor.

import type { Task } from '../../support/slices.js';
import { isMeasure, wordsOf } from '../line-words.js';
import { UNMATCHED } from './align.js';

/** The old lines from `oldStart` up to `oldEnd` have given way to the new ones from `start` up to `end`. */
export interface Hunk {
  readonly oldStart: number;
  readonly oldEnd: number;
  readonly start: number;
  readonly end: number;
}

/** The lines of one output, by their indexes. */
export interface Texts {
  readonly count: number;
  at(index: number): string;
}

export interface Succession {
  /** For a changed line, the old line that it was. */
  readonly predecessors: ReadonlyMap<number, number>;
  /** The old lines that have gone, by the new line above which they stood. */
  readonly gone: ReadonlyMap<number, readonly number[]>;
}

/** In larger outputs, lines are paired only by their order. */
const MOST_LINES_PAIRED_BY_WORDS = 20_000;
const STEP = 2 ** 12;
const REPEATED = -1;

/** `origins` has the old line that each new one is equal to. */
export function* findHunks(origins: Int32Array, oldCount: number): Task<Hunk[]> {
  const hunks: Hunk[] = [];
  let start = 0;
  let oldStart = 0;
  for (let end = 0; end <= origins.length; end++) {
    if (end % STEP === 0) yield;
    const oldEnd = origins[end] ?? oldCount;
    if (oldEnd === UNMATCHED) continue;
    if (end > start || oldEnd > oldStart) hunks.push({ oldStart, oldEnd, start, end });
    start = end + 1;
    oldStart = oldEnd + 1;
  }
  return hunks;
}

/** A line's successor is the one that has its name, and else the one that has taken its place. */
export function* findSuccession(hunks: readonly Hunk[], before: Texts, after: Texts): Task<Succession> {
  const isPlain = hunks.every(
    ({ oldStart, oldEnd, start, end }) => oldEnd === oldStart || (oldEnd === oldStart + 1 && end === start + 1),
  );
  const isAffordable = Math.max(before.count, after.count) <= MOST_LINES_PAIRED_BY_WORDS;
  const named = isAffordable && !isPlain ? yield* pairByName(hunks, before, after) : new Map<number, number>();
  const successors = new Map([...named].map(([line, old]) => [old, line]));
  const predecessors = new Map(named);
  const gone = new Map<number, number[]>();
  for (const { oldStart, oldEnd, start, end } of hunks) {
    let next = start;
    for (let old = oldStart; old < oldEnd; old++) {
      if (old % STEP === 0) yield;
      const successor = successors.get(old);
      if (successor !== undefined) next = successor < end ? Math.max(next, successor + 1) : next;
      else if (next < end && !predecessors.has(next)) predecessors.set(next++, old);
      else if (gone.has(next)) gone.get(next)?.push(old);
      else gone.set(next, [old]);
    }
  }
  return { predecessors, gone };
}

/** A name is a word that stands on one line of each output. A number is one only if no other word is. */
function* pairByName(hunks: readonly Hunk[], before: Texts, after: Texts): Task<Map<number, number>> {
  const oldLines = yield* lineOfEachWord(before);
  const newLines = yield* lineOfEachWord(after);
  const removed = new Set(hunks.flatMap(({ oldStart, oldEnd }) => numbersFrom(oldStart, oldEnd)));
  const predecessors = new Map<number, number>();
  for (const line of hunks.flatMap(({ start, end }) => numbersFrom(start, end))) {
    const own = wordsOf(after.at(line)).filter((word) => newLines.get(word) === line);
    const oldOf = (word: string): number => oldLines.get(word) ?? REPEATED;
    const names = own.filter((word) => !isMeasure(word));
    const name = (names.length > 0 ? names : own).find((word) => removed.has(oldOf(word)));
    if (name !== undefined && removed.delete(oldOf(name))) predecessors.set(line, oldOf(name));
    yield;
  }
  return predecessors;
}

function* lineOfEachWord(texts: Texts): Task<Map<string, number>> {
  const lines = new Map<string, number>();
  for (let line = 0; line < texts.count; line++) {
    for (const word of wordsOf(texts.at(line))) lines.set(word, (lines.get(word) ?? line) === line ? line : REPEATED);
    yield;
  }
  return lines;
}

function numbersFrom(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, index) => start + index);
}
