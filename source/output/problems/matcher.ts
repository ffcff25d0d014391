import type { SourceLine } from './source-line.js';
import { Stream } from './stream.js';

/** Reads one line. It returns true if the line is its own, and then no later matcher sees it. */
export type ReadLine = (line: SourceLine) => boolean;

/** Knows one tool, or one family of formats. */
export interface ProblemMatcher {
  /** Output is skipped until something in it looks like a place. This matches what else the matcher must not miss. */
  readonly wakesOn?: RegExp;
  /** Begins to read a stream. What the matcher remembers between lines lives in the closure. */
  open(stream: Stream): ReadLine;
}
