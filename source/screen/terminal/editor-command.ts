import { basename } from 'node:path';
import type { Location } from '../../output/problems/formats.js';

type Arguments = (path: string, row: number, column: number) => string[];

const EDITORS: readonly (readonly [names: RegExp, Arguments])[] = [
  [/^([gmn]?vim|vimx|lvim|neovide)\b(?!\.tiny)/, (path, row, column) => [`+call cursor(${row},${column})`, path]],
  [/^(emacs|emacsclient|kak|micro)\b/, (path, row, column) => [`+${row}:${column}`, path]],
  [/^r?nano\b/, (path, row, column) => [`+${row},${column}`, path]],
  [/^(code|codium|vscodium|cursor|windsurf)\b/, (path, row, column) => ['--goto', `${path}:${row}:${column}`]],
  [/^(hx|helix|subl|sublime_text|zed|zeditor|zedit)\b/, (path, row, column) => [`${path}:${row}:${column}`]],
];

/** Any other editor is taken to know vi's `+LINE`. */
const LINE_ONLY: Arguments = (path, row) => [`+${row}`, path];

/**
 * The program and arguments that open a location. The user's setting is shell text, as it is for git. The path is not:
 * it goes in as an argument, and being absolute it cannot pass for an option.
 */
export function editorCommand({ path, row, column = 1 }: Location, env: NodeJS.ProcessEnv): [string, ...string[]] {
  const editor = [env['VISUAL'], env['EDITOR']].find((setting) => setting?.trim()) ?? 'vi';
  const names = (editor.match(/"[^"]*"|'[^']*'|(?:\\.|\S)+/g) ?? []).map((word) => basename(word.replace(/['"]/g, '')));
  const known = names.flatMap((name) => EDITORS.find(([pattern]) => pattern.test(name))?.[1] ?? []);
  return ['/bin/sh', '-c', `${editor} "$@"`, 'sh', ...(known[0] ?? LINE_ONLY)(path, row, column)];
}
