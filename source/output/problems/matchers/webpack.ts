import { Finding } from '../finding.js';
import { type ProblemMatcher } from '../matcher.js';
import { match } from '../source-line.js';

// e.g. ERROR in ./src/cart.js 2:36
const TITLE =
  /^(?<level>ERROR|WARNING)(?:\[\w+\])? in (?<path>[^\s:(]+)(?: \(.*\))?(?: (?<row>\d+):(?<offset>\d+)(?:-[\d:]+)?)?$/;
// e.g. [tsl] ERROR in /project/ts/price.ts(2,9)
const TS_LOADER_TITLE = /^\[tsl\] (?<level>ERROR|WARNING) in (?<path>[^(]+)\((?<row>\d+),(?<column>\d+)\)$/;
// e.g. ERROR in ./src/price.ts:2:9
const TS_CHECKER_TITLE = /^(?<level>ERROR|WARNING) in (?<path>[^\s:]+):(?<row>\d+):(?<column>\d+)$/;
// e.g. File: ./src/cart.js:2:1-16
const RSBUILD_TITLE = /^File: (?<path>[^\s:]+)(?::1:1|:(?<row>\d+):(?<column>\d+)(?:-[\d:]+)?)?$/;
// e.g.   × Module not found
const MARK = /^ +[×⚠] /;
// e.g. Module build failed (from ./node_modules/babel-loader/lib/index.js):
const LOADER_LINE = /^Module (?:build failed|Error|Warning) \(from |^\S+ \d+:\d+(?:-[\d:]+)?$/;
// e.g.  @ ./ts/main.ts 1:0-32 2:12-17
const IMPORTER = /^ @ \S/;

/** webpack and its successors give the place in a title, and the message below it. */
export const webpack: ProblemMatcher = {
  wakesOn: /(?:ERROR|WARNING)(?:\[\w+\])? in |^File: /,
  open: (stream) => {
    let awaitsMessage: Finding | undefined;
    return (line) => {
      const title = match(line.text, TS_LOADER_TITLE, TS_CHECKER_TITLE, TITLE, RSBUILD_TITLE);
      if (title) {
        awaitsMessage = stream.report(line, {
          places: stream.locate(line, title),
          severity: title['level'] === 'WARNING' ? 'warning' : 'error',
          role: title['row'] === undefined ? 'whole file' : undefined,
        });
        return true;
      }
      if (!awaitsMessage || line.text === '') return IMPORTER.test(line.text);
      const text = line.text.replace(MARK, '');
      if (LOADER_LINE.test(text)) return true;
      awaitsMessage.update({ message: { ...line, text }, ...(line.text.includes('⚠') && { severity: 'warning' }) });
      // A loader's own message may name the line that the title lacks.
      const hasLine = awaitsMessage.facts.role === undefined;
      awaitsMessage = undefined;
      return hasLine;
    };
  },
};
