// Finds the calls of git in a command, and what they show.

import { spawnSync } from 'node:child_process';
import { isFolder } from '../support/paths.js';
import { quoteWord } from '../support/text.js';
import { type Call, callsIn, pathIn, programOf } from './command-text.js';
import { isTextTool, mayReadFile } from './text-tools.js';

/** One call of git within a job's command. */
export interface GitCall {
  /** Where it works, after any `cd` and `-C`. */
  readonly folder: string;
  /** What `--git-dir` or `GIT_DIR` names. */
  readonly gitDirectory?: string;
  /** What `--work-tree` or `GIT_WORK_TREE` names. */
  readonly workTree?: string;
  /** The subcommand and its arguments, with an alias spelled out. */
  readonly words: readonly string[];
}

/** What the output of a command that calls git depends on, from the least to the most. */
export type GitReach = 'history' | 'history and attributes' | 'work tree' | 'work tree and files' | 'anything';

/** A call that lists commits, each with its hash unless the format leaves that out. */
export interface CommitListing {
  readonly call: GitCall;
  /** All the words that it stands for, also behind an alias that git gives to the shell. */
  readonly spelling: string;
}

export interface GitUse {
  readonly calls: readonly [GitCall, ...GitCall[]];
  /** With `anything`, it does more than call git and tidy its output, and so is no git view. */
  readonly reach: GitReach;
  /** It gives each commit one line, and a wrapped line would break up the graph. */
  readonly hasLinePerCommit: boolean;
  /** The call that does so, if those lines are commits. */
  readonly listing?: CommitListing;
  /** It shows commits and writes nothing, so nothing is lost if it is held up or stopped. */
  readonly onlyReadsHistory: boolean;
}

/** The shell may put anything into it, such as the contents of a file. */
const EXPANSION = /[$`]|(?:^|\s)</;
const WRITES_FILE = /(?<!2)>|\s--output\b/;
/** What looks like the shell's syntax in `--format='%an <%ae>'` is none. */
const QUOTED_FORMAT = /'[^'%]*%[^']*'|"[^"$`%]*%[^"$`]*"/g;
const OPTIONS_WITH_VALUE = ['-C', '-c', '--git-dir', '--work-tree'];

const HISTORY = /^(?:log|shortlog|reflog|show|show-branch|rev-list|for-each-ref|branch|tag|stash list)(?: |$)/;
/** `git show :path` reads the index, and `--stdin` whatever it is given. */
const READS_MORE = / (?::|--stdin)/;
/** .gitattributes says which files are binary, and how a diff of each is made. */
const SHOWS_DIFFS = /^show(?: |$)| -(?:[puULGS]|-(?:patch|unified|cc|word-diff|color-words|\w*stat))/;
const LINE_PER_COMMIT = / (?:--graph|--oneline|--(?:pretty|format)=(?:oneline|t?format:|%))/;
const LISTS_COMMITS = /^(?:log|rev-list|reflog(?! expire| delete)|stash list)(?: |$)/;
/** git lets no alias take the name of one of its own commands, and asking about these would slow each start. */
const NEVER_AN_ALIAS = ['log', 'status', 'diff', 'show', 'branch'];
/** Aliases may call each other in a circle. */
const DEEPEST_ALIAS = 5;

/** Undefined if the command does not call git. */
export function findGitUse(command: string | readonly string[], cwd: string): GitUse | undefined {
  const all = callsIn(command, cwd);
  const resolved = all.filter(isGit).map((call) => followAlias(readCall(call), 0));
  const [first, ...rest] = resolved.map(({ call }) => call);
  if (!first) return undefined;
  const text = (typeof command === 'string' ? command : command.map(quoteWord).join(' ')).replace(QUOTED_FORMAT, '');
  const reach = reachOf(
    [first, ...rest],
    all.filter((call) => !isGit(call)),
    EXPANSION.test(text),
  );
  const hasLinePerCommit = reach !== 'anything' && resolved.some(({ spelling }) => LINE_PER_COMMIT.test(spelling));
  const listings = resolved.filter(({ spelling }) => LISTS_COMMITS.test(spelling));
  const listing = hasLinePerCommit ? listings.find(({ spelling }) => LINE_PER_COMMIT.test(spelling)) : undefined;
  const onlyReadsHistory =
    showsOnlyHistory({ reach }) && listings.length === resolved.length && !WRITES_FILE.test(text);
  return { calls: [first, ...rest], reach, hasLinePerCommit, listing, onlyReadsHistory };
}

/** No save can change what it prints, but for one of .mailmap or .gitattributes. */
export function showsOnlyHistory(git: Pick<GitUse, 'reach'> | undefined): boolean {
  return git?.reach === 'history' || git?.reach === 'history and attributes';
}

/** The calls of a command that only shows something of a repository, and is no check of the project. */
export function gitViewOf(git: GitUse | undefined): GitUse['calls'] | undefined {
  return git?.reach === 'anything' ? undefined : git?.calls;
}

/** What says which repository is meant. */
export function optionsOf({ gitDirectory, workTree }: GitCall): string[] {
  return [...(gitDirectory ? [`--git-dir=${gitDirectory}`] : []), ...(workTree ? [`--work-tree=${workTree}`] : [])];
}

export function askGit(call: GitCall, args: string[], env = process.env): string | undefined {
  const options = { cwd: call.folder, env, encoding: 'utf8' } as const;
  const { status, stdout } = spawnSync('git', [...optionsOf(call), ...args], options);
  return status === 0 ? stdout.trim() : undefined;
}

function isGit(call: Call): boolean {
  return programOf(call) === 'git';
}

function reachOf(calls: readonly GitCall[], others: readonly Call[], hasExpansion: boolean): GitReach {
  if (!others.every(isTextTool)) return 'anything';
  if (hasExpansion || others.some(mayReadFile)) return 'work tree and files';
  const texts = calls.map(({ words }) => words.join(' '));
  if (!texts.every((text) => HISTORY.test(text) && !READS_MORE.test(text))) return 'work tree';
  return texts.some((text) => SHOWS_DIFFS.test(text)) ? 'history and attributes' : 'history';
}

function followAlias(call: GitCall, depth: number): CommitListing {
  const [name = '', ...args] = call.words;
  const mayBeAlias = depth < DEEPEST_ALIAS && !NEVER_AN_ALIAS.includes(name) && isFolder(call.folder);
  const alias = mayBeAlias ? askGit(call, ['config', '--get', `alias.${name}`]) : undefined;
  if (alias === undefined) return { call, spelling: call.words.join(' ') };
  const script = alias.startsWith('!') ? alias.slice(1) : `git ${alias}`;
  const steps = callsIn(script, call.folder);
  const inner = steps.filter(isGit).map((step) => {
    const { words, folder } = readCall(step);
    return followAlias({ ...call, folder, words: [...words, ...args] }, depth + 1);
  });
  const spelling = inner.map((step) => step.spelling).join('\n');
  // A script that does more than call git once counts as a call that may show anything.
  const isPlain = steps.length === 1 && !(alias.startsWith('!') && EXPANSION.test(script));
  return { call: (isPlain ? inner[0]?.call : undefined) ?? call, spelling };
}

function readCall({ words: given, lead, folder: cwd }: Call): GitCall {
  const words = given.slice(1);
  const settings = new Map(lead.map(splitAtEqualsSign));
  let folder = cwd;
  while (words[0]?.startsWith('-')) {
    const [option, inline] = splitAtEqualsSign(words.shift() ?? '');
    if (!OPTIONS_WITH_VALUE.includes(option)) continue;
    const value = inline ?? words.shift() ?? '';
    if (option === '-C') folder = pathIn(value, folder);
    else settings.set(option, value);
  }
  const pathOf = (option: string, variable: string): string | undefined => {
    const value = settings.get(option) ?? settings.get(variable);
    return value && pathIn(value, folder);
  };
  return {
    folder,
    gitDirectory: pathOf('--git-dir', 'GIT_DIR'),
    workTree: pathOf('--work-tree', 'GIT_WORK_TREE'),
    words,
  };
}

function splitAtEqualsSign(word: string): [name: string, value: string | undefined] {
  const [name = '', ...rest] = word.split('=');
  return [name, rest.length > 0 ? rest.join('=') : undefined];
}
