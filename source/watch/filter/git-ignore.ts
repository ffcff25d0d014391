import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { default as createIgnore, Ignore } from 'ignore';
import { attempt } from '../../support/errors.js';
import { childPath, isFile, isWithin, pathBelow } from '../../support/paths.js';
import type { Change } from '../change.js';
import { excludeFileOf, findGlobalIgnoreFile, findRepository, isRepository, listTrackedDespiteRules } from './git.js';

/** All the patterns that hold in a folder, in rising precedence, written relative to `top`. */
interface Rules {
  readonly top: string;
  readonly matcher?: Ignore;
}

/** `ignore` remembers every path it is asked about, so the rules are built anew now and then. */
const LOOKUPS_BEFORE_RENEWAL = 20_000;

/** What git ignores below a root. */
export class GitIgnore {
  readonly #root: string;
  readonly #rules = new Map<string, Rules>();
  #top: string;
  #globalFile = '';
  /** Tracked files that match a pattern, and the folders that lead to them. */
  #tracked = new Set<string>();
  #lookups = 0;

  static async load(root: string): Promise<GitIgnore> {
    const ignore = new GitIgnore(root);
    await ignore.reload();
    return ignore;
  }

  private constructor(root: string) {
    this.#root = this.#top = root;
  }

  async reload(): Promise<void> {
    this.#rules.clear();
    const repository = findRepository(this.#root);
    const [globalFile, tracked] = await Promise.all([
      findGlobalIgnoreFile(repository ?? this.#root),
      repository === undefined ? [] : listTrackedDespiteRules(this.#root),
    ]);
    this.#globalFile = globalFile;
    this.#tracked = new Set(tracked.flatMap((path) => pathsBetween(this.#root, path)));
    this.#top = repository ?? this.#root;
    this.#rules.clear();
    // A root that git ignores was named outright, so the rules that would hide all of it do not apply.
    if (this.#top !== this.#root && this.#matches(this.#root, true)) this.#top = this.#root;
    this.#rules.clear();
  }

  /** The files of patterns that a watch on the root does not see. */
  get outsideFiles(): string[] {
    const parents = this.#top === this.#root ? [] : [this.#top, ...pathsBetween(this.#top, dirname(this.#root))];
    return [this.#globalFile, excludeFileOf(this.#top), ...parents.map((folder) => childPath(folder, '.gitignore'))];
  }

  dependsOn({ path, kind, isFolder }: Change): boolean {
    const name = basename(path);
    if (isFolder) this.#rules.delete(path);
    const isRuleFile = name === '.gitignore' || (name === '.git' && kind !== 'modified');
    return isRuleFile && (dirname(path) === this.#root || !this.ignores(dirname(path), true));
  }

  ignores(path: string, isFolder: boolean): boolean {
    if (++this.#lookups % LOOKUPS_BEFORE_RENEWAL === 0) this.#rules.clear();
    return !this.#tracked.has(path) && this.#matches(path, isFolder);
  }

  #matches(path: string, isFolder: boolean): boolean {
    const { top, matcher } = this.#rulesIn(dirname(path));
    return matcher?.ignores(pathBelow(top, path) + (isFolder ? '/' : '')) ?? false;
  }

  #rulesIn(folder: string): Rules {
    let rules = this.#rules.get(folder);
    if (rules) return rules;
    // A repository inside another has rules of its own, unless the outer one hides it altogether.
    const isTop = folder === this.#top || (isRepository(folder) && !this.#matches(folder, true));
    const inherited = isTop
      ? extend({ top: folder }, folder, [this.#globalFile, excludeFileOf(folder)])
      : this.#rulesIn(dirname(folder));
    rules = extend(inherited, folder, [childPath(folder, '.gitignore')]);
    this.#rules.set(folder, rules);
    return rules;
  }
}

function extend(rules: Rules, folder: string, files: readonly string[]): Rules {
  const lines = files.filter(isFile).flatMap((file) => attempt(() => readPatterns(file)) ?? []);
  if (lines.length === 0) return rules;
  const ignore = require('ignore') as typeof createIgnore;
  const matcher = ignore({ ignorecase: process.platform === 'darwin', allowRelativePaths: true });
  if (rules.matcher) matcher.add(rules.matcher);
  for (const line of lines) {
    // Git passes over a pattern that it cannot read.
    const pattern = folder === rules.top ? line : rebase(line, pathBelow(rules.top, folder));
    if (attempt(() => ignore().add(pattern).ignores('x')) !== undefined) matcher.add(pattern);
  }
  return { top: rules.top, matcher };
}

function readPatterns(file: string): string[] {
  const lines = readFileSync(file, 'utf8')
    .replace(/^\ufeff/, '')
    .split(/\r?\n/);
  return lines.filter((line) => !/^(#|!?\/? *$)/.test(line));
}

/** Rewrites a pattern from a subfolder's file so that it means the same at the top. */
function rebase(line: string, subfolder: string): string {
  const negation = line.startsWith('!') ? '!' : '';
  const pattern = line.slice(negation.length);
  const isAnchored = pattern.trimEnd().slice(0, -1).includes('/');
  const prefix = subfolder.replace(/[\\*?[]/g, (special) => (special === '?' ? '[?]' : `\\${special}`));
  return `${negation}/${prefix}/${isAnchored ? pattern.replace(/^\//, '') : `**/${pattern}`}`;
}

/** `path` and its parents, up to but without `top`. */
function pathsBetween(top: string, path: string): string[] {
  return path !== top && isWithin(top, path) ? [path, ...pathsBetween(top, dirname(path))] : [];
}
