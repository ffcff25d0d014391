import { type ProblemMatcher } from '../matcher.js';
import { match, messageIn } from '../source-line.js';

// e.g. [warn] src/cart.js
const PRETTIER = /^\[warn\] (?<path>\S+)$/;
// e.g. would reformat /project/app.py
const BLACK = /^would reformat:? (?<path>\S.*)$/i;
// e.g. Error [ERR_MODULE_NOT_FOUND]: Cannot find module '/project/nope.mjs' imported from /project/cart.mjs
const NODE_IMPORT = / imported from '?(?<path>[^\s']+)/;
// e.g. [vite]: Rollup failed to resolve import "nope" from "/project/src/main.ts".
const BUNDLER_IMPORT = /resolve (?:import )?["'][^"']+["'] (?:from|in) ["']?(?<path>[^\s"']+)/;
// e.g. Cannot find module './nope' from 'src/cart.js'
const JEST_IMPORT = /Cannot find module '[^']+' from '(?<path>[^']+)'/;
// e.g. Error: Failed to load url ./nope (resolved id: ./nope) in /project/a.ts. Does the file exist?
const VITEST_IMPORT = /Failed to load url .* in (?<path>\S+)\. Does/;

/** A message that names a file but no line is a problem at the file's first line. */
export const wholeFiles: ProblemMatcher = {
  wakesOn: /\[warn\] |ould reformat| imported from |resolve (?:import )?["']|Cannot find module|Failed to load url/,
  open: (stream) => (line) => {
    const unformatted = match(line.text, PRETTIER, BLACK);
    const fields = unformatted ?? match(line.text, NODE_IMPORT, BUNDLER_IMPORT, JEST_IMPORT, VITEST_IMPORT);
    const places = fields ? stream.locate(line, fields) : [];
    if (places.length === 0) return false;
    const message = messageIn(line, unformatted ? 'not formatted' : line.text);
    stream.report(line, { places, message, role: 'whole file' });
    // A stack may follow that names the line, and it needs this message.
    return unformatted !== undefined;
  },
};
