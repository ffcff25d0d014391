import { isPlaceholders } from '../support/placeholder.js';

/** A shortcut past `widest-line`, which compiles Unicode tables as it loads. */
export default function widestLine(text: string): number {
  return isPlaceholders(text) ? 1 : (require('original:widest-line') as { default: typeof widestLine }).default(text);
}
