import type { WatchingTool } from '../tool.js';

/** `[watch] build finished, watching for changes...` */
const WATCHING = /^\[watch\] build finished, watching for changes/;
/** `[watch] build started (change: "src/cart.js")` */
const START = /^\[watch\] build started/;
/** `[watch] build finished` */
const DONE = /^\[watch\] build finished/;
/** `✘ [ERROR] Unexpected ")"`. It may follow half a line of the script that runs esbuild. */
const ERROR = /(?:✘|^X) \[ERROR\] /;
/** `[watch] stopped automatically because stdin was closed (use "--watch=forever" to keep watching…)` */
const STDIN_CLOSED = /^\[watch\] stopped (?:automatically )?because stdin was closed/;

export const esbuildWatch: WatchingTool = {
  name: 'esbuild',
  kind: 'compiler',
  command: /^esbuild\b/,
  watching: WATCHING,
  start: START,
  pass: DONE,
  error: { line: ERROR, mark: '✘' },
  inputClosed: STDIN_CLOSED,
  dropsLines: true,
};
