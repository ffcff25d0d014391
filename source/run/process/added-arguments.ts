import { basename } from 'node:path';
import type { CommandSpec } from '../../options/job-spec.js';
import { ASSIGNMENT, splitCommands } from '../../support/shell-text.js';
import { quoteWord } from '../../support/text.js';
import { isForShell } from './command-text.js';

/** What may end a text for the shell, and would cut off whatever is put after it. */
const END_OF_TEXT = /(?<![\s;])[\s;]*(?:(?<=\s)#[^\n'"]*\n*)?$/;

/** Adds words to the end of a command. In a text for the shell they are quoted, and so never become code. */
export function withArguments(command: CommandSpec, words: readonly string[]): CommandSpec {
  if (words.length === 0) return command;
  const { program, args, label } = command;
  if (!isForShell(command)) return { ...command, args: [...args, ...forProgram([program, ...args], words)] };
  const start = label.replace(END_OF_TEXT, '');
  const text = [start, ...forProgram(splitCommands(start).at(-1) ?? [], words).map(quoteWord)].join(' ');
  return { ...command, args: ['-c', text], label: text };
}

/** npm passes on to its script only what follows a `--`. */
function forProgram(last: readonly string[], words: readonly string[]): readonly string[] {
  const isNpm = basename(last.find((word) => !ASSIGNMENT.test(word)) ?? '') === 'npm';
  return isNpm && ![...last, ...words].includes('--') ? ['--', ...words] : words;
}
