import { basename } from 'node:path';

/** Programs that run a script, which is then the better name for the process. */
const RUNTIME = /^(?:node|nodejs|bun|deno|python[\d.]*|pypy[\d.]*)$/i;
const OPTIONS_WITH_VALUE = ['-r', '--require', '--import', '--loader', '-W', '-X'];
const SCRIPT_EXTENSION = /\.(?:[cm]?js|py)$/;

export interface CommandLine {
  /** As in `tsc`, for `node /shop/node_modules/.bin/tsc -w`. */
  readonly program: string;
  /** That name and the arguments after it, as in `tsc -w`. */
  readonly text: string;
  /** As in `node`, if it is a script. */
  readonly runtime?: string;
}

/** A process that has given itself a title, as npm does, has it all in one word. */
export function readCommandLine(given: readonly string[]): CommandLine {
  const words = given.length === 1 && !given[0]?.startsWith('/') ? (given[0] ?? '').split(' ') : given;
  const first = basename(words[0] ?? '');
  const runtime = RUNTIME.test(first) ? first : undefined;
  const isScript = (word: string, index: number): boolean =>
    index > 0 && !word.startsWith('-') && !OPTIONS_WITH_VALUE.includes(words[index - 1] ?? '');
  const start = runtime === undefined ? 0 : Math.max(0, words.findIndex(isScript));
  const program = basename(words[start] ?? '').replace(SCRIPT_EXTENSION, '');
  return { program, text: [program, ...words.slice(start + 1)].join(' '), runtime };
}
