import { basename } from 'node:path';

/** Programs that run a script, which is then the better name for the process. */
const RUNTIME = /^(?:node|nodejs|bun|deno|python[\d.]*|pypy[\d.]*)$/i;
const OPTIONS_WITH_VALUE = [
  '-r',
  '--require',
  '--import',
  '--loader',
  '--env-file',
  '--env-file-if-exists',
  '--watch-path',
  '-W',
  '-X',
];
const SCRIPT_EXTENSION = /\.(?:[cm]?js|py)$/;
/** pnpm starts a package's file by its own path, as in `node_modules/concurrently/dist/bin/index.js`. */
const ENTRY_OF_PACKAGE = /.*\/node_modules\/(?:@[^/]+\/)?([^/]+)\/(?:.*\/)?(?:index|cli|main|bin)\.[cm]?js$/;

export interface CommandLine {
  readonly words: readonly string[];
  /** As in `tsc`, for `node /shop/node_modules/.bin/tsc -w`. */
  readonly program: string;
  readonly args: readonly string[];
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
  const path = words[start] ?? '';
  const program = ENTRY_OF_PACKAGE.exec(path)?.[1] ?? basename(path).replace(SCRIPT_EXTENSION, '');
  const args = words.slice(start + 1);
  return { words, program, args, text: [program, ...args].join(' '), runtime };
}
