import { Finding } from '../finding.js';
import type { Severity } from '../problem.js';
import { type ProblemMatcher } from '../matcher.js';
import { statedSeverity } from '../severity.js';
import { type Fields, indentOf, match, messageIn, type SourceLine } from '../source-line.js';
import { Stream } from '../stream.js';
import { FollowUp } from './follow-up.js';
import { FORMATS_UNDER_A_HEADING, ONE_LINE_FORMATS } from './one-line-formats.js';

// e.g. [ERROR] /project/Main.java:[3,15] cannot find symbol
const LABEL =
  /^\s*(?:\[\w+ ?\]:? *|[ew]: |⨯ |Exception during run: |(?:[Ee]rror|[Ww]arning|ERROR|WARN(?:ING)?|FAIL):? +)?/;
// e.g. app/cart.rb -- 2 warnings:
const AFTER_FILE_NAME = /:$| -- .*/;
// e.g.   src/types.ts:2:3 - 'total' is declared here.
const TSC_RELATED_PLACE = /^ {2}\S+:\d+:\d+(?: - |$)/;
// e.g. 4   const total: number = "3";
const TSC_EXCERPT = /^\d+ /;
// e.g. b.nim(3)                 main
const NIM_CALL = /^(?<path>[^\s:(]+\.nim)\((?<row>\d+)\) +\S+$/;
// e.g. /project/crash.mjs:2
const PLACE_ALONE = /^\S+:\d+$/;
// e.g. 12
const DIGIT = /\d/;

/** Node quotes the line and gives the message between such a place and its stack. */
const STACK_BELOW_PLACE_ALONE = 12;
const STACK_BELOW_COLUMN = 3;

/** Compilers and linters that begin a line with its place, which is most of them. */
export const oneLinePlaces: ProblemMatcher = {
  open: (stream) => {
    let followUp: FollowUp | undefined;
    return (line) => {
      const finding = DIGIT.test(line.text) ? (readNimCall(stream, line) ?? readPlace(stream, line)) : undefined;
      if (!finding) return followUp?.read(line) ?? false;
      followUp = finding === 'no problem' ? undefined : new FollowUp(finding, line);
      return true;
    };
  },
};

function readPlace(stream: Stream, line: SourceLine): Finding | 'no problem' | undefined {
  const label = LABEL.exec(line.text)?.[0] ?? '';
  for (const fields of readings(line, line.text.slice(label.length))) {
    const files = stream.files(fields['path'] ?? '');
    if (files.length === 0) continue;
    if (TSC_RELATED_PLACE.test(line.text) && TSC_EXCERPT.test(line.heading.text)) return 'no problem';
    const message = messageIn(line, fields['message']) ?? (indentOf(line.text) > 0 ? line.heading : undefined);
    const severity = severityOfLevel(fields['level']) ?? statedSeverity(message?.text ?? '') ?? statedSeverity(label);
    const places = stream.locate(line, fields, files);
    return stream.report(line, { places, message, severity }, linesUntilStack(line.text.slice(label.length), fields));
  }
  return undefined;
}

function* readings({ text, heading }: SourceLine, afterLabel: string): Generator<Fields> {
  const underHeading = match(text, ...FORMATS_UNDER_A_HEADING);
  if (underHeading) yield { ...underHeading, path: heading.text.replace(AFTER_FILE_NAME, '') };
  for (const format of ONE_LINE_FORMATS) {
    const fields = match(afterLabel, format);
    if (fields) yield fields;
  }
}

/** Nim lists the outermost call first, and then the message. */
function readNimCall(stream: Stream, line: SourceLine): Finding | undefined {
  const call = match(line.text, NIM_CALL);
  if (!call) return undefined;
  const finding = stream.recent(line, 1) ?? stream.report(line, { places: [] });
  finding.update({ places: [...stream.locate(line, call), ...finding.facts.places] });
  stream.continue(line, finding);
  return finding;
}

/** pylint's codes begin with a letter for their level. */
function severityOfLevel(level: string | undefined): Severity | undefined {
  if (level === undefined) return undefined;
  return level === 'E' || level === 'F' ? 'error' : 'warning';
}

function linesUntilStack(text: string, { column }: Fields): number {
  if (PLACE_ALONE.test(text)) return STACK_BELOW_PLACE_ALONE;
  return column === undefined ? 1 : STACK_BELOW_COLUMN;
}
