// What any tool's lines may say about it. These are guesses, and only ever go with what the process table shows.

import type { Trouble } from '../../run/schedule/observation.js';

/** `Watching paths for changes`, `Restarting with stat`, `Watch Usage`, `Waiting for file changes` or `Completed running 'a.js'`. */
export const SAYS_WATCHING =
  /\bwatch(?:ing)? .{0,30}\b(?:changes?|files?|paths?|director(?:y|ies))\b|\bwatch (?:mode|usage)\b|\bwaiting for (?:file )?changes\b|\b(?:live|hot)[- ]?reload|\breloader\b|\brestarting with (?:stat|watchdog)|\b(?:completed|failed) running '/i;

/** `Restarting with stat` or `Detected change in 'app.py'`, but not `before restarting` or `Restarting on file change`. */
export const SAYS_RESTARTING = /\b(?:(?<!before )restarting(?! (?:on|when)\b)|detected changes?|changes? detected)\b/i;

/** `[1] node api.js exited with code 1`, from concurrently, which lets the other commands go on. */
const EXIT = /^\[[^\]]{1,60}\] .{1,200} exited with code [1-9]/;
/** `[nodemon] app crashed` or `Failed running 'server.js'` */
const CRASH = /\] app crashed\b|\bFailed running '/;
/** `TypeError: x`, `error[E0425]`, `error TS2322:`, `ERROR in`, `panic: x` or `Failed to compile`, but not `0 errors`. */
const ERROR =
  /(?:Error|Exception)(?::| \[| in |$)|\b(?:error(?: TS\d+)?|fatal|panic)[:[]|\b(?:ERROR|FATAL|FAIL|FAILED)\b|\bTraceback \(|\b(?:Failed to|[Bb]uild failed)\b/;

/** From the worst to the mildest. */
const TROUBLES = [
  ['exit', EXIT],
  ['crash', CRASH],
  ['error', ERROR],
] as const;

export const TROUBLE_PATTERNS: readonly RegExp[] = TROUBLES.map(([, pattern]) => pattern);

export function troubleIn(line: string): Trouble | undefined {
  return TROUBLES.find(([, pattern]) => pattern.test(line))?.[0];
}

export function worstTrouble(troubles: readonly Trouble[]): Trouble | undefined {
  return TROUBLES.find(([trouble]) => troubles.includes(trouble))?.[0];
}
