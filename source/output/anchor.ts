import type { Task } from '../support/slices.js';
import { plainLines } from './display/plain-text.js';
import type { Output } from './output.js';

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

/** The line with the anchor's text that has most of its context, and among equals the nearest. */
export function* findAnchor(anchor: Anchor, output: Output): Task<number | undefined> {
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
  return best && (isUnique || best.score >= CONTEXT.length / 2) ? best.line : undefined;
}
