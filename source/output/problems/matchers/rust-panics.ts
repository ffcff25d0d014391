import { Finding } from '../finding.js';
import { type ProblemMatcher } from '../matcher.js';
import { match, messageIn } from '../source-line.js';

// e.g. thread 'tests::sums' (30322) panicked at src/lib.rs:20:9:
const PANIC =
  /^thread '[^']*'(?: \(\d+\))? panicked at (?:'(?<message>.*)', )?(?<path>[^\s:]+):(?<row>\d+):(?<column>\d+):?$/;
// e.g.              at ./src/lib.rs:3:13
const FRAME = /^\s+at (?<path>\S+\.rs):(?<row>\d+)(?::(?<column>\d+))?$/;
// e.g. test tests::rejects - should panic ... ok
const EXPECTED_PANIC = /^test (?<name>\S+) - should panic \.\.\./;

const FRAME_WITHIN_LINES = 30;

/** A panic gives its place, then its message, and perhaps a backtrace. */
export const rustPanics: ProblemMatcher = {
  wakesOn: /should panic/,
  open: (stream) => {
    let panic: { finding: Finding; index: number; title: string } | undefined;
    return (line) => {
      const start = match(line.text, PANIC);
      if (start) {
        // With `--nocapture`, the test's name stands above its panic.
        const role =
          EXPECTED_PANIC.test(line.previous.text) && !line.previous.text.endsWith('ok') ? 'logged' : 'failure';
        const facts = { places: stream.locate(line, start), message: messageIn(line, start['message']) };
        panic = { finding: stream.report(line, { ...facts, role }), index: line.index, title: line.text };
        return true;
      }
      if (!panic || line.index - panic.index > FRAME_WITHIN_LINES) return false;
      const { finding, title } = panic;
      const frame = match(line.text, FRAME);
      const passedTest = line.text.endsWith('ok') ? match(line.text, EXPECTED_PANIC)?.['name'] : undefined;
      if (frame) {
        finding.addPlaces(stream.locate(line, frame));
        panic.index = line.index;
      } else if (passedTest !== undefined && title.includes(`'${passedTest}'`)) {
        finding.update({ places: [] });
      } else if (line.index === panic.index + 1 && !finding.facts.message) {
        finding.update({ message: line });
      } else {
        return false;
      }
      return true;
    };
  },
};
