import { Finding } from '../finding.js';
import { type ProblemMatcher } from '../matcher.js';
import { match, messageIn } from '../source-line.js';

// e.g. not ok 1 - adds up
const FAILED_TEST = /^\s*not ok \d+ - /;
// e.g.   error: 'Cannot read properties of undefined'
const ERROR_FIELD = /^\s+error: (?<message>\S.*)$/;
// e.g.   location: '/project/test/cart.test.js:4:1'
const LOCATION_FIELD = /^\s+location: '(?<path>.+):(?<row>\d+):(?<column>\d+)'$/;
// e.g.     TestContext.<anonymous> (file:///project/test/cart.test.js:5:10)
const FRAME = /^\s+(?:[^\s(][^(]*\(|async )?(?<path>(?:file:\/\/)?\/[^:]+):(?<row>\d+):(?<column>\d+)\)?$/;

/** `node --test` on a pipe, which gives each failure as a block of YAML. */
export const tap: ProblemMatcher = {
  open: (stream) => {
    let block: Finding | undefined;
    let awaitsMessage = false;
    return (line) => {
      const { text, previous } = line;
      if (text.trim() === '---' && FAILED_TEST.test(previous.text)) {
        block = stream.report(line, { places: [], message: previous, severity: 'error', role: 'failure' });
      } else if (text.trim() === '...') {
        block = undefined;
      }
      if (!block) return false;

      const message = awaitsMessage ? text : match(text, ERROR_FIELD)?.['message'];
      const location = match(text, LOCATION_FIELD);
      const frame = match(text, FRAME);
      awaitsMessage = message === '|-';
      if (message !== undefined) block.update({ message: messageIn(line, withoutQuotes(message)) });
      else if (location)
        stream.report(line, { places: stream.locate(line, location), message: block.facts.message, role: 'echo' });
      else if (frame) block.addPlaces(stream.locate(line, frame));
      return true;
    };
  },
};

function withoutQuotes(text: string): string {
  return text.startsWith("'") || text.startsWith('"') ? text.slice(1, -1) : text;
}
