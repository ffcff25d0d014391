import { Finding } from '../finding.js';
import { type ProblemMatcher } from '../matcher.js';
import { indentOf, match, type SourceLine } from '../source-line.js';
import { findDataPlace } from './data-files.js';
import { CHAIN_LINK, PythonChain } from './python-chain.js';

// e.g.     | Traceback (most recent call last):
const GROUP_GUTTER = /^ +[|+](?: |$)/;
// e.g.   +-+---------------- 1 ----------------
const GROUP_MEMBER = /^ +\+[-+]+ (?<number>\d+) -+$/;
// e.g. Traceback (most recent call last):
export const TRACEBACK = /Traceback \(most recent call last\):$/;
// e.g.   File "/project/app.py", line 4, in <module>
export const PYTHON_CALL = /^\s*File "(?<path>[^"]+)", line (?<row>\d+)(?!\d|-|, characters)/;
// e.g. ERROR: test_index (shop.tests.T.test_index)
const FAILED_TEST = /^(?:ERROR|FAIL): \w+ \(|^_+ .* _+$/;
// e.g. subprocess.CalledProcessError: Command 'make' returned non-zero exit status 2.
const CHILD_FAILED = /^subprocess\.CalledProcessError/;

const HEADER_WITHIN_LINES = 4;

/** Python's tracebacks, with their chains and exception groups. */
export const python: ProblemMatcher = {
  open: (stream) => {
    let chain: PythonChain | undefined;
    /** Of the traceback that is being read. The first line that is indented less is its exception. */
    let callIndent: number | undefined;
    let continuesChain = false;
    let failedTestAt = -Infinity;
    /** The last traceback that no test runner has introduced. */
    let earlier: Finding | undefined;

    const begin = (line: SourceLine): PythonChain => {
      const role = line.index - failedTestAt <= HEADER_WITHIN_LINES ? 'failure' : 'logged';
      return new PythonChain(stream.report(line, { places: [], role }));
    };

    const end = (ended: PythonChain, line: SourceLine, text: string): void => {
      ended.setMessage({ text, line: line.line }, findDataPlace(stream, line));
      stream.continue(line, ended.finding);
      if (ended.finding === earlier || ended.finding.facts.role !== 'logged') return;
      // The program went on after the earlier one, so it had handled that.
      if (!CHILD_FAILED.test(text)) earlier?.update({ severity: 'warning' });
      earlier = ended.finding;
    };

    return (line) => {
      const text = line.text.replace(GROUP_GUTTER, '');
      const call = match(text, PYTHON_CALL);
      if (call) {
        if (!chain || (callIndent === undefined && !continuesChain)) chain = begin(line);
        continuesChain = false;
        callIndent = indentOf(text);
        chain.addCall(stream.locate(line, call));
        return true;
      }
      if (chain && callIndent !== undefined) {
        if (text === '' || indentOf(text) >= Math.max(1, callIndent)) return true;
        callIndent = undefined;
        end(chain, line, text);
        return true;
      }
      const member = match(line.text, GROUP_MEMBER);
      if (chain && (member || CHAIN_LINK.test(text.trimStart()))) {
        if (member?.['number'] === '1') chain.beginCause();
        else chain.beginEffect();
        continuesChain = true;
        return true;
      }
      if (FAILED_TEST.test(text)) {
        failedTestAt = line.index;
        continuesChain = false;
      }
      return TRACEBACK.test(text);
    };
  },
};
