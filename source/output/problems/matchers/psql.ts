import type { ProblemMatcher } from '../matcher.js';
import { match } from '../source-line.js';

// e.g. psql:db/schema.sql:5: ERROR:  type "txet" does not exist
const MESSAGE = /^psql:(?<path>[^:]+):(?<row>\d+): (?<message>(?:ERROR|FATAL|WARNING|error): .*)$/;

/** psql names the line on which a statement of its script ends. Its caret is no column of that line. */
export const psql: ProblemMatcher = {
  open: (stream) => (line) => stream.reportMatch(line, match(line.text, MESSAGE), 'failure'),
};
