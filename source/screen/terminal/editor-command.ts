import { basename } from 'node:path';
import { type Column, columnOf } from '../../output/problems/columns.js';
import type { Place } from '../../output/problems/problem.js';
import { findProgram, realPath } from '../../support/paths.js';

/** A word with its quotes, or an operator such as `&&`. */
const SHELL_TOKEN = /(?:"[^"]*"|'[^']*'|\\.|[^\s;&|])+|[;&|]+/g;
const QUOTE = /['"]/g;
const OPERATOR = /^[;&|]/;
const ASSIGNMENT = /^\w+=/;

type Arguments = (path: string, row: number, column: Column) => string[];

const JETBRAINS =
  /^(idea|pycharm|charm|webstorm|phpstorm|goland|clion|rubymine|mine|rider|rustrover|datagrip|studio|intellij)(64)?\b/;

const EDITORS: readonly (readonly [names: RegExp, Arguments])[] = [
  [/^([gmn]?vim|vimx|lvim|neovide)\b(?!\.tiny)/, (path, row, { bytes }) => [`+call cursor(${row},${bytes})`, path]],
  [/^kak\b/, (path, row, { bytes }) => [`+${row}:${bytes}`, path]],
  [/^(emacs|emacsclient)\b/, (path, row, { cells }) => [`+${row}:${cells}`, path]],
  [/^micro\b/, (path, row, { characters }) => [`+${row}:${characters}`, path]],
  [/^r?nano\b/, (path, row, { cells }) => [`+${row},${cells}`, path]],
  [
    /^(code|codium|vscodium|cursor|windsurf)\b/,
    (path, row, { characters }) => ['--goto', `${path}:${row}:${characters}`],
  ],
  [
    /^(hx|helix|subl|sublime_text|zed|zeditor|zedit)\b/,
    (path, row, { characters }) => [`${path}:${row}:${characters}`],
  ],
  [JETBRAINS, (path, row) => ['--line', `${row}`, path]],
  [/^busybox\b/, (path, row) => ['-c', `${row}`, path]],
];

/** Any other editor is taken to know vi's `+LINE`. */
const LINE_ONLY: Arguments = (path, row) => [`+${row}`, path];

/**
 * The program and arguments that open a place. The user's setting is shell text, as it is for git. The path is not:
 * it goes in as an argument, and being absolute it cannot pass for an option.
 */
export function editorCommand(place: Omit<Place, 'line'>, env: NodeJS.ProcessEnv): [string, ...string[]] {
  const editor = [env['VISUAL'], env['EDITOR']].find((setting) => setting?.trim()) ?? 'vi';
  const words = [...editor.matchAll(SHELL_TOKEN)];
  const names = words.map(([word]) => nameOf(word.replace(QUOTE, '')));
  const known = names.flatMap((name) => EDITORS.find(([pattern]) => pattern.test(name))?.[1] ?? []);
  // The last command replaces the shell, so that a signal for the editor reaches it.
  const lastCommand = words.slice(words.findLastIndex(([word]) => OPERATOR.test(word)) + 1);
  const start = lastCommand.find(([word]) => !ASSIGNMENT.test(word));
  const script =
    start && start[0] !== 'exec' ? `${editor.slice(0, start.index)}exec ${editor.slice(start.index)}` : editor;
  return ['/bin/sh', '-c', `${script} "$@"`, 'sh', ...(known[0] ?? LINE_ONLY)(place.path, place.row, columnOf(place))];
}

/** On Alpine, `vi` is a link to BusyBox. */
function nameOf(word: string): string {
  const program = basename(word) === 'vi' ? findProgram(word) : undefined;
  return program !== undefined && basename(realPath(program)) === 'busybox' ? 'busybox' : basename(word);
}
