import { distance } from 'fastest-levenshtein';

/** A clause to end an error with, naming the nearest known word; empty when none is near. */
export function didYouMean(word: string, known: readonly string[], prefix = '', suffix = ''): string {
  const score = (candidate: string): number =>
    word.length > 2 && candidate.startsWith(word) ? 1.5 : distance(word.toLowerCase(), candidate.toLowerCase());
  const [nearest] = known.toSorted((a, b) => score(a) - score(b));
  if (nearest === undefined || score(nearest) > Math.max(2, word.length / 2)) return '';
  return `; did you mean ${prefix}${nearest}${suffix}?`;
}
