import { dirname } from 'node:path';
import { detach, Finding } from '../finding.js';
import { type ProblemMatcher } from '../matcher.js';
import { type Fields, match, type Message, messageIn, type SourceLine } from '../source-line.js';
import { Stream } from '../stream.js';

// e.g. === RUN   TestTotal
const TEST_GOES_ON = /^=== (?:RUN|CONT|NAME) +(?<name>\S+)/;
// e.g. --- FAIL: TestTotal (0.00s)
const TEST_ENDS = /^\s*--- (?<result>PASS|SKIP|FAIL): (?<name>\S+)/;
// e.g.     cart_test.go:8: got 2, want 3
const TEST_LOG = /^\s+(?<path>[\w.-]+\.go):(?<row>\d+):(?<message>.*)$/;
// e.g. cart.go:12: opening the database
const PROGRAM_LOG = /^(?<path>[\w.-]+\.go):(?<row>\d+): (?<message>.*)$/;
// e.g.         Error:      Not equal:
const TESTIFY_FIELD = /^\s+(?<field>Error Trace|Error):(?<message>.*)$/;
// e.g. got 2, want 3
const SOUNDS_LIKE_FAILURE =
  /\b(?:want|expect|should|must|mismatch|unexpected|not\b|no\b|fail|error|wrong|invalid|missing)/i;
// e.g. starting the server
const SOUNDS_LIKE_LOG = /^(?:[a-z]+ing|start(?:ed)?|set ?up|step|done|begin|clean ?up|seed|created|connected)\b/i;
// e.g. FAIL    example.com/shop/cart   0.037s
const PACKAGE_RESULT = /^(?:FAIL|ok)(?: *\t| {4,})(?<name>\S+)/;
// e.g. panic: assignment to entry in nil map
const PANIC = /^(?:panic: |fatal error: (?!.*: No such)|WARNING: DATA RACE)/;
// e.g.         /project/cart/cart.go:4 +0x45
const FRAME = /^\s+(?<path>\S.*\.(?:go|s)):(?<row>\d+)(?: \+0x\w+| fp=.*)?$/;

const FRAME_WITHIN_LINES = 8;

/** A line that a test has printed. Go prints `t.Log` and `t.Error` alike. */
interface Logged {
  readonly finding: Finding;
  readonly fields: Fields;
  readonly line: Message;
}

/** `go test`, and panics. */
export const go: ProblemMatcher = {
  wakesOn: /(?:FAIL|ok)(?: *\t| {4})|--- (?:PASS|SKIP|FAIL): |panic: /,
  open: (stream) => {
    /** By test, until their package is named. */
    const logs = new Map<string, Logged[]>();
    const passed = new Set<string>();
    let test = '';
    let panic: { message: Message; finding?: Finding; index: number } | undefined;

    /** Something else explains this test's failure, so its lines are logs unless they sound like a failure. */
    const demoteLogs = (name: string): void => {
      for (const { finding } of logs.get(name) ?? []) demote(finding);
    };

    const readLog = (line: SourceLine, fields: Fields): void => {
      if (passed.has(test)) return;
      const earlier = logs.get(test) ?? [];
      const message = messageIn(line, fields['message']);
      const finding = stream.report(line, {
        places: stream.locate(line, fields),
        message,
        severity: 'unstated',
        role: 'failure',
      });
      // Each line of a failed test is a failure, unless it tells what the test is doing and is not its only one.
      const previous = earlier.at(-1)?.finding;
      if (previous && isNarration(previous)) demote(previous);
      if (previous?.facts.role === 'failure' && isNarration(finding)) demote(finding);
      earlier.push({ finding, fields, line });
      logs.set(test, earlier);
    };

    const endTest = (name: string, hasFailed: boolean): void => {
      test = name;
      if (hasFailed) {
        demoteLogs(name.slice(0, Math.max(0, name.lastIndexOf('/'))));
        return;
      }
      passed.add(name);
      for (const { finding } of logs.get(name) ?? []) finding.update({ places: [] });
      logs.delete(name);
    };

    const endPackage = (name: string): void => {
      for (const { finding, fields, line } of [...logs.values()].flat()) {
        const files = filesInPackage(stream.resolver.endingIn(fields['path'] ?? ''), name);
        if (files.length > 0) finding.update({ places: stream.locate(line, fields, files) });
      }
      logs.clear();
      passed.clear();
    };

    const readPanic = (line: SourceLine): boolean => {
      if (PANIC.test(line.text)) {
        demoteLogs(test);
        panic = { message: line, index: line.index };
      }
      const frame = match(line.text, FRAME);
      if (!frame || !panic || line.index - panic.index > FRAME_WITHIN_LINES) return false;
      panic.index = line.index;
      panic.finding ??= stream.report(line, { places: [], message: panic.message, severity: 'error', role: 'failure' });
      panic.finding.addPlaces(stream.locate(line, frame));
      return true;
    };

    return (line) => {
      const { text } = line;
      const started = match(text, TEST_GOES_ON);
      const ended = match(text, TEST_ENDS);
      const logged = match(text, TEST_LOG);
      const result = match(text, PACKAGE_RESULT);
      const testify = logs.has(test) ? match(text, TESTIFY_FIELD) : undefined;
      if (started) {
        test = detach(started['name'] ?? '');
        passed.delete(test);
      } else if (ended) endTest(detach(ended['name'] ?? ''), ended['result'] === 'FAIL');
      else if (logged) readLog(line, logged);
      else if (result) endPackage(result['name'] ?? '');
      else if (testify?.['field'] === 'Error')
        stream.latest?.finding.update({ message: messageIn(line, testify['message']) });
      else return testify !== undefined || readProgramLog(stream, line) || readPanic(line);
      return true;
    };
  },
};

function isNarration({ facts }: Finding): boolean {
  return SOUNDS_LIKE_LOG.test(facts.message?.text ?? '');
}

function demote(finding: Finding): void {
  const { role, message } = finding.facts;
  if (role && !SOUNDS_LIKE_FAILURE.test(message?.text ?? '')) finding.update({ severity: 'warning', role: undefined });
}

/** A compiler's message has a column, and that of the `log` package has none. */
function readProgramLog(stream: Stream, line: SourceLine): boolean {
  return stream.reportMatch(line, match(line.text, PROGRAM_LOG), 'logged');
}

/** Go gives only a file's name. These are the files whose folder has most in common with the end of the package's name. */
function filesInPackage(candidates: readonly string[], packageName: string): string[] {
  const words = packageName.split('/').reverse();
  const likeness = (path: string): number => {
    const folders = dirname(path).split('/').reverse();
    const firstDifference = words.findIndex((word, index) => word !== folders[index]);
    return firstDifference < 0 ? words.length : firstDifference;
  };
  const best = Math.max(0, ...candidates.map(likeness));
  return best === 0 ? [] : candidates.filter((path) => likeness(path) === best);
}
