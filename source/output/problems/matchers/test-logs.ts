import { type ProblemMatcher } from '../matcher.js';
import { indentOf, match } from '../source-line.js';

// e.g.   console.error
const JEST_LOG = /^ +(?:console\.\w+|● Console)$/;
// e.g. stderr | src/sum.test.ts > logs an error
const VITEST_LOG = /^std(?:out|err) \| /;
// e.g. [src/lib.rs:7:5] total = 3
const RUST_DBG = /^\[[^\s\]]+\.rs:\d+(?::\d+)?\](?: |$)/;
// e.g. test/cart.cpp:2: Skipped
const GTEST_SKIP = /^\S+:\d+: Skipped$/;
// e.g. SKIPPED [1] tests/test_cart.py:4: no database
const PYTEST_SKIP = /^(?:SKIPPED|XFAIL) /;

/** What tests print along the way is no failure, however much it looks like one. This matcher keeps it from the others. */
export const testLogs: ProblemMatcher = {
  wakesOn: /console\.\w+$|● Console|std(?:out|err) \| /,
  open: () => {
    /** Set inside a block of logged text. */
    let isStillInLog: ((text: string) => boolean) | undefined;
    return ({ text }) => {
      if (isStillInLog?.(text)) return true;
      isStillInLog = undefined;
      if (JEST_LOG.test(text)) isStillInLog = (next) => next === '' || indentOf(next) > indentOf(text);
      else if (VITEST_LOG.test(text)) isStillInLog = (next) => next !== '';
      return isStillInLog !== undefined || match(text, RUST_DBG, GTEST_SKIP, PYTEST_SKIP) !== undefined;
    };
  },
};
