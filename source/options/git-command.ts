import { basename } from 'node:path';
import { absolutePath, isFolder } from '../support/paths.js';
import { ASSIGNMENT, splitCommands } from '../support/shell-text.js';

/** One call of git within a job's command. */
export interface GitCall {
  /** Where it works, after any `cd` and `-C`. */
  readonly folder: string;
  /** What says which repository is meant, such as `--git-dir=…`. */
  readonly options: readonly string[];
  /** The subcommand and its arguments. */
  readonly words: readonly string[];
}

export interface GitUse {
  /** Where the first call finds its repository. */
  readonly folder: string;
  /** Set if the command does nothing but call git and tidy its output. */
  readonly view?: readonly GitCall[];
}

// prettier-ignore
const TEXT_TOOLS = [
  'echo', 'printf', 'date', 'clear', 'true', 'cat', 'head', 'tail', 'grep', 'sed', 'awk', 'cut', 'tr', 'sort', 'uniq', 'wc',
  'column', 'less', 'delta', 'diff-so-fancy', 'diffstat', 'bat',
];
const OPTIONS_WITH_VALUE = ['-C', '-c', '--git-dir', '--work-tree'];

/** Undefined if the command does not call git. Text for the shell is read only as far as simple commands go. */
export function findGitUse(command: string | readonly string[], cwd: string): GitUse | undefined {
  const calls: GitCall[] = [];
  let folder = cwd;
  let isView = true;
  for (const words of typeof command === 'string' ? splitCommands(command) : [command]) {
    const start = words.findIndex((word) => !ASSIGNMENT.test(word));
    const [program = 'true', ...args] = start < 0 ? [] : words.slice(start);
    if (basename(program) === 'git') calls.push(readCall(args, folder, words.slice(0, start)));
    else if (program === 'cd') folder = absolutePath(args[0] ?? '~/', folder);
    else isView &&= TEXT_TOOLS.includes(basename(program));
  }
  const [first] = calls;
  if (!first) return undefined;
  const gitDirectory = first.options.find((option) => option.startsWith('--git-dir='))?.slice('--git-dir='.length);
  const repository = gitDirectory ?? first.folder;
  return { folder: isFolder(repository) ? repository : cwd, view: isView ? calls : undefined };
}

function readCall(args: readonly string[], cwd: string, assignments: readonly string[]): GitCall {
  const words = [...args];
  const options: string[] = [];
  let folder = cwd;
  const addPath = (option: string, path: string): unknown => options.push(`${option}=${absolutePath(path, folder)}`);
  for (const assignment of assignments) {
    if (assignment.startsWith('GIT_DIR=')) addPath('--git-dir', assignment.replace(ASSIGNMENT, ''));
  }
  while (words[0]?.startsWith('-')) {
    const [option = '', ...inline] = (words.shift() ?? '').split('=');
    if (!OPTIONS_WITH_VALUE.includes(option)) continue;
    const value = inline.length > 0 ? inline.join('=') : (words.shift() ?? '');
    if (option === '-C') folder = absolutePath(value, folder);
    else if (option !== '-c') addPath(option, value);
  }
  return { folder, options, words };
}
