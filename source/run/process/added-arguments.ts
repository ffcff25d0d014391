import { basename } from 'node:path';
import { split } from 'shlex';
import { type Call, callsIn, finalCallIn, programOf, shellScriptOf, unwrap } from '../../options/command-text.js';
import type { CommandSpec } from '../../options/job-spec.js';
import { isTextTool } from '../../options/text-tools.js';
import { quoteWord } from '../../support/text.js';
import { DEEPEST_SCRIPT, findScript, isForShell } from './steps.js';

/** With nothing but options, they would take the first added word for a command, or for a script to run. */
const RUNS_ITS_ARGUMENTS = /^(?:|sudo|doas|xargs|source|\.|sh|bash|dash|zsh|ksh)$/;
/** They hand their arguments to a shell as code. */
const EVALUATES = ['eval', 'ssh', 'su', 'watch'];
const USES_ARGUMENTS = /\$\{?[@*1]/;

/** Splits what the user has typed at the spaces outside quotes. Undefined if a quote is left open. */
export function splitWords(typed: string): string[] | undefined {
  try {
    return split(typed);
  } catch {
    return undefined;
  }
}

/**
 * Adds words to the arguments of a command's last program. In a text for the shell they are quoted, and so never become
 * code. Undefined where it is not clear which program they are for.
 */
export function withArguments(command: CommandSpec, words: readonly string[]): CommandSpec | undefined {
  if (words.length === 0) return command;
  const { program, args, label, cwd } = command;
  if (!isForShell(command)) {
    const added = wordsFor(unwrap([program, ...args], cwd), words, 0);
    return added && { ...command, args: [...args, ...added] };
  }
  const { added, end } = placeIn(label, cwd, words, 0) ?? {};
  const text = added && [label.slice(0, end), ...added.map(quoteWord)].join(' ') + label.slice(end);
  return text === undefined ? undefined : { ...command, args: ['-c', text], label: text };
}

function placeIn(
  text: string,
  cwd: string,
  words: readonly string[],
  depth: number,
): { added: readonly string[]; end: number } | undefined {
  const final = finalCallIn(text, cwd);
  // Nobody means the `echo` of `make; echo done`.
  if (!final || (isTextTool(final.call) && !callsIn(text, cwd).every(isTextTool))) return undefined;
  const added = wordsFor(final.call, words, depth);
  return added && { added, end: final.end };
}

/** The words, behind each `--` that it takes for them to get through to the program. */
function wordsFor(call: Call, words: readonly string[], depth: number): readonly string[] | undefined {
  if (!takesArguments(call)) return undefined;
  const found = depth < DEEPEST_SCRIPT ? findScript(call) : undefined;
  const passedOn = found ? placeIn(`${found.script} ${found.rest}`, call.folder, words, depth + 1)?.added : words;
  const hasDashes = [...call.lead, ...call.words].includes('--') || (depth === 0 && words.includes('--'));
  return passedOn && needsDashes(call) && !hasDashes ? ['--', ...passedOn] : passedOn;
}

function takesArguments(call: Call): boolean {
  const script = shellScriptOf(call);
  // The word after the script is its `$0`.
  if (script !== undefined) return USES_ARGUMENTS.test(script) && call.words.at(-1) !== script;
  const hasOperand = call.words.slice(1).some((word) => !word.startsWith('-'));
  return !EVALUATES.includes(programOf(call)) && (hasOperand || !RUNS_ITS_ARGUMENTS.test(programOf(call)));
}

/** npm and `node --run` pass on only what follows a `--`. */
function needsDashes(call: Call): boolean {
  const isNpm = [...call.lead, programOf(call)].some((word) => basename(word) === 'npm');
  return (
    isNpm || (programOf(call) === 'node' && call.words.some((word) => word === '--run' || word.startsWith('--run=')))
  );
}
