// Stands in for Ink's `colorize`, which has chalk build a new style for each coloured text on every frame.
// https://github.com/vadimdemedes/ink/blob/v8.0.0/src/colorize.ts

import inkColorize from '../../node_modules/ink/build/colorize.js';
import { RecentCache } from '../support/recent-cache.js';

const coloured = new RecentCache<string, string>(256);

export default function colorize(...[text, colour, layer]: Parameters<typeof inkColorize>): string {
  const key = `${layer} ${colour ?? ''} ${text}`;
  return coloured.get(key) ?? coloured.set(key, inkColorize(text, colour, layer));
}
