import { type ProblemMatcher } from '../matcher.js';
import { match } from '../source-line.js';

// e.g. make: *** [Makefile:2: all] Error 1
const MAKE = /^\S+\s?: (?<message>\*\*\* \[(?<path>[^\s:][^:]*):(?<row>\d+)(?:\s?: |：).*)$/;
// e.g. test at test/cart.test.js:4:1
const NODE_TEST = /^\s*test at (?<path>\S.*):(?<row>\d+):(?<column>\d+)$/;
// e.g. rspec ./a_spec.rb:5 # a adds
const RSPEC = /^rspec (?<path>[^\s:]+):(?<row>\d+) # (?<message>.*)$/;
// e.g. adds => ./a_test.ts:1:6
const DENO_TEST = /^(?<message>\S.*) => (?<path>[^\s:]+):(?<row>\d+):(?<column>\d+)$/;
// e.g.      test/cart_test.exs:4
const EXUNIT = /^\s+(?<path>\S+\.exs):(?<row>\d+)$/;
// e.g.   1) [chromium] › e2e/cart.spec.js:3:1 › sums ─────
const PLAYWRIGHT_FAILURE = /^ +\d+\) (?:\[[^\]]+\] › )?(?<path>[^\s:]+):(?<row>\d+):(?<column>\d+) › (?<message>[^─]*)/;
// e.g.   ✓  1 e2e/cart.spec.js:3:1 › sums (15ms)
const PLAYWRIGHT_TEST = /\.[cm]?[jt]sx?:\d+:\d+ › /;

/** Lines that only say where a failed test or rule is written. They count if the cause itself names no place. */
export const summaries: ProblemMatcher = {
  open: (stream) => (line) => {
    const fields = match(line.text, MAKE, NODE_TEST, RSPEC, DENO_TEST, EXUNIT, PLAYWRIGHT_FAILURE);
    // Playwright gives the place of every test, also of one that passes.
    return stream.reportMatch(line, fields, 'echo') || PLAYWRIGHT_TEST.test(line.text);
  },
};
