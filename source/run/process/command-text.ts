// What a job will run, read from its text and its package scripts before it starts.

import { basename, join } from 'node:path';
import type { CommandSpec } from '../../options/job-spec.js';
import { readJsonObject } from '../../support/json.js';
import { foldersUpFrom, isFile } from '../../support/paths.js';
import { ASSIGNMENT, splitCommands } from '../../support/shell-text.js';
import { readCommandLine } from './command-line.js';

/** What only starts the program that follows it. */
const WRAPPER = /^(?:exec|env|npx|bunx|cross-env|(?:npm|pnpm|yarn) exec|(?:uv|poetry|pdm|pipenv) run)$/;
/** `npm run dev`, `pnpm dev` or `node --run dev`. With any other option in front, it may be another package's script. */
const SCRIPT_CALL =
  /^(?<manager>npm|pnpm|yarn|bun|node(?= --run))(?: (?:run|run-script|--run|-s|--silent))* (?<name>[^\s-]\S*)(?<rest> .*)?$/;
/** npm takes any other option after a script's name as its own, such as `--workspace`. */
const FOR_THE_SCRIPT = /^(?: (?:-s|--silent))*(?: --(?: |$)|$)/;
const SUBSTITUTION = /`|\$\(/;
/** Scripts may call each other in a circle. */
const DEEPEST_CALL = 5;

/** Each program with its arguments, as in `['tsc', 'vite --open']`. A package script stands for its own steps. */
export function stepsOf(command: CommandSpec): string[] {
  const { program, args, label, cwd } = command;
  return isForShell(command) ? stepsInText(label, cwd, 0) : stepsInWords([program, ...args], cwd, 0);
}

export function isForShell({ args, label }: CommandSpec): boolean {
  return args[0] === '-c' && args[1] === label;
}

function stepsInText(text: string, cwd: string, depth: number): string[] {
  const steps = splitCommands(text).flatMap((words) => stepsInWords(words, cwd, depth));
  return SUBSTITUTION.test(text) ? ['a substitution', ...steps] : steps;
}

function stepsInWords(given: readonly string[], cwd: string, depth: number): string[] {
  const [first = '', ...others] = withoutWrappers(given);
  const words = [basename(first), ...others];
  const { manager, name, rest = '' } = SCRIPT_CALL.exec(words.join(' '))?.groups ?? {};
  const isScriptCall = name !== undefined && depth < DEEPEST_CALL && (manager !== 'npm' || FOR_THE_SCRIPT.test(rest));
  if (!isScriptCall) return [readCommandLine(words).text];
  const scripts = scriptsIn(cwd);
  const preScript = scripts[`pre${name}`];
  const script = scripts[name];
  // All but npm run a package's program where no script has its name.
  if (typeof script !== 'string') return [manager === 'npm' ? words.join(' ') : name + rest];
  const text = `${script} ${rest.replace(FOR_THE_SCRIPT, '')}`;
  return stepsInText(typeof preScript === 'string' ? `${preScript}\n${text}` : text, cwd, depth + 1);
}

function withoutWrappers(words: readonly string[]): readonly string[] {
  const [first = '', second = ''] = words;
  if (WRAPPER.test(`${first} ${second}`)) return withoutWrappers(words.slice(2));
  return WRAPPER.test(first) || ASSIGNMENT.test(first) ? withoutWrappers(words.slice(1)) : words;
}

function scriptsIn(cwd: string): Partial<Record<string, unknown>> {
  const manifest = foldersUpFrom(cwd)
    .map((folder) => join(folder, 'package.json'))
    .find(isFile);
  const { scripts } = manifest === undefined ? {} : readJsonObject(manifest);
  return typeof scripts === 'object' && scripts !== null ? scripts : {};
}
