import type { WatchingTool } from '../tool.js';

/** `bundles src/main.js → dist/app.js...` Only in watch mode does the line start with "bundles", on a pipe too. */
const START = /^bundles (?<target>\S.* → \S.*)\.\.\.$/;
/** `created dist/app.js in 512ms` */
const PASS = /^created \S.* in \d/;
/** `[!] RollupError: src/cart.js (2:36): Expression expected`. A plugin's `closeBundle` runs after "created". */
const FAIL = /^\[!\] /;

export const rollupWatch: WatchingTool = {
  name: 'rollup',
  kind: 'compiler',
  command: /^rollup\b/,
  mayGoOn: true,
  quitsOnClosedInput: true,
  watching: START,
  start: START,
  pass: PASS,
  failLater: FAIL,
};
