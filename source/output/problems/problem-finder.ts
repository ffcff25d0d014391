import { lazy } from '../../support/lazy.js';
import type { Task } from '../../support/slices.js';
import { Output } from '../output.js';
import { Findings } from './findings.js';
import { LineCursor, type Lines } from './line-cursor.js';
import { PathResolver } from './path-resolver.js';
import type { Problem } from './problem.js';
import { MATCHERS } from './matchers/index.js';
import type { Message } from './source-line.js';
import { StreamMatcher } from './stream-matcher.js';
import { Stream } from './stream.js';

/** No message is worth more, and it bounds what a pattern can cost. */
const LONGEST_LINE = 1000;
/** The matchers see this many lines before and after anything that looks like a place. */
const CONTEXT_LINES = 40;
const LINES_PER_SLICE = 64;

/** As in `a.c:1`, `a.ts(1,2)` and `line 1`. A clock time such as `06:12:30` is not. */
const MAY_NAME_A_PLACE =
  /[:([ \t]\d(?:(?<=(?:[a-zA-Z_+]|[a-zA-SU-Z]\d{1,2})(?::[([ ]?| ?\()\d|: \(\d|[ (:][lL]ine:? \d|\w\t\d|\.[a-z]{1,9} {1,99}\d)|(?<=^ {1,9}\[\d)\d*[\],]|(?<= \d)\d*:\d+(?:-\d|:? +[a-z✖⚠×]))/m;
const MAY_STATE_AN_ERROR = /error|fatal|panic|exception/i;

const wakesMatchers = lazy((): RegExp => {
  const sources = MATCHERS.flatMap(({ wakesOn }) => wakesOn?.source ?? []);
  return new RegExp(sources.join('|'), 'm');
});

/** How far an output has been read. */
interface Progress {
  readonly cursor: LineCursor;
  readonly resolver: PathResolver;
  scan?: Scan;
}

/** Finds the problems in a job's outputs. Each line is read once, however often a growing output is scanned. */
export class ProblemFinder {
  readonly #progress = new WeakMap<Output, Progress>();
  readonly #newResolver: () => PathResolver;

  constructor(cwd: string, watchedFiles?: () => Iterable<string>) {
    this.#newResolver = () => new PathResolver(cwd, watchedFiles);
  }

  /** It gives the same array again if nothing has changed. */
  *scan(output: Output): Task<Problem[]> {
    const progress = this.#progress.get(output) ?? { cursor: new LineCursor(output), resolver: this.#newResolver() };
    this.#progress.set(output, progress);
    for (;;) {
      if (progress.cursor.rewindIfRedrawn()) progress.scan = undefined;
      progress.scan ??= new Scan(progress.resolver);
      const lines = progress.cursor.next();
      if (!lines) return progress.scan.findings.problems;
      yield* progress.scan.read(lines);
      yield;
    }
  }

  /** The next scan of this output begins at its top. */
  forget(output: Output): void {
    this.#progress.delete(output);
  }
}

/** One pass over an output. Most of a flood names no place, and is skipped without being cut into lines. */
class Scan {
  readonly findings = new Findings();
  readonly #matcher: StreamMatcher;
  /** The lines that were skipped last. A message may stand there, above a place that is still to come. */
  #skipped: Message[] = [];
  #awakeUntil = 0;

  constructor(resolver: PathResolver) {
    this.#matcher = new StreamMatcher(new Stream(resolver, this.findings), this.findings);
  }

  *read(lines: Lines): Task {
    if (this.#mayMatter(lines.text)) this.#awakeUntil = lines.end + CONTEXT_LINES;
    if (lines.first >= this.#awakeUntil) {
      this.#skipped = [...this.#skipped, ...lastLines(lines, CONTEXT_LINES)].slice(-CONTEXT_LINES);
      return;
    }
    const due = [...this.#skipped, ...lastLines(lines, Infinity)];
    this.#skipped = [];
    for (const [index, { text, line }] of due.entries()) {
      this.#matcher.read(text.slice(0, LONGEST_LINE).trimEnd(), line);
      if (index % LINES_PER_SLICE === LINES_PER_SLICE - 1) yield;
    }
  }

  #mayMatter(text: string): boolean {
    if (this.findings.isFull) return MAY_STATE_AN_ERROR.test(text);
    return MAY_NAME_A_PLACE.test(text) || wakesMatchers().test(text);
  }
}

function lastLines({ text, first, end }: Lines, most: number): Message[] {
  const lines: Message[] = [];
  let stop = text.length;
  for (let line = end - 1; line >= first && lines.length < most; line--) {
    const start = stop === 0 ? 0 : text.lastIndexOf('\n', stop - 1) + 1;
    lines.push({ text: text.slice(start, stop), line });
    stop = start - 1;
  }
  return lines.reverse();
}
