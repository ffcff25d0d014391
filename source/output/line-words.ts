const SEPARATORS = /[\s(),]+/;
const HAS_LETTER_OR_DIGIT = /[\p{L}\d]/u;
const MEASURE = /^(?:[\d.:%/-]{1,5}(?:[kKMGT]i?B?|m?s|[mhd])?|\d+[:/-][\d:/.-]+)$/;
const LONGEST_START = 500;

/** What a line is known by when it has changed. One without words, such as `|\` in a graph, has only its text. */
export function wordsOf(line: string): string[] {
  const start = line.slice(0, LONGEST_START).trim();
  const words = start.split(SEPARATORS).filter((word) => HAS_LETTER_OR_DIGIT.test(word));
  return words.length > 0 || start === '' ? words : [start];
}

/** A size, a share, a date or a time, such as `4.0K`, `81%` or `18:54`. Another line may come to have the same. */
export function isMeasure(word: string): boolean {
  return MEASURE.test(word);
}
