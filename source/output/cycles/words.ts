// What any tool's lines may say about it. These are guesses, and only ever go with what the process table shows.

import { isAbsolute, join } from 'node:path';
import type { Trouble } from '../../run/schedule/observation.js';
import { isFile } from '../../support/paths.js';
import { ERROR_IN_LINE, readsAsError } from '../problems/severity.js';

/** `Watching paths for changes`, `Restarting with stat`, `Watch Usage`, `Waiting for file changes` or `Completed running 'a.js'`. */
export const SAYS_WATCHING =
  /\bwatch(?:ing)? .{0,30}\b(?:changes?|files?|paths?|director(?:y|ies))\b|\bwatch (?:mode|usage)\b|\bwaiting for (?:file )?changes\b|\b(?:live|hot)[- ]?reload|\breloader\b|\brestarting with (?:stat|watchdog)|\b(?:completed|failed) running '/i;

/** `Restarting with stat`, but not `before restarting` or `Restarting on file change`. */
export const SAYS_RESTARTING = /\b(?<!before )restarting(?! (?:on|when)\b)\b/i;
/** That, or `Detected change in 'app.py'`. */
export const SAYS_REACTING = new RegExp(
  String.raw`${SAYS_RESTARTING.source}|\b(?:detected changes?|changes? detected)\b`,
  'i',
);

/** `[1] node api.js exited with code 1` from concurrently, or `make: *** [Makefile:3: api] Error 1`. */
export const TELLS_OF_EXIT =
  /^\[[^\]]{1,60}\] .{1,200} exited with code (?:[1-9]|SIG|null)|^g?make(?:\[\d+\])?: \*\*\* /;
/** `[nodemon] app crashed` or `Failed running 'server.js'` */
const CRASH = /\[nodemon\] app crashed\b|\bFailed running '/;
/** The same watchers start their program anew: ``[nodemon] starting `node a.js` `` or `Restarting 'server.js'`. */
export const STARTS_ANEW = /\[nodemon\] (?:re)?starting |\bRestarting '/;
/** From Node, the JVM and Delve: `Debugger listening on ws://127.0.0.1:9229/7f3a`. */
export const DEBUGGER =
  /\b(?:Debugger listening on ws:\/\/\S+:|Listening for transport dt_socket at address: |API server listening at: \S+:)(?<port>\d+)/;

/** `/shop/app.js:1`, `File "/shop/app.py", line 1`, `a.ts(1,1)` or `ERROR in ./src/a.js`. */
const PLACE = /(?<=^|[\s("'])[^\s("':]+\.[a-z]+(?=:\d|", line \d|\(\d)|(?<=ERROR(?:\[\w+\])? in )\S+/;
const FILE_URL = /file:\/\//;
const LIBRARY = /node_modules|site-packages|(?:^|\/)vendor\//;

export const TROUBLE_PATTERNS: readonly RegExp[] = [CRASH, TELLS_OF_EXIT, ERROR_IN_LINE];

export function troubleIn(line: string): Trouble | undefined {
  if (CRASH.test(line)) return 'crash';
  return readsAsError(line) || TELLS_OF_EXIT.test(line) ? 'error' : undefined;
}

/** Whether a line names a place in a file of the project that lies in this folder. */
export function namesOwnPlace(line: string, folder: string): boolean {
  if (LIBRARY.test(line)) return false;
  // The folder's own name may hold a space.
  const path = PLACE.exec(line.replace(FILE_URL, '').replace(`${folder}/`, './'))?.[0];
  return path !== undefined && !isAbsolute(path) && isFile(join(folder, path));
}
