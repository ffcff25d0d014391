import { basename, dirname } from 'node:path';
import { showsOnlyHistory } from '../../options/git-command.js';
import type { RootSpec, WatchSpec } from '../../options/job-spec.js';
import { isWithin, pathBelow } from '../../support/paths.js';
import type { Change } from '../change.js';
import type { Enters } from '../sources/source.js';
import { Caches } from './caches.js';
import type { GitIgnore } from './git-ignore.js';
import { globMatcher, literalPaths, type Matcher } from './globs.js';
import { isNoise } from './noise.js';

/** In a git folder: what changes only along with a ref or the index, and what says nothing about the history. */
const NOT_GIT_STATE =
  /(?:^|\/)(?:objects|lfs|hooks|fsmonitor--daemon[^/]*|sharedindex\.[^/]*|COMMIT_EDITMSG|gc\.(?:pid|log))(?:\/|$)/;
const GIT_INDEX = /(?:^|\/)index$/;
/** A branch may have any of those names, and so may a linked worktree or a submodule. */
const GIT_REF = /(?:^|\/)refs\//;
const OTHER_GIT_FOLDER = /(?:^|\/)(?:worktrees|modules)\/[^/]+/g;
/** `.env`, `.env.local` and Yarn's list of installed packages, which git usually ignores although programs read them. */
const READ_THOUGH_IGNORED = /^\.env(?:\.|$)|^\.pnp\.cjs$/;
/** A glob for one name at any depth, which is two stars, a slash and that name. */
const NAME_AT_ANY_DEPTH = /(?:^|\/)\*\*\/([^*?/]+)$/;

/** Decides which paths below one root matter to one job. */
export class PathFilter {
  /** Whether it picks files by their paths, so that a file may count under a link's name and not under its own. */
  readonly isByPath: boolean;
  readonly #root: string;
  readonly #kind: RootSpec['kind'];
  readonly #showsOnlyHistory: boolean;
  readonly #ignore: GitIgnore | undefined;
  readonly #caches: Caches;
  /** It is asked only about what would otherwise be left out, and knows of nothing else. */
  readonly #isTracked = (path: string): boolean => this.#ignore?.tracked.has(path) ?? false;
  readonly #isExcluded: Matcher | undefined;
  readonly #narrowings: Matcher[] = [];
  readonly #pattern: RegExp | undefined;
  /** What `--include` names outright: paths below the root, and the names in `**` followed by a name. */
  readonly #named: { paths: string[]; names: string[] };

  /** `root` is the real path of `rootSpec`. `ignore` is given for a project. */
  constructor(root: string, rootSpec: RootSpec, spec: Omit<WatchSpec, 'roots'>, ignore?: GitIgnore) {
    const { exclude, include = [], extensions, pattern, base } = filtersFor(rootSpec, spec);
    const scope = { root, named: rootSpec.path, base };
    this.isByPath = include.length > 0 || pattern !== undefined;
    this.#root = root;
    this.#kind = rootSpec.kind;
    this.#showsOnlyHistory = showsOnlyHistory(spec.git);
    this.#ignore = ignore;
    this.#caches = new Caches(root, this.#isTracked);
    this.#isExcluded = exclude?.length ? globMatcher(scope, exclude) : undefined;
    this.#pattern = pattern === undefined ? undefined : new RegExp(pattern, 'u');
    this.#named = {
      paths: literalPaths(scope, include),
      names: include.flatMap((glob) => NAME_AT_ANY_DEPTH.exec(glob)?.[1] ?? []),
    };
    if (include.length > 0)
      this.#narrowings.push(this.#named.paths.includes('') ? () => true : globMatcher(scope, include));
    if (extensions?.length) this.#narrowings.push((path) => extensions.some((ext) => path.endsWith(`.${ext}`)));
  }

  enters(folder: string, list?: Parameters<Enters>[1]): boolean {
    const relativePath = pathBelow(this.#root, folder);
    if (this.#whyDropped(folder, relativePath) !== undefined) return false;
    if (this.#kind !== 'project') return true;
    const isNamed = this.#named.paths.some((named) => isWithin(relativePath, named));
    if (this.#isTracked(folder)) return true;
    if (this.#caches.hasName(relativePath) || this.#ignore?.ignores(folder, true)) return isNamed;
    const names = list?.()?.map(({ name }) => name);
    if (names) this.#ignore?.noteListing(folder, names);
    return !(this.#caches.isMarked(folder, names) || this.#caches.covers(folder)) || isNamed;
  }

  counts(path: string, isFolder: boolean): boolean {
    return this.whyLeftOut(path, isFolder) === undefined;
  }

  /** The rule that keeps a change to this path from counting, in words for the log. */
  whyLeftOut(path: string, isFolder: boolean): string | undefined {
    const relativePath = pathBelow(this.#root, path);
    if (this.#narrowings.length > 0 && !this.#narrowings.some((matches) => matches(relativePath))) {
      return 'it matches no --include or --exts';
    }
    if (this.#pattern?.test(relativePath) === false) return "it does not match the job's regexp";
    const dropped = this.#whyDropped(path, relativePath);
    if (dropped !== undefined || (!isFolder && this.isNamed(path))) return dropped;
    return this.#whyIgnored(path, isFolder);
  }

  /** Whether git ignores a folder, or it is a cache. */
  ignores(folder: string): boolean {
    return this.#whyIgnored(folder, true) !== undefined;
  }

  /** Whether an install into this folder is a change. It is not for a job that picks its files by name. */
  countsInstall(folder: string): boolean {
    return !this.isNarrowed && this.#whyDropped(folder, pathBelow(this.#root, folder)) === undefined;
  }

  get isNarrowed(): boolean {
    return this.#narrowings.length > 0 || this.#pattern !== undefined;
  }

  /** Whether a folder has been found to hold the marker of a cache or of a Python environment. */
  isMarkedCache(folder: string): boolean {
    return this.#caches.covers(folder);
  }

  /** Whether to watch what lies behind a link. To git, a link is a file wherever it leads. */
  follows(link: string): boolean {
    if (this.#whyDropped(link, pathBelow(this.#root, link)) !== undefined) return false;
    if (this.isNamed(link)) return true;
    return this.#whyIgnored(link, false) === undefined && !this.#caches.isMarked(link);
  }

  /** Whether `--include` names this very path. */
  isNamed(path: string): boolean {
    if (this.#named.paths.includes(pathBelow(this.#root, path))) return true;
    return this.#named.names.includes(basename(path)) && this.#whyIgnored(dirname(path), true) === undefined;
  }

  /** Takes note of changes, and returns whether `enters` now answers differently. */
  learn(changes: readonly Change[]): boolean {
    return this.#kind === 'project' && changes.filter((change) => this.#caches.note(change)).length > 0;
  }

  #whyDropped(path: string, relativePath: string): string | undefined {
    if (this.#kind === 'repository' && !GIT_REF.test(relativePath)) {
      const inGitFolder = relativePath.replace(OTHER_GIT_FOLDER, '');
      if (NOT_GIT_STATE.test(inGitFolder)) return "it is no part of git's refs or index";
      if (this.#showsOnlyHistory && GIT_INDEX.test(inGitFolder)) return 'it is no part of the history';
    }
    if (isNoise(path, this.#isTracked)) return 'it is a scratch file of an editor, of git or of trackit';
    return this.#isExcluded?.(relativePath) ? 'it matches --exclude' : undefined;
  }

  #whyIgnored(path: string, isFolder: boolean): string | undefined {
    if (this.#kind !== 'project' || path === this.#root || this.#isTracked(path)) return undefined;
    if (this.#caches.hasName(pathBelow(this.#root, path))) return 'it is a cache';
    if (this.#caches.covers(isFolder ? path : dirname(path))) return 'it lies in a cache or another work tree';
    if (!isFolder && READ_THOUGH_IGNORED.test(basename(path))) return this.#whyIgnored(dirname(path), true);
    return this.#ignore?.ignores(path, isFolder) ? 'git ignores it' : undefined;
  }
}

/** The user's globs are not meant for what trackit watches on git's behalf. */
function filtersFor({ kind, only }: RootSpec, spec: Omit<WatchSpec, 'roots'>): Omit<WatchSpec, 'roots'> {
  if (only !== undefined) return { include: [only] };
  return kind === 'repository' ? {} : spec;
}
