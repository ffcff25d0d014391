import { basename, dirname, join } from 'node:path';
import type { default as createIgnore, Ignore } from 'ignore';
import { childPath, pathBelow, readSmallFile } from '../../support/paths.js';
import type { Change } from '../change.js';
import {
  findRepository,
  type GitSettings,
  globalConfigFiles,
  readSettings,
  type Repository,
  repositoryAt,
} from './git.js';
import { pathsBetween, TrackedFiles } from './tracked-files.js';

/** All the patterns that hold in a folder, in rising precedence, written relative to `top`. */
interface Rules {
  readonly top: string;
  readonly matcher?: Ignore;
}

/** `ignore` remembers every path it is asked about, so the rules are built anew now and then. */
const LOOKUPS_BEFORE_RENEWAL = 50_000;

/** A comment, or a pattern that names nothing, such as `!` or `/`. */
const EMPTY_RULE = /^(?:#|!?\/? *$)/;
const LINE_END = /\r?(?:\n|$)/;
const TRAILING_SPACES = /(?<! ) +$/;
const RETURN = /\r$/;
const SPECIAL_IN_PATTERN = /[\\*?[]/g;

/** What git ignores below a root. */
export class GitIgnore {
  readonly tracked: TrackedFiles;
  readonly #root: string;
  readonly #onRepository: () => void;
  readonly #rules = new Map<string, Rules>();
  #top: string;
  #settings: GitSettings = { globalIgnoreFile: '', ignoresCase: false };
  /** The text of the rule files as of the last reload, to tell a change of rules from one of the index. */
  #outsideText = '';
  #haveRulesChanged = false;
  #lookups = 0;

  /** `onRepository` is called on meeting one further down, which only a reload takes in. */
  constructor(root: string, onRepository: () => void = () => undefined) {
    this.#root = root;
    this.#top = root;
    this.#onRepository = onRepository;
    this.tracked = new TrackedFiles(root);
    this.#noteRepository(findRepository(root));
  }

  /** Whether the rules above the root would hide all of it. They then do not apply, since it was named outright. */
  get isRootIgnored(): boolean {
    return this.#top !== (findRepository(this.#root)?.top ?? this.#root);
  }

  /** Returns the ignored files that git has begun to track, or undefined if nothing at all has changed. */
  async reload(): Promise<string[] | undefined> {
    const repository = findRepository(this.#root);
    const { repositories } = this.tracked;
    for (const top of repositories.keys()) if (!repositoryAt(top)) repositories.delete(top);
    this.#noteRepository(repository);
    const [settings, added] = await Promise.all([
      readSettings(repository?.top ?? this.#root, repository),
      this.tracked.reload(),
    ]);
    this.#settings = settings;
    this.#top = repository?.top ?? this.#root;
    this.#rules.clear();
    if (this.#top !== this.#root && this.#matches(this.#root, true)) this.#top = this.#root;
    this.#rules.clear();
    const text = JSON.stringify([settings, this.#top, this.#ruleFiles().map(readPatterns)]);
    const haveRulesChanged = this.#haveRulesChanged || text !== this.#outsideText;
    this.#outsideText = text;
    this.#haveRulesChanged = false;
    return added ?? (haveRulesChanged ? [] : undefined);
  }

  /** The files that call for a reload, and that a watch on the root does not see. */
  get outsideFiles(): string[] {
    const repositories = [...this.tracked.repositories.values()];
    const states = repositories.flatMap(({ gitFolder, commonFolder }) => [
      join(gitFolder, 'index'),
      join(commonFolder, 'config'),
    ]);
    return [...this.#ruleFiles(), ...states, ...globalConfigFiles()].filter((file) => file !== '');
  }

  dependsOn({ path, kind, isFolder }: Change): boolean {
    const name = basename(path);
    if (isFolder) this.#rules.delete(path);
    const isRuleFile = name === '.gitignore' || (name === '.git' && kind !== 'modified');
    if (!isRuleFile || (dirname(path) !== this.#root && this.ignores(dirname(path), true))) return false;
    this.#rules.clear();
    this.#haveRulesChanged = true;
    return true;
  }

  /** A folder without a file of git's has its parent's rules. */
  noteListing(folder: string, names: readonly string[]): void {
    if (!names.some((name) => name.startsWith('.git'))) this.#rules.set(folder, this.#rulesIn(dirname(folder)));
  }

  ignores(path: string, isFolder: boolean): boolean {
    this.#lookups++;
    if (this.#lookups % LOOKUPS_BEFORE_RENEWAL === 0) this.#rules.clear();
    return !this.tracked.has(path) && this.#matches(path, isFolder);
  }

  #ruleFiles(): string[] {
    const parents = this.#top === this.#root ? [] : [this.#top, ...pathsBetween(this.#top, dirname(this.#root))];
    return [
      this.#settings.globalIgnoreFile,
      ...[...this.tracked.repositories.values()].map(excludeFileOf),
      ...parents.map((folder) => childPath(folder, '.gitignore')),
    ];
  }

  /** Returns whether it is new. */
  #noteRepository(repository: Repository | undefined): boolean {
    if (!repository || this.tracked.repositories.has(repository.top)) return false;
    this.tracked.repositories.set(repository.top, repository);
    return true;
  }

  #matches(path: string, isFolder: boolean): boolean {
    const { top, matcher } = this.#rulesIn(dirname(path));
    return matcher?.ignores(pathBelow(top, path) + (isFolder ? '/' : '')) ?? false;
  }

  #rulesIn(folder: string): Rules {
    let rules = this.#rules.get(folder);
    if (rules) return rules;
    const { globalIgnoreFile, ignoresCase } = this.#settings;
    const repository = repositoryAt(folder);
    // A repository inside another has rules of its own, unless the outer one hides it altogether.
    const isTop = folder === this.#top || (repository && !this.ignores(folder, true));
    if (isTop && this.#noteRepository(repository)) this.#onRepository();
    const inherited = isTop
      ? extend({ top: folder }, folder, [globalIgnoreFile, repository ? excludeFileOf(repository) : ''], ignoresCase)
      : this.#rulesIn(dirname(folder));
    rules = extend(inherited, folder, [childPath(folder, '.gitignore')], ignoresCase);
    this.#rules.set(folder, rules);
    return rules;
  }
}

/** A folder in which git tracks files all the same is a part of the project. */
export async function isIgnoredFolder(folder: string): Promise<boolean> {
  const ignore = new GitIgnore(folder);
  const tracked = (await ignore.reload()) ?? [];
  return ignore.isRootIgnored && tracked.every((path) => basename(path).startsWith('.'));
}

function excludeFileOf({ commonFolder }: Repository): string {
  return join(commonFolder, 'info/exclude');
}

function extend(rules: Rules, folder: string, files: readonly string[], ignorecase: boolean): Rules {
  const lines = files.flatMap(readPatterns);
  if (lines.length === 0) return rules;
  const ignore = require('ignore') as typeof createIgnore;
  const matcher = ignore({ ignorecase, allowRelativePaths: true });
  if (rules.matcher) matcher.add(rules.matcher);
  for (const line of lines) {
    // Git passes over a pattern that it cannot read.
    const pattern = folder === rules.top ? line : rebase(line, pathBelow(rules.top, folder));
    if (isReadable(pattern, ignore)) matcher.add(pattern);
  }
  return { top: rules.top, matcher };
}

function isReadable(pattern: string, ignore: typeof createIgnore): boolean {
  try {
    ignore().add(pattern).ignores('x');
    return true;
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}

function readPatterns(file: string): string[] {
  const lines = (readSmallFile(file) ?? '').split(LINE_END);
  // Git takes off one return, and `ignore` would take off another. macOS's `Icon` rule ends in two, and means the first.
  return lines.filter((line) => !EMPTY_RULE.test(line)).map((line) => line.replace(RETURN, '[\r]'));
}

/** Rewrites a pattern from a subfolder's file so that it means the same at the top. */
function rebase(line: string, subfolder: string): string {
  const negation = line.startsWith('!') ? '!' : '';
  const pattern = line.slice(negation.length);
  const isAnchored = pattern.replace(TRAILING_SPACES, '').slice(0, -1).includes('/');
  const prefix = subfolder.replace(SPECIAL_IN_PATTERN, (special) => (special === '?' ? '[?]' : `\\${special}`));
  return `${negation}/${prefix}/${isAnchored ? pattern.slice(pattern.startsWith('/') ? 1 : 0) : `**/${pattern}`}`;
}
