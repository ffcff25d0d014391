import type { Role } from '../finding.js';
import type { Place } from '../problem.js';
import { type ProblemMatcher } from '../matcher.js';
import { statedSeverity } from '../severity.js';
import { type Fields, indentOf, match, messageIn, type SourceLine } from '../source-line.js';
import { Stream } from '../stream.js';

// e.g. T#test_a [a_test.rb:4]:
const PLACE_IN_TEXT =
  /(?<![^\s(['"`<=])(?<path>(?:file:\/\/)?[^\s:()[\]'"`<>=,]+):(?<row>\d+)(?::(?<column>\d+))?(?![\d.]*\w)[\])]?:?/g;
// e.g. render failed: "layouts/home.html:2:8": no such field
const QUOTED_PLACE = /"(?<path>[^":]+):(?<row>\d+):(?<column>\d+)": /g;
// e.g. commit 1a2b3c4d
const GIT_COMMIT = /^[\s*|/\\]*commit [\da-f]{7,}/;
// e.g. * 1a2b3c4 Mend the crash at main.c:12
const GIT_ONE_LINE = /^[\s*|/\\]*[\da-f]{7,40} /;
// e.g.   12 |   open("cart.js:3")
const EXCERPT = /^\s*(?:> *)?\d+ *[|│]/;
// e.g. 2026-12-23 07:03:15,130 INFO
const ROUTINE_LOG = /\b(?:INFO|DEBUG|TRACE|INF|DBG)\b|level=(?:info|debug)/;
// e.g. 2026-12-23 07:03:15,130 WARNING
const WARNING_LOG = /\bWARN(?:ING)?\b/;
// e.g. ERROR:root:
const ERROR_LOG = /^ERROR[: ]/;
// e.g. 2026/12/23 07:03:15
const CLOCK_TIME = /\d\d:\d\d:\d\d/;
// e.g. src/a
const LOOKS_LIKE_A_FILE = /[./]/;
// e.g. T#test_a [
const OPENING_BRACKET = /[([]$/;

/** The last resort: `path:line` anywhere in a line. */
export const mentions: ProblemMatcher = {
  wakesOn: /commit [\da-f]{7}/,
  open: (stream) => {
    /** A commit's message reports no problem. */
    let isInGitLog = false;
    return (line) => {
      const { text } = line;
      isInGitLog ||= GIT_COMMIT.test(text);
      if (isInGitLog || match(text, GIT_ONE_LINE, EXCERPT)) return false;
      // In a chain of wrapped errors, the last is the cause.
      const chain = [...text.matchAll(QUOTED_PLACE)].reverse();
      for (const found of [...chain, ...text.matchAll(PLACE_IN_TEXT)]) {
        const fields: Fields = found.groups ?? {};
        // `db:5432` is a host, even beside a file named db.
        if (fields['column'] === undefined && !LOOKS_LIKE_A_FILE.test(fields['path'] ?? '')) continue;
        const places = stream.locate(line, fields);
        if (places.length === 0) continue;
        report(stream, line, places, text.slice(0, found.index), text.slice(found.index + found[0].length));
        return true;
      }
      return false;
    };
  },
};

function report(stream: Stream, line: SourceLine, places: readonly Place[], before: string, after: string): void {
  if (ROUTINE_LOG.test(before)) return;
  // A place that ends in a colon belongs to the title above it.
  const titleLine = line.text.endsWith(':') ? line.line - 1 : line.line;
  const message =
    messageIn(line, after) ?? messageIn({ ...line, line: titleLine }, before.replace(OPENING_BRACKET, ''));
  const stated = statedSeverity(message?.text ?? '') ?? statedSeverity(before);
  const severity = WARNING_LOG.test(before) ? 'warning' : stated;
  stream.report(line, {
    places,
    message: message ?? (indentOf(line.text) > 0 ? line.heading : undefined),
    severity,
    role: roleAfter(before),
  });
}

function roleAfter(before: string): Role {
  if (CLOCK_TIME.test(before)) return 'echo';
  return ERROR_LOG.test(before) ? 'logged' : 'mention';
}
