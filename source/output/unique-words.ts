import type { Task } from '../support/slices.js';
import { plainText } from './display/plain-text.js';
import type { Output } from './output.js';

const SEPARATOR = /[\s(),]/;
const HAS_LETTER_OR_DIGIT = /[\p{L}\d]/u;
/** A size, a share, a date or a time, such as `4.0K`, `81%` or `18:54`. Another line may come to have the same. */
const MEASURE = /^(?:[\d.:%/-]{1,5}(?:[kKMGT]i?B?|m?s)?|\d+[:/-][\d:/.-]+)$/;
const MOST_WORDS = 12;
const LONGEST_START = 500;

/** The words of a line that could tell it from others. */
export function identifyingWords(line: string): string[] {
  const words = line.slice(0, LONGEST_START).split(SEPARATOR);
  return words.filter((word) => HAS_LETTER_OR_DIGIT.test(word) && !MEASURE.test(word)).slice(0, MOST_WORDS);
}

/** Of these words, those that stand on just one line of the output, each with that line. */
export function* findUniqueWords(words: ReadonlySet<string>, output: Output): Task<Map<string, number>> {
  const open = new Set(words);
  const found = new Map<string, number>();
  for (const block of [...output.store.blocks]) {
    if (open.size === 0) break;
    const text = plainText(block);
    for (const word of open) {
      for (const index of placesOf(word, text)) {
        const line = block.firstLine + text.slice(0, index).split('\n').length - 1;
        if ((found.get(word) ?? line) !== line) {
          open.delete(word);
          found.delete(word);
          break;
        }
        found.set(word, line);
      }
    }
    yield;
  }
  return found;
}

function* placesOf(word: string, text: string): Generator<number> {
  const isEdge = (index: number): boolean => SEPARATOR.test(text[index] ?? ' ');
  for (let index = text.indexOf(word); index >= 0; index = text.indexOf(word, index + word.length)) {
    if (isEdge(index - 1) && isEdge(index + word.length)) yield index;
  }
}
