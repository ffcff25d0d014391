// Newcomers try the subcommands and the flags that other tools have.

import { join } from 'node:path';
import { UsageError } from '../support/errors.js';
import { absolutePath, findProgram, foldersUpFrom, isFile } from '../support/paths.js';
import { printable, quoteWord } from '../support/text.js';
import { findConfig } from './config/find-config.js';
import { readConfig } from './config/read-config.js';
import { commandsOfProject, spellCommand } from './project-commands.js';

const ONE_WORD = /^[a-z][\w:-]*$/;
/** The system's own programs of these names do nothing useful without arguments. */
const USELESS_ALONE = /^\/(?:usr\/)?s?bin\/(?:test|init)$/;

const USUAL_GUESSES = new Map([
  ['help', 'for the help, run "trackit --help"'],
  ['version', 'for the version, run "trackit --version"'],
  ['init', 'nothing needs setting up: run "trackit npm test", or put several jobs into a trackit.toml'],
  ['test', 'give the whole command, as in "trackit npm test"'],
  ['dev', 'give the whole command, as in "trackit npm run dev"'],
]);

/** What was probably meant by a lone word that is no program worth running. */
export async function hintAtMeaning([word = '', ...rest]: readonly string[], cwd: string): Promise<string | undefined> {
  if (rest.length > 0 || word === '-' || isProgram(word, cwd)) return undefined;
  if (isFile(absolutePath(word, cwd)) && !findProgram(absolutePath(word, cwd)) && !hasJob(word, cwd))
    return printable(`to follow a file, run "trackit tail -F ${quoteWord(word)}"; it is no program`);
  if (!ONE_WORD.test(word)) return undefined;
  const offered = (await commandsOfProject(cwd)).find(({ words }) => words.at(-1) === word);
  const meant = hasJob(word, cwd) ? ['--job', word] : offered?.words;
  const hint = meant ? `did you mean "${spellCommand(meant)}"?` : USUAL_GUESSES.get(word);
  return hint && printable(`"${word}" is not a subcommand; ${hint}`);
}

function isProgram(name: string, cwd: string): boolean {
  const path = findProgram(name, cwd);
  if (path !== undefined) return !USELESS_ALONE.test(path);
  return foldersUpFrom(cwd).some((folder) => isFile(join(folder, 'node_modules/.bin', name)));
}

function hasJob(name: string, cwd: string): boolean {
  const file = findConfig(cwd);
  try {
    return file !== undefined && readConfig(file, cwd).jobs.some((job) => job.name === name);
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}
