import { isPlaceholders } from '../support/placeholder.js';

/** A shortcut past Ink's wrapping, which compiles Unicode tables as it loads. */
export default function wrapText(text: string, ...rest: unknown[]): string {
  return isPlaceholders(text)
    ? text
    : (require('original:./wrap-text.js') as { default: typeof wrapText }).default(text, ...rest);
}
