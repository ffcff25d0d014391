// Finds the rows that are being read in another output. Each of their words votes for the places at which it would
// stand where it stood, and the rarer a word is, the more its vote counts. So rows are found although some have
// changed, a graph has gained a column, or a rebase has replaced every hash.

import type { Task } from '../support/slices.js';
import { plainLines } from './display/plain-text.js';
import { isMeasure, wordsOf } from './line-words.js';
import type { Output } from './output.js';

/** The words by which a row is known. */
export interface RowKey {
  readonly words: readonly string[];
  /** No other row goes by them, as with a commit's hash. */
  readonly isUnique?: boolean;
}

export interface Anchor {
  /** The line on top of the screen. */
  readonly line: number;
  /** The screenful and the lines around it, each by its distance from that line. */
  readonly rows: readonly { readonly distance: number; readonly text: string }[];
  /** The selected row may move apart from the others. */
  readonly selected?: RowKey & { readonly distance: number };
}

export interface Sighting {
  readonly line: number;
  readonly selectedLine?: number;
  /** With `most`, these are surely the same rows. With `some`, they are only the best that the output has. */
  readonly likeness: 'all' | 'most' | 'some';
}

/** The lines on which each word of an anchor stands in an output. */
type Occurrences = ReadonlyMap<string, number[]>;

interface Vote {
  readonly word: string;
  readonly distance: number;
  readonly weight: number;
}

const CONTEXT_LINES = 10;
/** A word that stands on more lines than this tells nothing. */
const MOST_OCCURRENCES = 2000;
const MEASURE_WEIGHT = 0.2;
/** A row so far from the top counts half. Where rows move apart, those at the top stay. */
const HALF_WEIGHT_DISTANCE = 8;
const SURE_SHARE = 0.8;
/** The blocks are read from the anchor's own outwards, and the votes are counted after 3 of them, 12, 48 and so on. */
const ROUNDS = { first: 3, factor: 4 };

/** `lines` are those on the screen. Undefined if the output does not have the first. */
export function anchorAt(
  output: Output,
  lines: readonly number[],
  selected?: RowKey & { line: number },
): Anchor | undefined {
  const [line] = lines;
  if (line === undefined || output.text(line) === undefined) return undefined;
  const from = (first: number): number[] => Array.from({ length: CONTEXT_LINES }, (_, index) => first + index);
  const around = new Set([...from(line - CONTEXT_LINES), ...lines, ...from((lines.at(-1) ?? line) + 1)]);
  const rows = [...around].flatMap((other) => {
    const text = output.text(other);
    return text === undefined ? [] : { distance: other - line, text };
  });
  return { line, rows, selected: selected && { ...selected, distance: selected.line - line } };
}

/** Of equally good places, the nearest wins. */
export function* findAnchor(anchor: Anchor, output: Output, mostBlocks = Infinity): Task<Sighting | undefined> {
  if (standsAt(anchor, output, anchor.line)) return exactlyAt(anchor, anchor.line);
  const votes = votesOf(anchor);
  const words = [...votes.map(({ word }) => word), ...(anchor.selected?.words ?? [])];
  const occurrences: Occurrences = new Map(words.map((word) => [word, []]));
  const { store } = output;
  const home = store.indexOfBlock(anchor.line);
  const order = [...store.blocks.entries()].sort(([one], [other]) => Math.abs(one - home) - Math.abs(other - home));
  const blocks = order.slice(0, mostBlocks).map(([, block]) => block);
  let nextRound = ROUNDS.first;
  let sighting: Sighting | undefined;
  for (const [index, block] of blocks.entries()) {
    noteOccurrences(occurrences, plainLines(block), block.firstLine);
    yield;
    if (index + 1 < Math.min(nextRound, blocks.length)) continue;
    nextRound *= ROUNDS.factor;
    sighting = yield* countVotes(anchor, output, votes, occurrences);
    if (sighting && sighting.likeness !== 'some') break;
  }
  return sighting;
}

function standsAt({ rows }: Anchor, output: Output, line: number): boolean {
  return rows.every(({ distance, text }) => output.text(line + distance) === text);
}

function exactlyAt({ selected }: Anchor, line: number): Sighting {
  return { line, selectedLine: selected && line + selected.distance, likeness: 'all' };
}

function votesOf({ rows }: Anchor): Vote[] {
  return rows.flatMap(({ distance, text }) => {
    const nearness = 1 / (1 + Math.abs(distance) / HALF_WEIGHT_DISTANCE);
    return [...new Set(wordsOf(text))].map((word) => ({ word, distance, weight: nearness * weightOf(word) }));
  });
}

function weightOf(word: string): number {
  return isMeasure(word) ? MEASURE_WEIGHT : 1;
}

function noteOccurrences(occurrences: Occurrences, texts: readonly string[], firstLine: number): void {
  for (const [index, text] of texts.entries()) {
    for (const word of wordsOf(text)) {
      const lines = occurrences.get(word);
      if (lines && lines.length < MOST_OCCURRENCES && lines.at(-1) !== firstLine + index) lines.push(firstLine + index);
    }
  }
}

function* countVotes(anchor: Anchor, output: Output, votes: Vote[], found: Occurrences): Task<Sighting | undefined> {
  const inAnchor = new Map<string, number>();
  for (const { word } of votes) addTo(inAnchor, word, 1);
  const rarityOf = (word: string): number => 1 / Math.max(1, inAnchor.get(word) ?? 0, found.get(word)?.length ?? 0);
  const scores = new Map<number, number>();
  let fullScore = 0;
  for (const { word, distance, weight } of votes) {
    const lines = found.get(word) ?? [];
    const score = weight * rarityOf(word);
    fullScore += score;
    if (lines.length < MOST_OCCURRENCES) for (const line of lines) addTo(scores, line - distance, score);
    yield;
  }
  const line = bestOf(scores, anchor.line);
  if (line === undefined) return undefined;
  if (standsAt(anchor, output, line)) return exactlyAt(anchor, line);
  const isSure = line >= 0 && (scores.get(line) ?? 0) >= SURE_SHARE * fullScore;
  const { selected } = anchor;
  if (!selected) return { line: Math.max(0, line), likeness: isSure ? 'most' : 'some' };

  const expected = line + selected.distance;
  const selectedLine = findRow(selected.words, found, rarityOf, expected);
  const likeness = isSure && selectedLine !== undefined ? 'most' : 'some';
  return { line: Math.max(0, line), selectedLine: selectedLine ?? Math.max(0, expected), likeness };
}

/** The line that has the most telling of a row's words. The first of them is usually its name. */
function findRow(
  words: readonly string[],
  found: Occurrences,
  rarityOf: (word: string) => number,
  expected: number,
): number | undefined {
  const scores = new Map<number, number>();
  for (const [index, word] of words.entries()) {
    const score = weightOf(word) * rarityOf(word) * (index === 0 ? 2 : 1);
    for (const line of found.get(word) ?? []) addTo(scores, line, score);
  }
  const line = bestOf(scores, expected);
  return line !== undefined && (scores.get(line) ?? 0) >= MEASURE_WEIGHT ? line : undefined;
}

function bestOf(scores: ReadonlyMap<number, number>, near: number): number | undefined {
  let best: { line: number; score: number } | undefined;
  for (const [line, score] of scores) {
    const isNearer = score === best?.score && Math.abs(line - near) < Math.abs(best.line - near);
    if (!best || score > best.score || isNearer) best = { line, score };
  }
  return best?.line;
}

function addTo<Key>(sums: Map<Key, number>, key: Key, amount: number): void {
  sums.set(key, (sums.get(key) ?? 0) + amount);
}
