import { Finding } from '../finding.js';
import type { Place } from '../problem.js';
import { type ProblemMatcher, type ReadLine } from '../matcher.js';
import { statedSeverity } from '../severity.js';
import { match, type Message, messageIn, type SourceLine } from '../source-line.js';
import { Stream } from '../stream.js';

// e.g. Expected newline after a statement (at line 3, column 14)
const POSITION = /\bline (?<row>\d+)(?:,? col(?:umn)? (?<column>\d+))?/;
// e.g. YAMLException: bad indentation in "site.yml" (3:5)
const BRACKETED_POSITION = /" \((?<row>\d+):(?<column>\d+)\)/;
// e.g. SyntaxError: /project/rates.json: Unexpected token } in JSON at position 15
const JSON_ERROR = /^\s*SyntaxError: (?<path>[^\s:]+\.json): /;
// e.g. /project/pyproject.toml
const DATA_FILE = /\.(?:toml|ya?ml|json[c5]?|html?|j2|jinja2?|xml|ini|cfg|md|markdown|liquid)$/;
// e.g. in "mkdocs.yml", line 3
const WORD_SEPARATOR = /[\s"'`,:()[\]]+/;
// e.g.   in "/project/mkdocs.yml", line 3, column 9
const YAML_MARK = /^(?:E)?\s+in "[^"]+", line \d/;
// e.g.   scss/main.scss 2:13  root stylesheet
const SASS_FRAME = /^\s+(?<path>\S+\.(?:s[ac]ss|css)) (?<row>\d+):(?<column>\d+) {2,}\S/;
// e.g. Error: Undefined variable.
const SASS_MESSAGE = /(?:Error|Warning|WARNING)(?: \[[\w-]+\])?: |\[sass\] /;
// e.g. CMake Error at CMakeLists.txt:8 (target_link_librarie):
const CMAKE_TITLE =
  /^CMake (?<level>Error|(?:Deprecation )?Warning)(?: \(dev\))? (?:at|in) (?<path>[^:]+)(?::(?<row>\d+)(?: \(\w+\))?)?:$/;
// e.g.   CMakeLists.txt:4 (find_package)
const CMAKE_CALL = /^ {2}(?<path>[^\s:][^:]*):(?<row>\d+) \(\w+\)$/;

const SAME_ERROR_WITHIN_LINES = 3;
/** A parser may quote the file between its message and its stack. */
const STACK_WITHIN_LINES = 12;

/** Errors in configuration, templates and style sheets. The place is in that file, not in the parser that read it. */
export const dataFiles: ProblemMatcher = {
  wakesOn: /\.json: /,
  open: (stream) => {
    const matchers = [parserMatcher(stream), sassMatcher(stream), cmakeMatcher(stream)];
    return (line) => matchers.some((read) => read(line));
  },
};

/** The place in a message that gives a line's number in words, and names a data file there or on the line before. */
export function findDataPlace(stream: Stream, line: SourceLine): Place[] {
  const position = match(line.text, POSITION, BRACKETED_POSITION);
  if (!position) {
    const file = match(line.text, JSON_ERROR);
    return file ? stream.locate(line, file) : [];
  }
  const namesIn = ({ text }: Message): string[] => text.split(WORD_SEPARATOR).filter((word) => DATA_FILE.test(word));
  const names = [...namesIn(line), ...(position['column'] === undefined ? [] : namesIn(line.previous))];
  return names.map((path) => stream.locate(line, { ...position, path })).find((places) => places.length > 0) ?? [];
}

function parserMatcher(stream: Stream): ReadLine {
  return (line) => {
    const places = findDataPlace(stream, line);
    if (places.length === 0) return false;
    const isMark = YAML_MARK.test(line.text);
    // PyYAML may mark two places under one exception, and the later is where it went wrong.
    const exception = isMark ? stream.recent(line, SAME_ERROR_WITHIN_LINES) : undefined;
    const message = isMark ? line.previous : line;
    const severity = statedSeverity(message.text) ?? exception?.problem?.severity;
    exception?.update({ places: [...places, ...exception.facts.places], message, severity });
    stream.continue(line, exception ?? stream.report(line, { places, message }), STACK_WITHIN_LINES);
    return true;
  };
}

function sassMatcher(stream: Stream): ReadLine {
  let message: Message | undefined;
  return (line) => {
    const frame = match(line.text, SASS_FRAME);
    if (!frame) {
      if (SASS_MESSAGE.test(line.text)) message = line;
      return false;
    }
    const severity = message?.text.toLowerCase().includes('warning') ? 'warning' : 'error';
    const finding =
      stream.recent(line, 1) ?? stream.report(line, { places: [], message: message ?? line.heading, severity });
    finding.addPlaces(stream.locate(line, frame));
    stream.continue(line, finding);
    message = undefined;
    return true;
  };
}

function cmakeMatcher(stream: Stream): ReadLine {
  let finding: Finding | undefined;
  return (line) => {
    const title = match(line.text, CMAKE_TITLE);
    if (title) {
      finding = stream.report(line, {
        places: stream.locate(line, title),
        severity: title['level'] === 'Error' ? 'error' : 'warning',
      });
      return true;
    }
    const call = finding && match(line.text, CMAKE_CALL);
    if (call) finding?.addPlaces(stream.locate(line, call));
    else if (finding && !finding.facts.message) finding.update({ message: messageIn(line, line.text) });
    else return false;
    return true;
  };
}
