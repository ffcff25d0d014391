import { basename, dirname } from 'node:path';
import type Picomatch from 'picomatch';
import type { WatchSpec } from '../../options/job-spec.js';
import { isWithin, pathBelow } from '../../support/paths.js';
import type { GitIgnore } from './git-ignore.js';
import { isNoise } from './noise.js';

type Matcher = (relativePath: string) => boolean;

const NEVER_IN_A_PROJECT = /(^|\/)(\.git|node_modules)(\/|$)/;

/** Decides which paths below one root matter to one job. */
export class PathFilter {
  readonly #root: string;
  readonly #ignore: GitIgnore | undefined;
  readonly #isExcluded: Matcher | undefined;
  readonly #narrowings: Matcher[] = [];
  readonly #pattern: RegExp | undefined;

  /** `ignore` is given for a project, and absent for a literal tree. */
  constructor(root: string, { exclude, include, extensions, pattern }: WatchSpec, ignore?: GitIgnore) {
    this.#root = root;
    this.#ignore = ignore;
    this.#isExcluded = exclude?.length ? globMatcher(root, exclude) : undefined;
    if (include?.length) this.#narrowings.push(globMatcher(root, include));
    if (extensions?.length)
      this.#narrowings.push((path) => extensions.some((ext) => basename(path).endsWith(`.${ext}`)));
    this.#pattern = pattern === undefined ? undefined : new RegExp(pattern, 'u');
  }

  enters(folder: string): boolean {
    return !this.#isLeftOut(folder, true);
  }

  counts(path: string, isFolder: boolean): boolean {
    const relativePath = pathBelow(this.#root, path);
    if (this.#narrowings.length > 0 && !this.#narrowings.some((matches) => matches(relativePath))) return false;
    return this.#pattern?.test(relativePath) !== false && !this.#isLeftOut(path, isFolder);
  }

  #isLeftOut(path: string, isFolder: boolean): boolean {
    const relativePath = pathBelow(this.#root, path);
    if (isNoise(path) || this.#isExcluded?.(relativePath)) return true;
    if (!this.#ignore) return false;
    return NEVER_IN_A_PROJECT.test(relativePath) || this.#ignore.ignores(path, isFolder);
  }
}

/** A glob that matches a folder takes the folder's contents with it. */
export function globMatcher(root: string, globs: readonly string[]): Matcher {
  const picomatch = require('picomatch/posix') as typeof Picomatch;
  const relativeGlobs = globs
    .map((glob) => (isWithin(root, glob) ? pathBelow(root, glob) : glob).replace(/^(\.?\/)+|\/+$/g, ''))
    .filter((glob) => glob !== '');
  const matches = picomatch(relativeGlobs, { dot: true, nonegate: true });
  return (relativePath) => {
    for (let path = relativePath; path !== '.'; path = dirname(path)) {
      // A glob's stars stop at a newline, which a file name may hold.
      if (matches(path.replace(/[\n\r\u2028\u2029]/g, ' '))) return true;
    }
    return false;
  };
}
