import { type ProblemMatcher } from '../matcher.js';
import { match, messageIn, type SourceLine } from '../source-line.js';
import { findDataPlace } from './data-files.js';
import { CHAIN_LINK, PythonChain } from './python-chain.js';
import { PYTHON_CALL, TRACEBACK } from './python.js';

// e.g. _________________ test_total _________________
const FAILURE_TITLE = /^(?:_+ (?!_ ).* _+$|ImportError while loading conftest )/;
// e.g. ============= short test summary info =============
const PART_TITLE = /^={3,} /;
// e.g. ------------- Captured stderr call -------------
const CAPTURED_TITLE = /^-{3,} Captured /;
// e.g. tests/test_cart.py:5: AssertionError
const CALL = /^(?<path>[^\s:][^:]*):(?<row>\d+)(?::(?: in \S+| (?<exception>[\w.]+))?)?$/;
// e.g. E       assert 2 == 3
const EXCEPTION_LINE = /^E {2,}(?<text>\S.*)$/;
// e.g. SyntaxError: expected ':'
const SYNTAX_ERROR = /^\w+Error\b/;

/** The report of each failed test. What the test had printed is left out. */
export const pytest: ProblemMatcher = {
  wakesOn: /_ \S.{0,200} _|={3} \w|-{3} Captured |loading conftest/,
  open: (stream) => {
    let chain: PythonChain | undefined;
    let isCaptured = false;
    /** A syntax error quotes its source line before it gives its message. */
    let isInSyntaxError = false;

    const readException = (report: PythonChain, line: SourceLine, text: string): void => {
      const call = match(text, PYTHON_CALL);
      const inData = findDataPlace(stream, line);
      if (call) {
        report.addCall(stream.locate(line, call));
        isInSyntaxError = true;
      } else if (isInSyntaxError ? SYNTAX_ERROR.test(text) : !report.hasMessage) {
        report.setMessage({ text, line: line.line }, inData);
        isInSyntaxError = false;
      } else if (inData.length > 0) {
        report.setMessage(report.finding.facts.message ?? line, inData);
      }
    };

    return (line) => {
      const { text } = line;
      if (FAILURE_TITLE.test(text)) {
        chain = new PythonChain(stream.report(line, { places: [], role: 'failure' }));
        isCaptured = false;
        isInSyntaxError = false;
        return false;
      }
      if (PART_TITLE.test(text)) {
        chain = undefined;
        isCaptured = false;
      }
      if (CAPTURED_TITLE.test(text)) isCaptured = true;
      if (isCaptured) return true;
      // With `--tb=native`, and for an exception group, the report is Python's own.
      if (TRACEBACK.test(text) && !text.startsWith('E ')) chain = undefined;
      if (!chain) return false;

      const exception = match(text, EXCEPTION_LINE)?.['text'];
      const call = match(text, CALL);
      if (exception !== undefined) {
        readException(chain, line, exception);
      } else if (call) {
        chain.addCall(stream.locate(line, call));
        const name = messageIn(line, call['exception']);
        if (name && !chain.hasMessage) chain.setMessage(name);
      } else if (CHAIN_LINK.test(text)) {
        chain.beginEffect();
      } else {
        // Other tools draw such titles too, and their places must still be found.
        return text.startsWith(' ') || text.startsWith('>');
      }
      return true;
    };
  },
};
