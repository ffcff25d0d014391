// Which lines a tool has printed for a problem. One rule serves all tools: it takes the lines that the matcher has
// named, the title above them, and the excerpt, the notes and the indented explanation below.

import { TRACEBACK } from './matchers/python.js';
import type { Problem } from './problem.js';
import { indentOf } from './source-line.js';
import { inEnglish } from './translations.js';

/** No part of a problem is looked for further than this from its message. */
const REACH = 400;

// e.g. 12 |     let total = 0;
const GUTTER = /^\s*(?:> *)?(?:\d+ *)?[|│╭╰┌·]/;
// e.g.             ^~~~~~
const CARET = /^\s*[\^~][\s^~]*$/;
// e.g. a.c:3:5: note: declared here
const NOTE = /^(?:\S+: )?(?:note|help|hint)\b|^ *= |^\.\.\.|^E /;
// e.g.   CC      util.o
const PROGRESS = /^ +(?:[A-Z]{2,8}(?: \[M\])? {2,}\S+$|(?:Compiling|Checking|Building|Finished|Running) )/;
// e.g. ________ test_total ________
const TITLE = /^(?:_{3,} \S|-{4} \S+ stdout |\s*(?:FAIL {2}|--- FAIL|● |Traceback \(|not ok ))/;
// e.g. a.c: In function 'main':
const CONTEXT = /^(?:\S+\.\w+: \D.*[:：]|(?:In file included| +) from \S+[:,]|\S+: {3}required from .*)$/;

/** A line of the problem's own program, without a runner's prefix. */
interface OwnLine {
  readonly line: number;
  readonly text: string;
}

/** The first and the last of the lines that a problem names. */
export function spanOf({ messageLine, places }: Problem): { first: number; last: number } {
  const near = places.map(({ line }) => line).filter((line) => Math.abs(line - messageLine) <= REACH);
  return { first: Math.min(messageLine, ...near), last: Math.max(messageLine, ...near) };
}

/** `neighbours` are the problems before and after it in the output, whose lines are not its own. */
export function linesOfProblem(
  problem: Problem,
  textOf: (line: number) => string | undefined,
  neighbours: readonly Problem[],
): number[] {
  const { first, last } = spanOf(problem);
  const others = neighbours.filter(({ prefix }) => prefix === problem.prefix).map(spanOf);
  const start = Math.max(first - REACH, ...others.filter((other) => other.last < first).map((other) => other.last + 1));
  const end = Math.min(last + REACH, ...others.filter((other) => other.first > last).map((other) => other.first));
  const between = (from: number, to: number): OwnLine[] => ownLines(textOf, problem.prefix ?? '', from, to);
  const core = between(first, last + 1);
  const above = partAbove(between(start, first), core[0]?.text ?? '');
  const following = between(last + 1, end);
  const below = endsInTraceback(core)
    ? following.slice(0, following.findIndex(isUnindented) + 1)
    : partBelow(following, Math.min(...core.filter(hasText).map(({ text }) => indentOf(text))));
  return [...new Set([...above, ...core, { line: last }, ...below].map(({ line }) => line))];
}

function ownLines(textOf: (line: number) => string | undefined, prefix: string, from: number, to: number): OwnLine[] {
  const lines: OwnLine[] = [];
  for (let line = Math.max(0, from); line < to; line++) {
    const text = textOf(line);
    if (text?.startsWith(prefix.trimEnd())) lines.push({ line, text: inEnglish(text.slice(prefix.length).trimEnd()) });
  }
  return lines;
}

function partAbove(lines: readonly OwnLine[], firstText: string): readonly OwnLine[] {
  if (TITLE.test(firstText)) return [];
  const title = lines.findLastIndex(({ text }) => TITLE.test(text));
  // A title far above, with other output in between, is that of a failure which has named no place.
  const isOwnTitle = title >= 0 && lines.slice(title + 1).every(({ text }) => mayFollowTitle(text));
  return lines.slice(isOwnTitle ? title : lines.findLastIndex(({ text }) => !CONTEXT.test(text)) + 1);
}

/** pytest puts the test's arguments and its source there, with `>` in front of the line that has failed. */
function mayFollowTitle(text: string): boolean {
  return text === '' || indentOf(text) > 0 || text.startsWith('>') || text.includes(' = ') || NOTE.test(text);
}

function partBelow(lines: readonly OwnLine[], indent: number): readonly OwnLine[] {
  const textAt = (index: number): string => lines[index]?.text ?? '';
  // clang and tsc quote the source as it is, and only the line under it tells that.
  const isExcerpt = (index: number): boolean =>
    GUTTER.test(textAt(index)) || CARET.test(textAt(index)) || (textAt(index) !== '' && CARET.test(textAt(index + 1)));
  const belongs = ({ text }: OwnLine, index: number): boolean => {
    if (text === '') return isExcerpt(index + 1) || (indentOf(textAt(index + 1)) > indent && isExcerpt(index + 2));
    return isExcerpt(index) || NOTE.test(text) || (indentOf(text) > indent && !PROGRESS.test(text));
  };
  const end = lines.findIndex((line, index) => !belongs(line, index));
  return end < 0 ? lines : lines.slice(0, end);
}

/** The message of a chain is that of its cause, and the exception that it has led to comes after the last call. */
function endsInTraceback(lines: readonly OwnLine[]): boolean {
  return TRACEBACK.test(lines.findLast(isUnindented)?.text ?? '');
}

function isUnindented({ text }: OwnLine): boolean {
  return text !== '' && indentOf(text) === 0;
}

function hasText({ text }: OwnLine): boolean {
  return text !== '';
}
