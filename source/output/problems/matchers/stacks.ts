import { Finding } from '../finding.js';
import type { Place } from '../problem.js';
import { type ProblemMatcher } from '../matcher.js';
import { type Fields, indentOf, match, type Message, messageIn, type SourceLine } from '../source-line.js';
import { Stream } from '../stream.js';
import { matchFrame } from './stack-frames.js';

// e.g. TypeError: Cannot read properties of undefined
const ERROR_MESSAGE =
  /^\s*(?:[✘⨯] |Exception in |Uncaught |[\w.$]*(?:Error|Exception|Warning)(?:$|[: ])|error\b|(?<=\s)warning: |\S+ \[ERROR\]|\*\* \(|thread \d+ panic: )/;
// e.g. Caused by: java.lang.IndexOutOfBoundsException: Index 0
const CAUSED_BY = /^\s*(?:Caused by:|\[cause\]:?) (?<message>\S.*)$/;
// e.g.     Cause:
const JEST_CAUSE = /^\s+Cause:$/;
// e.g.   ● cart › adds up
const JEST_TITLE = /^\s*● (?<name>.*)$/;
// e.g.   1) cart adds up:
const LISTED_TEST = /^\s*(?:\d+\)|✖|not ok) /;
// e.g.  FAIL  cart.test.js > adds up
const FAILED_TEST = /^\s*FAIL |^Exception in thread |<<< (?:FAILURE|ERROR)!$| FAILED$/;
// e.g.      Failure/Error: expect(1).to eq 2
const RSPEC_SOURCE = /^\s+Failure\/Error:/;
// e.g.      NoMethodError:
const CLASS_ALONE = /^\s*(?<name>[\w:]*(?:Error|Exception)):$/;
// e.g. CallStack (from HasCallStack):
const BELOW_THE_MESSAGE = /^CallStack \(from |^HasCallStack backtrace:|(?:^|\.\.\.)FAIL \(\w+\)$/;
// e.g. Node.js v22.3.0
const NODE_HAS_CRASHED = /^Node\.js v\d/;
// e.g.     ... 12 more
const INSIDE_A_STACK = /^\s*(?:at |\.\.\. \d|\d+: |#\d|(?:> *)?(?:\d+ *)?\||❯ |Suppressed: |[sS]tack ?trace)/;

const MESSAGE_WITHIN_LINES = 200;
const CAUSE_WITHIN_LINES = 25;
/** The place, its source and a caret. */
const LINES_OF_QUOTING_FRAME = 3;

/** What stands above a stack. */
interface Introduction {
  readonly message: Message;
  readonly index: number;
  /** `listed` is a test's name that may also stand in a list of all tests, above what a later one logs. */
  readonly title?: 'failed' | 'listed';
  /** Set while a test's name or an error's class still waits for the words below it. */
  readonly lead?: string;
}

/** Stacks that list the innermost call first: JavaScript, Java, Ruby and most others. */
export const stacks: ProblemMatcher = {
  wakesOn: /Caused by: |Node\.js v|● /,
  open: (stream) => {
    const matcher = new StackMatcher(stream);
    return (line) => matcher.read(line);
  },
};

class StackMatcher {
  readonly #stream: Stream;
  #introduction: Introduction | undefined;
  /** The finding of the last stack. */
  #finding: Finding | undefined;
  /** A cause's frames go in front of those of its effect. This many are there already. */
  #causeFrames: number | undefined;

  constructor(stream: Stream) {
    this.#stream = stream;
  }

  read(line: SourceLine): boolean {
    const frame = matchFrame(line.text);
    if (frame) {
      this.#readFrame(line, frame);
      return true;
    }
    const { latest } = this.#stream;
    const causeText = JEST_CAUSE.test(line.previous.text) ? line.text : match(line.text, CAUSED_BY)?.['message'];
    const cause = messageIn(line, causeText);
    const effect = this.#stream.recent(line, CAUSE_WITHIN_LINES);
    if (cause && effect && effect === this.#finding) {
      effect.update({ message: cause, severity: 'error' });
      this.#causeFrames = 0;
      this.#stream.continue(line, effect, CAUSE_WITHIN_LINES);
      return true;
    }
    if (latest?.index === line.index - 1 && latest.stackWithin > 0 && INSIDE_A_STACK.test(line.text)) {
      this.#stream.continue(line, latest.finding, latest.stackWithin);
    } else if (NODE_HAS_CRASHED.test(line.text)) {
      if (effect?.facts.role === 'logged') effect.update({ role: 'failure' });
    } else {
      this.#introduction = introduce(line, this.#introduction);
    }
    return false;
  }

  #readFrame(line: SourceLine, frame: Fields): void {
    const stream = this.#stream;
    const { member, path = '' } = frame;
    const places = stream.locate(
      line,
      frame,
      member === undefined ? undefined : stream.resolver.inJavaPackage(member, path),
    );
    const finding = stream.recent(line, stream.latest?.stackWithin ?? 0) ?? this.#begin(line);
    if (finding !== this.#finding) this.#causeFrames = undefined;
    this.#finding = finding;
    this.#introduction = undefined;
    stream.continue(line, finding, frame['quotesSource'] === undefined ? 1 : LINES_OF_QUOTING_FRAME);
    if (places.length === 0) return;

    // Node names the line above the stack too, and there the stack's column is the exact one.
    const isAboveStack = (place: Place): boolean =>
      finding.facts.role === undefined &&
      place === finding.facts.places[0] &&
      place.path === places[0]?.path &&
      place.row === places[0].row;
    const known = finding.facts.places.filter((place) => !isAboveStack(place));
    const role = finding.facts.role === 'logged' ? 'logged' : 'failure';
    finding.update({ places: known.toSpliced(this.#causeFrames ?? known.length, 0, ...places), role });
    if (this.#causeFrames !== undefined) this.#causeFrames += places.length;
  }

  #begin(line: SourceLine): Finding {
    const isNear = line.index - (this.#introduction?.index ?? -Infinity) <= MESSAGE_WITHIN_LINES;
    const { message = line.heading, title } = (isNear ? this.#introduction : undefined) ?? {};
    return this.#stream.report(line, { places: [], message, role: title ? 'failure' : 'logged' });
  }
}

/** Brings up to date what the next stack would stand under. */
function introduce(line: SourceLine, known: Introduction | undefined): Introduction | undefined {
  const { text, index } = line;
  const testName = match(text, JEST_TITLE)?.['name'];
  if (testName !== undefined) return { message: line, index, title: 'failed', lead: testName };
  if (BELOW_THE_MESSAGE.test(text))
    return { message: messageIn(line.previous, line.previous.text) ?? line, index, title: 'failed' };
  if (RSPEC_SOURCE.test(text)) return { message: line, index, title: 'failed', lead: known?.message.text.trim() };
  if (LISTED_TEST.test(text)) return { message: line, index, title: 'listed' };
  if (FAILED_TEST.test(text)) return { message: line, index, title: 'failed' };
  if (ERROR_MESSAGE.test(text)) {
    const isLoggedByLaterTest = known?.title === 'listed' && indentOf(text) === 0;
    const lead = match(text, CLASS_ALONE)?.['name'];
    return { message: line, index, title: isLoggedByLaterTest ? undefined : known?.title, lead };
  }
  if (known?.lead === undefined || text === '') return known;
  return { message: { text: `${known.lead}: ${text}`, line: known.message.line }, index, title: known.title };
}
