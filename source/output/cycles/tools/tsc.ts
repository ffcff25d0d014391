import type { WatchingTool } from '../tool.js';

/** The end of `[6:45:16 AM] ` with `--pretty`, and of `6:45:16 AM - ` without. */
const AFTER_TIME = String.raw`(?:\]| -) `;
/** `[6:45:23 AM] File change detected. Starting incremental compilation...` */
const START = new RegExp(String.raw`${AFTER_TIME}File change detected\. Starting incremental compilation\.\.\.$`);
/** That, or `[6:45:16 AM] Starting compilation in watch mode...` */
const WATCHING = new RegExp(
  String.raw`(?<later>${START.source})|${AFTER_TIME}Starting compilation in watch mode\.\.\.$`,
);
/** `[6:45:21 AM] Found 0 errors. Watching for file changes.` */
const PASS = new RegExp(String.raw`${AFTER_TIME}Found 0 errors\. Watching for file changes\.$`);
/** `[6:45:23 AM] Found 1 error. Watching for file changes.` */
const FAIL = new RegExp(String.raw`${AFTER_TIME}Found [1-9]\d* errors?\. Watching for file changes\.$`);

export const tscWatch: WatchingTool = {
  name: 'tsc',
  kind: 'compiler',
  command: /^(?:tsc|vue-tsc|tsgo)(?: |$)/,
  rereads: /\.(?:[cm]?ts|tsx|vue)$/,
  watching: WATCHING,
  start: START,
  pass: PASS,
  failLater: FAIL,
};
