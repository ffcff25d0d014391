// Finds the calls of git in a command. Text for the shell is read only as far as simple commands go.

import { spawnSync } from 'node:child_process';
import { basename } from 'node:path';
import { absolutePath, isFolder } from '../support/paths.js';
import { ASSIGNMENT, splitCommands } from '../support/shell-text.js';

/** One call of git within a job's command. */
export interface GitCall {
  /** Where it works, after any `cd` and `-C`. */
  readonly folder: string;
  /** What says which repository is meant, such as `--git-dir=…`. */
  readonly options: readonly string[];
  /** The subcommand and its arguments, with an alias spelled out. */
  readonly words: readonly string[];
}

export interface GitUse {
  /** Where the first call finds its repository. */
  readonly folder: string;
  /** Set if the command does nothing but call git and tidy its output. */
  readonly view?: readonly GitCall[];
  /** It shows only refs and commits, so no save can change what it prints. */
  readonly showsOnlyHistory: boolean;
  /** It gives each commit one line, and a wrapped line would break up the graph. */
  readonly hasLinePerCommit: boolean;
}

/** What has been found in a command so far. */
interface Findings {
  readonly calls: GitCall[];
  /** The words of all that is not git. */
  readonly others: (readonly string[])[];
  /** The shell may put anything into it, such as the contents of a file. */
  hasExpansion: boolean;
  /** The aliases that git gives to the shell. */
  readonly scripts: string[];
}

const PRINTERS = ['echo', 'printf', 'date', 'clear', 'true', 'tr'];
/** Their first argument is a pattern or a script. */
const MATCHERS = ['grep', 'sed', 'awk'];
// prettier-ignore
const TEXT_TOOLS = [
  ...PRINTERS, ...MATCHERS, 'cat', 'head', 'tail', 'cut', 'sort', 'uniq', 'wc', 'column', 'less', 'delta', 'diff-so-fancy',
  'diffstat', 'bat',
];
/** They start the program that follows their own options. */
const WRAPPERS = ['env', 'timeout', 'nice', 'nohup', 'stdbuf', 'time', 'command', 'exec'];
/** An option of one of those that takes the next word, as in `env -u NAME` or `timeout -s KILL`. */
const WRAPPER_OPTION = /^(?:-[usknC]|--(?:unset|signal|kill-after|chdir))$/;
const OPTION_OR_NUMBER = /^-|^[+\d][\d.]*[smhd]?$/;
const SHELL = /^(?:sh|bash|dash|zsh|ksh)$/;
const SHELL_COMMAND_OPTION = /^-[a-z]*c$/;
const EXPANSION = /[$`]|(?:^|\s)</;
const OPTIONS_WITH_VALUE = ['-C', '-c', '--git-dir', '--work-tree'];

const HISTORY = /^(?:log|shortlog|reflog|show|show-branch|rev-list|for-each-ref|branch|tag|stash list)(?: |$)/;
/** `git show :path` reads the index, and `--stdin` whatever it is given. */
const READS_MORE = / (?::|--stdin)/;
const LINE_PER_COMMIT = / (?:--graph|--oneline|--(?:pretty|format)=(?:oneline|t?format:|%))/;
/** git lets no alias take the name of one of its own commands, and asking about these would slow each start. */
const NEVER_AN_ALIAS = ['log', 'status', 'diff', 'show', 'branch'];
/** Aliases may call each other in a circle. */
const DEEPEST_CALL = 5;

/** Undefined if the command does not call git. */
export function findGitUse(command: string | readonly string[], cwd: string): GitUse | undefined {
  const findings = noFindings();
  if (typeof command === 'string') readText(command, cwd, findings, 0);
  else readCommand(command, cwd, findings, 0);
  const { calls, others, hasExpansion, scripts } = findings;
  const [first] = calls;
  if (!first) return undefined;
  const gitDirectory = first.options.find((option) => option.startsWith('--git-dir='))?.slice('--git-dir='.length);
  const repository = gitDirectory ?? first.folder;
  const texts = calls.map(({ words }) => words.join(' '));
  const isView = others.every(([program = '']) => TEXT_TOOLS.includes(basename(program)));
  const isHistory = texts.every((text) => HISTORY.test(text) && !READS_MORE.test(text));
  return {
    folder: isFolder(repository) ? repository : cwd,
    view: isView ? calls : undefined,
    showsOnlyHistory: isView && isHistory && !hasExpansion && !others.some(mayReadFile),
    hasLinePerCommit: isView && [...texts, ...scripts].some((text) => LINE_PER_COMMIT.test(text)),
  };
}

export function askGit({ folder, options }: GitCall, args: string[], env = process.env): string | undefined {
  const { status, stdout } = spawnSync('git', [...options, ...args], { cwd: folder, env, encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

function noFindings(): Findings {
  return { calls: [], others: [], hasExpansion: false, scripts: [] };
}

function readText(text: string, cwd: string, findings: Findings, depth: number): void {
  let folder = cwd;
  findings.hasExpansion ||= EXPANSION.test(text);
  for (const words of splitCommands(text)) {
    if (words[0] === 'cd') folder = absolutePath(words[1] ?? '~/', folder);
    else readCommand(words, folder, findings, depth);
  }
}

function readCommand(given: readonly string[], cwd: string, findings: Findings, depth: number): void {
  const { words, assignments, folder } = unwrap(given, cwd);
  const [program = 'true', ...args] = words;
  const script = SHELL_COMMAND_OPTION.test(args[0] ?? '') ? args[1] : undefined;
  if (basename(program) === 'git') followAlias(readCall(args, folder, assignments), findings, depth);
  else if (SHELL.test(basename(program)) && script && depth < DEEPEST_CALL)
    readText(script, folder, findings, depth + 1);
  else findings.others.push([program, ...args]);
}

/** Takes off what only sets the scene for a program, as in `env TZ=UTC timeout 5 git log`. */
function unwrap(given: readonly string[], cwd: string): { words: string[]; assignments: string[]; folder: string } {
  const words = [...given];
  const assignments: string[] = [];
  let folder = cwd;
  let isInWrapper = false;
  for (let [word = ''] = words; ; word = words[0] ?? '') {
    isInWrapper ||= WRAPPERS.includes(basename(word));
    const isOwn = isInWrapper && (WRAPPERS.includes(basename(word)) || OPTION_OR_NUMBER.test(word));
    if (ASSIGNMENT.test(word)) assignments.push(word);
    else if (!isOwn) return { words, assignments, folder };
    const [, value] = words.splice(0, WRAPPER_OPTION.test(word) ? 2 : 1);
    if (word === '-C' || word === '--chdir') folder = absolutePath(value ?? '.', folder);
  }
}

function followAlias(call: GitCall, findings: Findings, depth: number): void {
  const [name = '', ...args] = call.words;
  const mayBeAlias = depth < DEEPEST_CALL && !NEVER_AN_ALIAS.includes(name) && isFolder(call.folder);
  const alias = mayBeAlias ? askGit(call, ['config', '--get', `alias.${name}`]) : undefined;
  if (alias === undefined) {
    findings.calls.push(call);
  } else if (alias.startsWith('!')) {
    const script = noFindings();
    readText([alias.slice(1), ...args].join(' '), call.folder, script, depth + 1);
    findings.scripts.push(alias, ...script.scripts);
    // A script that does more than call git once counts as a call that may show anything.
    const [only, ...more] = script.calls;
    const isPlain = only && more.length + script.others.length === 0 && !script.hasExpansion;
    findings.calls.push(isPlain && only.folder === call.folder ? { ...call, words: only.words } : call);
  } else {
    const { words } = readCall([...splitCommands(alias).flat(), ...args], call.folder, []);
    followAlias({ ...call, words }, findings, depth + 1);
  }
}

function mayReadFile([program = '', ...args]: readonly string[]): boolean {
  const name = basename(program);
  const operands = args.filter((word) => !OPTION_OR_NUMBER.test(word));
  return !PRINTERS.includes(name) && operands.length > (MATCHERS.includes(name) && !args.includes('-f') ? 1 : 0);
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
