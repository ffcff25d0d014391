import { Finding } from '../finding.js';
import { type ProblemMatcher } from '../matcher.js';
import { match, messageIn } from '../source-line.js';

// e.g. src/cart.js:2:46 lint/complexity/noCommaOperator ━━━━━━━━━━
const TITLE = /^(?<path>[^\s:]+)(?::(?<row>\d+):(?<column>\d+))? [a-z][^━]*━{3,}$/;
// e.g.   ⚠ The comma operator is disallowed.
const MESSAGE = /^ +(?<mark>[✖×⚠!ℹi]) (?<message>.*)$/;

/** Biome gives the place in a title, and the severity as a mark before the message. */
export const biome: ProblemMatcher = {
  wakesOn: /━━━/,
  open: (stream) => {
    let awaitsMessage: Finding | undefined;
    return (line) => {
      const title = match(line.text, TITLE);
      if (title) {
        const role = title['row'] === undefined ? 'whole file' : undefined;
        awaitsMessage = stream.report(line, { places: stream.locate(line, title), role });
        return true;
      }
      const { mark, message } = (awaitsMessage && match(line.text, MESSAGE)) ?? {};
      if (mark === undefined) return false;
      awaitsMessage?.update({ message: messageIn(line, message), severity: '✖×'.includes(mark) ? 'error' : 'warning' });
      awaitsMessage = undefined;
      return true;
    };
  },
};
