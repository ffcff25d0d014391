import { basename, dirname } from 'node:path';
import type { RootSpec, WatchSpec } from '../../options/job-spec.js';
import { isWithin, pathBelow } from '../../support/paths.js';
import type { Change } from '../change.js';
import type { Enters } from '../sources/source.js';
import { Caches } from './caches.js';
import type { GitIgnore } from './git-ignore.js';
import { globMatcher, literalPaths, type Matcher } from './globs.js';
import { isNoise } from './noise.js';

/** In a git folder: what changes only along with a ref or the index, and what says nothing about the history. */
const NOT_GIT_STATE = /(^|\/)(objects|lfs|hooks|fsmonitor--daemon[^/]*|COMMIT_EDITMSG|gc\.(pid|log))(\/|$)/;

/** Decides which paths below one root matter to one job. */
export class PathFilter {
  readonly #root: string;
  readonly #kind: RootSpec['kind'];
  readonly #ignore: GitIgnore | undefined;
  readonly #caches: Caches;
  readonly #isExcluded: Matcher | undefined;
  readonly #narrowings: Matcher[] = [];
  readonly #pattern: RegExp | undefined;
  /** What `--include` names outright: paths below the root, and the names in `**` followed by a name. */
  readonly #named: { paths: string[]; names: string[] };

  /** `root` is the real path of `rootSpec`. `ignore` is given for a project. */
  constructor(root: string, rootSpec: RootSpec, spec: Omit<WatchSpec, 'roots'>, ignore?: GitIgnore) {
    const {
      exclude,
      include = [],
      extensions,
      pattern,
      base,
    } = rootSpec.kind === 'repository' ? ({} as WatchSpec) : spec;
    const scope = { root, named: rootSpec.path, base };
    this.#root = root;
    this.#kind = rootSpec.kind;
    this.#ignore = ignore;
    this.#caches = new Caches(root);
    this.#isExcluded = exclude?.length ? globMatcher(scope, exclude) : undefined;
    this.#pattern = pattern === undefined ? undefined : new RegExp(pattern, 'u');
    this.#named = {
      paths: literalPaths(scope, include),
      names: include.flatMap((glob) => /(?:^|\/)\*\*\/([^*?/]+)$/.exec(glob)?.[1] ?? []),
    };
    if (include.length > 0)
      this.#narrowings.push(this.#named.paths.includes('') ? () => true : globMatcher(scope, include));
    if (extensions?.length) this.#narrowings.push((path) => extensions.some((ext) => path.endsWith(`.${ext}`)));
  }

  enters(folder: string, list?: Parameters<Enters>[1]): boolean {
    const relativePath = pathBelow(this.#root, folder);
    if (this.#isDropped(folder, relativePath)) return false;
    if (this.#kind !== 'project') return true;
    const isNamed = this.#named.paths.some((named) => isWithin(relativePath, named));
    if (this.#caches.hasName(relativePath) || this.#ignore?.ignores(folder, true)) return isNamed;
    const names = list?.()?.map(({ name }) => name);
    if (names) this.#ignore?.noteListing(folder, names);
    return !(this.#caches.isMarked(folder, names) || this.#caches.covers(folder)) || isNamed;
  }

  counts(path: string, isFolder: boolean): boolean {
    const relativePath = pathBelow(this.#root, path);
    if (this.#narrowings.length > 0 && !this.#narrowings.some((matches) => matches(relativePath))) return false;
    if (this.#pattern?.test(relativePath) === false || this.#isDropped(path, relativePath)) return false;
    return !this.#isIgnored(path, isFolder) || (this.isNamed(path) && !isFolder);
  }

  /** Whether `--include` names this very path. */
  isNamed(path: string): boolean {
    if (this.#named.paths.includes(pathBelow(this.#root, path))) return true;
    return this.#named.names.includes(basename(path)) && !this.#isIgnored(dirname(path), true);
  }

  /** Takes note of changes, and returns whether `enters` now answers differently. */
  learn(changes: readonly Change[]): boolean {
    return this.#kind === 'project' && changes.filter((change) => this.#caches.note(change)).length > 0;
  }

  #isDropped(path: string, relativePath: string): boolean {
    if (this.#kind === 'repository' && !/(^|\/)refs\//.test(relativePath) && NOT_GIT_STATE.test(relativePath))
      return true;
    return isNoise(path) || this.#isExcluded?.(relativePath) === true;
  }

  #isIgnored(path: string, isFolder: boolean): boolean {
    if (this.#kind !== 'project' || path === this.#root) return false;
    if (this.#caches.hasName(pathBelow(this.#root, path))) return true;
    return this.#caches.covers(isFolder ? path : dirname(path)) || this.#ignore?.ignores(path, isFolder) === true;
  }
}
