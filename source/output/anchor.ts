import type { Task } from '../support/slices.js';
import { plainLines } from './display/plain-text.js';
import type { Output } from './output.js';
import { findUniqueWords, identifyingWords } from './unique-words.js';

/** A line that is being read, by its text, so that it can be found in another output. */
export interface Anchor {
  readonly line: number;
  readonly text: string;
  /** The texts of the lines around it, by their distance from it. */
  readonly context: readonly (readonly [distance: number, text: string | undefined])[];
}

const CONTEXT = [-2, -1, 1, 2, 3, 4];

export function anchorAt(output: Output, line: number): Anchor | undefined {
  const text = output.text(line);
  if (text === undefined) return undefined;
  return { line, text, context: CONTEXT.map((distance) => [distance, output.text(line + distance)]) };
}

/** A line that has changed is known by its words: a commit by its hash beside a new graph, and a file by its name. */
export function* findAnchor(anchor: Anchor, output: Output): Task<number | undefined> {
  const same = yield* findByText(anchor, output);
  if (same?.isSure) return same.line;
  return (yield* findByWords(anchor, output)) ?? same?.line;
}

/** The line with the anchor's text that has most of its context, and among equals the nearest. */
function* findByText(anchor: Anchor, output: Output): Task<{ line: number; isSure: boolean } | undefined> {
  const { store } = output;
  const home = store.indexOfBlock(anchor.line);
  const blocks = store.blocks.map((block, index) => ({ block, away: Math.abs(index - home) }));
  let best: { line: number; score: number; away: number } | undefined;
  let candidates = 0;
  for (const { block, away } of blocks.sort((one, other) => one.away - other.away)) {
    if (best?.score === CONTEXT.length && away > best.away) break;
    const lines = plainLines(block);
    for (let index = lines.indexOf(anchor.text); index >= 0; index = lines.indexOf(anchor.text, index + 1)) {
      const line = block.firstLine + index;
      const agrees = ([distance, text]: Anchor['context'][number]): boolean =>
        (lines[index + distance] ?? output.text(line + distance)) === text;
      const score = anchor.context.filter(agrees).length;
      const isNearer = best?.score === score && Math.abs(line - anchor.line) < Math.abs(best.line - anchor.line);
      if (!best || score > best.score || isNearer) best = { line, score, away };
      candidates++;
    }
    yield;
  }
  // A blank or a common line is the same line only if its neighbours say so.
  const isUnique = candidates === 1 && anchor.text.trim() !== '';
  if (!best || (!isUnique && best.score < CONTEXT.length / 2)) return undefined;
  const hasWords = identifyingWords(anchor.text).length > 0;
  return { line: best.line, isSure: (isUnique && hasWords) || best.score === CONTEXT.length };
}

/**
 * Each word that the output has only once says where the anchor is. The nearest line with such words names the
 * candidates, and the others decide between them, since a label such as `HEAD` may have moved on to another line.
 */
function* findByWords({ text, context }: Anchor, output: Output): Task<number | undefined> {
  const neighbours = context.toSorted(([one], [other]) => Math.abs(one) - Math.abs(other) || other - one);
  const lines = [[0, text] as const, ...neighbours].map(([distance, line = '']) => ({
    distance,
    words: identifyingWords(line),
  }));
  const lineOfWord = yield* findUniqueWords(new Set(lines.flatMap(({ words }) => words)), output);
  const votes = lines.map(({ distance, words }) =>
    words.flatMap((word) => lineOfWord.get(word) ?? []).map((line) => Math.max(0, line - distance)),
  );
  const candidates = votes.find((places) => places.length > 0) ?? [];
  const supportOf = (line: number): number => votes.filter((places) => places.includes(line)).length;
  return candidates.toSorted((one, other) => supportOf(other) - supportOf(one))[0];
}
