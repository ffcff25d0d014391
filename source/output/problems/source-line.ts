const HAS_WORD = /[\p{L}\d]/u;

/** A piece of text, and the number of the output's line that it stands in. */
export interface Message {
  readonly text: string;
  readonly line: number;
}

/** One line of a stream, without a runner's prefix. */
export interface SourceLine extends Message {
  /** Counts the lines of this stream alone. Use it to tell how far apart two lines are. */
  readonly index: number;
  /** The last line before it that was not blank. */
  readonly previous: Message;
  /** The last line before it that was not indented, such as ESLint's file name or rustc's message. */
  readonly heading: Message;
}

/** The named groups that a pattern may have. `offset` is a column that is counted from 0. */
export type Fields = Partial<Record<string, string>>;

/** The named groups of the first pattern that matches. */
export function match(text: string, ...patterns: readonly RegExp[]): Fields | undefined {
  for (const pattern of patterns) {
    const found = pattern.exec(text);
    if (found) return found.groups ?? {};
  }
  return undefined;
}

export function indentOf(text: string): number {
  return text.length - text.trimStart().length;
}

/** A message made of a part of a line. Without any words it is no message. */
export function messageIn({ line }: Message, text: string | undefined): Message | undefined {
  return text !== undefined && HAS_WORD.test(text) ? { text, line } : undefined;
}
