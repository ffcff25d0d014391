import { Finding } from '../finding.js';
import { statedSeverity } from '../severity.js';
import { indentOf, match, messageIn, type SourceLine } from '../source-line.js';

// e.g. error: [GHC-88464]
const LABEL_WITHOUT_WORDS = /^(?:(?:error|warning):(?: \[[^\]]*\])*|Failure)$/i;
// e.g.     • Variable not in scope: total
const TEXT_BELOW_LABEL = /^[\s•*]*(?<message>[^\s•*|].*)$/;
// e.g.       |          ^~~~~~~
const CARET = /^(?<tag>\[\w+\] )?(?<indent>[\s|]*)\^/;
// e.g.     4 |   return missing;
const GUTTER = /^\s*\d+ *\| ?/;
// e.g.       |    ~~~~~~^~~
const CARET_IN_GUTTER = /^ +\| (?<indent>[ ~]*)\^/;
// e.g. SyntaxError: Unexpected token
const MESSAGE_BELOW =
  /^(?:\s*\^[-^]* (?=SC)|(?=\w*(?:Error|Warning)\b|error: )|\s+(?=\w+Error: )|\s+(?=[A-Z]+\d+: ))(?<message>.*)$/;

const WITHIN_LINES = 6;

/** The lines below a place may give its column, by a caret, or its message. */
export class FollowUp {
  readonly #finding: Finding;
  readonly #start: SourceLine;
  #needsMessage: boolean;

  constructor(finding: Finding, start: SourceLine) {
    this.#finding = finding;
    this.#start = start;
    const { message } = finding.facts;
    this.#needsMessage = message?.line !== start.line || message.text === '';
  }

  /** True if the line was the message. */
  read(line: SourceLine): boolean {
    const distance = line.index - this.#start.index;
    if (distance > WITHIN_LINES) return false;
    this.#readCaret(line);
    if (distance === 2) this.#readUnitOfColumn(line);
    const label = this.#finding.facts.message?.text ?? '';
    if (distance === 1 && LABEL_WITHOUT_WORDS.test(label)) {
      const text = match(line.text, TEXT_BELOW_LABEL)?.['message'];
      if (text !== undefined) this.#finding.update({ message: messageIn(line, `${label} ${text}`) });
      return text !== undefined;
    }
    // A place that is marked as an error and has no words, as Next's has, is followed by them.
    const isBelowMark = distance === 1 && this.#start.text.trimStart().startsWith('⨯');
    const words = isBelowMark ? line.text : match(line.text, MESSAGE_BELOW)?.['message'];
    const message = this.#needsMessage ? messageIn(line, words) : undefined;
    if (!message) return false;
    this.#needsMessage = false;
    this.#finding.update({ message, severity: statedSeverity(message.text) ?? this.#finding.facts.severity });
    return true;
  }

  /**
   * From version 11 on, gcc counts cells, so its caret stands in the stated column, or further left where it has cut
   * off the start of a long line. clang counts bytes, and marks such a cut with dots.
   */
  #readUnitOfColumn({ text, previous }: SourceLine): void {
    const { places } = this.#finding.facts;
    const column = places[0]?.column;
    const { indent } = match(text, CARET_IN_GUTTER) ?? {};
    const quoted = previous.text.replace(GUTTER, '');
    if (indent === undefined || column === undefined || indent.length >= column || quoted.trimStart().startsWith('...'))
      return;
    const quotedIndent = indentOf(quoted) + column - 1 - indent.length;
    this.#finding.update({
      places: places.map((place) => (place.line === this.#start.line ? { ...place, quotedIndent } : place)),
    });
  }

  #readCaret({ text, previous }: SourceLine): void {
    const { places } = this.#finding.facts;
    const { tag = '', indent } = match(text, CARET) ?? {};
    if (indent === undefined || places[0]?.column !== undefined) return;
    const gutter = GUTTER.exec(previous.text.slice(tag.length))?.[0].length ?? 0;
    if (indent.length < gutter) return;
    const column = indent.length - gutter + 1;
    this.#finding.update({
      places: places.map((place) => (place.line === this.#start.line ? { ...place, column } : place)),
    });
  }
}
