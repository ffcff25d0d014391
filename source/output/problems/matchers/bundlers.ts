// These tools count columns from 0.

import type { Facts } from '../finding.js';
import { type ProblemMatcher } from '../matcher.js';
import { match, messageIn } from '../source-line.js';

// e.g. ✘ [ERROR] Unexpected ")"
const ESBUILD_MESSAGE = /^[✘X▲] \[(?<level>ERROR|WARNING)\] (?<message>.*)$/;
// e.g.     src/cart.js:2:36:
const ESBUILD_PLACE = /^ {4}(?<path>[^\s:][^:]*):(?<row>\d+):(?<offset>\d+):$/;
// e.g. /project/src/sum.ts:2:13: ERROR: Unexpected ")"
const ESBUILD_ONE_LINE = /^\s*(?<path>[^\s:][^:]*):(?<row>\d+):(?<offset>\d+): (?<message>ERROR: .*)$/;
// e.g. [!] RollupError: src/cart.js (2:36): Expression expected
const ROLLUP =
  /^(?:\[!\] )?(?:\(plugin [^)]+\) |\[[^\]]+\] )?(?:\w*Error: )?(?<path>[^\s:]+) \((?<row>\d+):(?<offset>\d+)\)(?:: (?<message>.*))?$/;
// e.g. SyntaxError: /project/src/cart.js: Unexpected token (2:36)
const BABEL = /^\s*(?<kind>\w*Error): (?<path>[^\s:][^:]*): (?<message>.*) \((?<row>\d+):(?<offset>\d+)\):?$/;

/** Babel quotes the source between its message and the stack of whoever asked for the file. */
const STACK_WITHIN_LINES = 15;

/** The parse errors of esbuild, rollup and Babel, also as vite, vitest and jest pass them on. */
export const bundlers: ProblemMatcher = {
  open: (stream) => {
    /** esbuild's first place under a message is the problem's, and any others are notes. */
    let esbuild: Facts | 'placed' | undefined;
    return (line) => {
      const title = match(line.text, ESBUILD_MESSAGE);
      if (title) {
        esbuild = {
          places: [],
          message: messageIn(line, title['message']),
          severity: title['level'] === 'ERROR' ? 'error' : 'warning',
        };
        return true;
      }
      const place = esbuild && match(line.text, ESBUILD_PLACE);
      if (esbuild && place) {
        if (esbuild !== 'placed') stream.report(line, { ...esbuild, places: stream.locate(line, place) });
        esbuild = 'placed';
        return true;
      }

      const fields = match(line.text, ESBUILD_ONE_LINE, ROLLUP, BABEL);
      const places = fields ? stream.locate(line, fields) : [];
      if (!fields || places.length === 0) return false;
      const { kind, message } = fields;
      // Rollup names the place once more, on a line of its own below the message.
      if (message === undefined && stream.recent(line, 3)) return true;
      const text = kind === undefined ? message : `${kind}: ${message ?? ''}`;
      const isWarning = line.heading.text.startsWith('(!)') && !line.text.startsWith('[!]');
      const facts = { places, message: messageIn(line, text) ?? line.heading };
      stream.report(line, { ...facts, severity: isWarning ? 'warning' : 'error' }, STACK_WITHIN_LINES);
      return true;
    };
  },
};
