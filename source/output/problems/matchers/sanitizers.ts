import { Finding } from '../finding.js';
import { type ProblemMatcher } from '../matcher.js';
import { match, messageIn } from '../source-line.js';

// e.g. ==4021==ERROR: AddressSanitizer: heap-use-after-free on address 0x6020
const REPORT = /^(?:==\d+==)?(?:ERROR|WARNING): (?<message>\w+Sanitizer: .*)$/;
// e.g. Direct leak of 40 byte(s) in 1 object(s) allocated from:
const LEAK = /^(?<message>(?:Direct|Indirect) leak of .*) allocated from:$/;
// e.g.     #0 0x55d3 in total /project/cart.c:5:10
const FRAME = /^\s+#\d+ .* (?<path>[^\s:]+):(?<row>\d+)(?::(?<column>\d+))?(?: \(\S+\))?$/;
// e.g. SUMMARY: AddressSanitizer: heap-use-after-free /project/cart.c:5:10 in total
const SUMMARY = /^SUMMARY: \w+Sanitizer: /;

/** One report has several stacks: the bad access, and where the memory was freed and allocated. They are one problem. */
export const sanitizers: ProblemMatcher = {
  open: (stream) => {
    let report: Finding | undefined;
    return (line) => {
      const start = match(line.text, REPORT, LEAK);
      if (start) {
        const message = messageIn(line, start['message']);
        report = stream.report(line, { places: [], message, severity: 'error', role: 'failure' });
        return true;
      }
      if (SUMMARY.test(line.text)) {
        report = undefined;
        return true;
      }
      const frame = report && match(line.text, FRAME);
      if (frame) report?.addPlaces(stream.locate(line, frame));
      return frame !== undefined;
    };
  },
};
