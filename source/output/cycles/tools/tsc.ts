import type { WatchingTool } from '../tool.js';

/** `[6:45:16 AM] ` with `--pretty`, and `6:45:16 AM - ` without. */
const TIME = String.raw`^\[?\d+[:.]\d\d[:.]\d\d(?:\s[AP]M)?(?:\]| -) `;
/** `[6:45:16 AM] Starting compilation in watch mode...` or `[6:45:23 AM] File change detected. Starting incremental compilation...` */
const START = new RegExp(String.raw`${TIME}(?:Starting compilation in watch mode|File change detected\. Starting)`);
/** `[6:45:21 AM] Found 0 errors. Watching for file changes.` */
const PASS = new RegExp(String.raw`${TIME}Found 0 errors\. Watching for file changes`);
/** `[6:45:23 AM] Found 1 error. Watching for file changes.` */
const FAIL = new RegExp(String.raw`${TIME}Found [1-9]\d* errors?\. Watching for file changes`);

export const tscWatch: WatchingTool = {
  name: 'tsc',
  kind: 'watching tool',
  watching: START,
  start: START,
  pass: PASS,
  fail: FAIL,
};
