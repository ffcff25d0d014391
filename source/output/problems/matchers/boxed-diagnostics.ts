import type { Facts } from '../finding.js';
import { type ProblemMatcher } from '../matcher.js';
import { statedSeverity } from '../severity.js';
import { indentOf, match, messageIn } from '../source-line.js';

// e.g.   --> src/main.rs:4:12
const ARROW = /^\s*(?:-->|┌─) (?<path>[^\s:][^:]*):(?<row>\d+):(?<column>\d+)$/;
// e.g.    ╭─[src/sum.ts:2:3]
const BOX = /^[\s│]*(?:╭─+|,-+)\[ ?(?<path>[^\s:][^:]*):(?<row>\d+):(?<column>\d+) ?\]$/;
// e.g.   ⚠ eslint(no-debugger): `debugger` statement is not allowed
const MARKED_MESSAGE = /^ [ │├╰─▶]*(?:× +)*(?<mark>[×x⚠!☞]) (?<message>[^\s×].*)$/;
// e.g. note: function defined here
const NOTE = /^(?:note|help)\b/;
// e.g.   ::: src/lib.rs:3:1
const OTHER_FILE = /^\s*::: \S/;
// e.g.   while including `chapter.typ` at main.typ:2:1
const TYPST_TRACE = /^\s+while \w+ .* at (?<path>[^\s:]+):(?<row>\d+):(?<column>\d+)$/;

const MARK_WITHIN_LINES = 6;

/** A message, and under it the place and a drawing of the source: rustc, ruff, Typst, oxlint, swc and rolldown. */
export const boxedDiagnostics: ProblemMatcher = {
  open: (stream) => {
    let marked: { facts: Omit<Facts, 'places'>; index: number } | undefined;
    return (line) => {
      const { text, heading, previous } = line;
      const { mark, message } = match(text, MARKED_MESSAGE) ?? {};
      if (mark !== undefined) {
        const severity = '×x'.includes(mark) ? 'error' : 'warning';
        marked = { facts: { message: messageIn(line, message), severity }, index: line.index };
        return false;
      }
      const arrow = match(text, ARROW);
      if (arrow) {
        const title = indentOf(previous.text) === 0 || !statedSeverity(previous.text) ? heading : previous;
        if (!NOTE.test(title.text)) stream.report(line, { places: stream.locate(line, arrow), message: title });
        return true;
      }
      const box = match(text, BOX);
      if (box) {
        const facts = marked && line.index - marked.index <= MARK_WITHIN_LINES ? marked.facts : { message: previous };
        stream.report(line, { ...facts, places: stream.locate(line, box) });
        marked = undefined;
        return true;
      }
      const trace = match(text, TYPST_TRACE);
      if (trace) stream.latest?.finding.addPlaces(stream.locate(line, trace));
      return trace !== undefined || OTHER_FILE.test(text);
    };
  },
};
