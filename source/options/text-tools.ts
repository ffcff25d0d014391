// Programs that only print, or tidy what another has printed.

import { type Call, OPTION_OR_NUMBER, programOf } from './command-text.js';

const PRINTERS = ['', ':', 'cd', 'echo', 'printf', 'date', 'clear', 'true', 'tr'];
/** Their first argument is a pattern or a script. */
const MATCHERS = ['grep', 'sed', 'awk'];
// prettier-ignore
const TEXT_TOOLS = [
  ...PRINTERS, ...MATCHERS, 'cat', 'head', 'tail', 'cut', 'sort', 'uniq', 'wc', 'column', 'less', 'delta', 'diff-so-fancy',
  'diffstat', 'bat',
];
/** grep's `-f` names a file of patterns, and with `-r` it reads the whole folder. */
const NAMES_FILES = /^-(?:f$|(?=[a-zA-Z]*$).*[rR]|-recursive$)/;
const FOLLOWS = /^-(?:(?=\w*$).*[fF]|-follow)/;

export function isTextTool(call: Call): boolean {
  return TEXT_TOOLS.includes(programOf(call));
}

export function mayReadFile(call: Call): boolean {
  const program = programOf(call);
  if (PRINTERS.includes(program)) return false;
  const args = call.words.slice(1);
  const operands = args.filter((word) => !OPTION_OR_NUMBER.test(word));
  if (!call.isPiped || (program === 'grep' && args.some((word) => NAMES_FILES.test(word)))) return true;
  return operands.length > (MATCHERS.includes(program) && !args.includes('-f') ? 1 : 0);
}

/** As `tail -F app.log | grep ERROR` does, and nothing else. */
export function followsLog(calls: readonly Call[]): boolean {
  const follows = (call: Call): boolean => programOf(call) === 'tail' && call.words.some((word) => FOLLOWS.test(word));
  return calls.some(follows) && calls.every(isTextTool);
}
