// The one reader of a command's text. It finds the programs that will be called, and expands nothing but `$HOME`.

import { basename } from 'node:path';
import type * as Bash from 'unbash';
import { absolutePath } from '../support/paths.js';
import { RecentCache } from '../support/recent-cache.js';

/** One program with its arguments. */
export interface Call {
  readonly words: readonly string[];
  /** What only sets the scene for it, as in `env TZ=UTC timeout 5`. */
  readonly lead: readonly string[];
  /** Where it runs, after any `cd`. */
  readonly folder: string;
  /** It reads what another program prints. */
  readonly isPiped: boolean;
}

/** As in `LC_ALL=C`. */
const ASSIGNMENT = /^\w+=/;
/** They start the program that follows their own options. */
const WRAPPER =
  /^(?:env|timeout|nice|nohup|stdbuf|time|command|exec|npx|bunx|cross-env|(?:npm|pnpm|yarn) exec|(?:uv|poetry|pdm|pipenv) run)$/;
/** An option of one of those that takes the next word, as in `env -u NAME` or `timeout -s KILL`. */
const WRAPPER_OPTION = /^(?:-[usknC]|--(?:unset|signal|kill-after|chdir|package|with))$/;
export const OPTION_OR_NUMBER = /^-|^[+\d][\d.]*[smhd]?$/;
const SHELL = /^(?:sh|bash|dash|zsh|ksh)$/;
const SHELL_COMMAND_OPTION = /^-[a-z]*c$/;
const HOME = /^(?:\$HOME|\$\{HOME\}|~)(?=\/|$)/;

/** `command` is text for the shell, or a program and its arguments. What `sh -c` runs stands for it. */
export function callsIn(command: string | readonly string[], cwd: string): Call[] {
  const calls = typeof command === 'string' ? callsInText(command, cwd) : [unwrap(command, cwd)];
  return calls.flatMap((call) => {
    const script = shellScriptOf(call);
    return script === undefined ? call : callsIn(script, call.folder);
  });
}

/** The call that a text ends with, and where its words end. There is none after `&`, `||` or `|`, or in a loop. */
export function finalCallIn(text: string, cwd: string): { call: Call; end: number } | undefined {
  const { commands, errors = [] } = parse(text);
  const statement = commands.at(-1);
  if (!statement || statement.background || errors.length > 0) return undefined;
  const list = statement.command;
  const last = list.type === 'AndOr' && list.operators.at(-1) === '&&' ? list.commands.at(-1) : list;
  // `time make` and `! grep` are pipelines of one command.
  const node = last?.type === 'Pipeline' && last.commands.length === 1 ? last.commands[0] : last;
  const end = node?.type === 'Command' ? (node.args.at(-1) ?? node.name)?.end : undefined;
  const call = callsInText(text, cwd).at(-1);
  return call && end !== undefined ? { call, end } : undefined;
}

export function unwrap(given: readonly string[], cwd: string, isPiped = false): Call {
  let start = 0;
  let folder = cwd;
  let isInWrapper = false;
  for (;;) {
    const [word = '', next = ''] = given.slice(start);
    const wrapperLength = [basename(word), `${word} ${next}`].findIndex((name) => WRAPPER.test(name)) + 1;
    isInWrapper ||= wrapperLength > 0;
    if (wrapperLength > 0) start += wrapperLength;
    else if (isInWrapper && WRAPPER_OPTION.test(word)) start += 2;
    else if (ASSIGNMENT.test(word) || (isInWrapper && OPTION_OR_NUMBER.test(word))) start++;
    else return { words: given.slice(start), lead: given.slice(0, start), folder, isPiped };
    if (word === '-C' || word === '--chdir') folder = pathIn(next, folder);
  }
}

/** The text of `sh -c TEXT`. */
export function shellScriptOf(call: Call): string | undefined {
  const option = call.words.findIndex((word) => SHELL_COMMAND_OPTION.test(word));
  return SHELL.test(programOf(call)) && option > 0 ? call.words[option + 1] : undefined;
}

export function programOf({ words: [program = ''] }: Call): string {
  return basename(program);
}

/** The path that a word stands for. */
export function pathIn(word: string, folder: string): string {
  return absolutePath(word.replace(HOME, '~/'), folder);
}

function callsInText(text: string, cwd: string): Call[] {
  const calls: Call[] = [];
  let folder = cwd;
  const visit = (node: Bash.SyntaxNode, isPiped: boolean): void => {
    if (node.type !== 'Command') {
      childrenOf(node).forEach((child, index) => visit(child, isPiped || (node.type === 'Pipeline' && index > 0)));
      return;
    }
    const words = [...node.prefix, ...(node.name ? [node.name] : []), ...node.args].flatMap(wordOf);
    calls.push(unwrap(words, folder, isPiped));
    if (words[0] === 'cd') folder = pathIn(words[1] ?? '~', folder);
  };
  visit(parse(text), false);
  return calls;
}

function wordOf(node: Bash.SyntaxNode): string[] {
  if (node.type === 'Assignment') return [`${node.name}=${node.value.type === 'Word' ? node.value.value : ''}`];
  return node.type === 'Word' ? [node.value] : [];
}

function childrenOf(node: Bash.SyntaxNode): readonly Bash.SyntaxNode[] {
  if ('commands' in node) return node.commands;
  switch (node.type) {
    case 'Statement':
    case 'Redirected':
      return [node.command];
    case 'If':
      return [node.clause, node.then, ...node.elif, ...(node.else ? [node.else] : [])];
    case 'Elif':
      return [node.clause, node.then];
    case 'While':
      return [node.clause, node.body];
    case 'Case':
      return node.items;
    case 'For':
    case 'ArithmeticFor':
    case 'Select':
    case 'CaseItem':
    case 'Subshell':
    case 'BraceGroup':
    case 'Function':
    case 'Coproc':
      return [node.body];
    default:
      return [];
  }
}

const parsedTexts = new RecentCache<string, Bash.ParsedScript>(100);

function parse(text: string): Bash.ParsedScript {
  return parsedTexts.get(text) ?? parsedTexts.set(text, (require('unbash') as typeof Bash).parse(text));
}
