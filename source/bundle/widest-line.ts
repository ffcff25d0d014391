import { styledWidth } from './styled-text.js';

/**
 * Stands in for `widest-line`, so that Ink's layout and the compositor agree on every width.
 * https://github.com/vadimdemedes/ink/blob/v8.0.0/src/measure-text.ts
 */
export default function widestLine(text: string): number {
  return text.split('\n').reduce((widest, line) => Math.max(widest, styledWidth(line)), 0);
}
