import type { Finding } from '../finding.js';
import type { ProblemMatcher } from '../matcher.js';
import { match } from '../source-line.js';

// e.g.   ✘ [fail]: sums
const FAILURE = /^ {2}✘ \[fail\]: /;
// e.g.   Uncaught exception in test/cart.js
const CRASH = /^ {2}(?:Uncaught exception|Unhandled rejection) in /;
// e.g.   test/cart.js:4
const HEADING = /^ {2}(?<path>[^\s:/][^\s:]*):(?<row>\d+)$/;
// e.g.   › total (src/cart.js:2:5)
const FRAME = /^ {2}› (?:[^(]*\()?(?<path>(?:file:\/\/)?[^\s:()]+):(?<row>\d+):(?<column>\d+)\)?$/;

/** Under each title, ava names a line of the test file, whatever file the cause is in. Its stack follows. */
export const ava: ProblemMatcher = {
  wakesOn: /✘ \[fail\]|Uncaught exception in /,
  open: (stream) => {
    let hasFailed = false;
    let failure: Finding | undefined;
    return (line) => {
      const { text, previous } = line;
      hasFailed ||= FAILURE.test(text) || CRASH.test(text);
      if (!hasFailed) return false;
      const heading = match(text, HEADING);
      if (heading) {
        stream.report(line, { places: stream.locate(line, heading), message: previous, role: 'echo' });
        failure = stream.report(line, { places: [], message: previous, role: 'failure' });
        return true;
      }
      const frame = failure && match(text, FRAME);
      if (frame) failure?.addPlaces(stream.locate(line, frame));
      return frame !== undefined;
    };
  },
};
