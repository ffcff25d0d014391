import { basename, dirname, posix, relative } from 'node:path';
import type Picomatch from 'picomatch';
import { isWithin, pathBelow, realPath } from '../../support/paths.js';
import { quoteWord } from '../../support/text.js';

export type Matcher = (relativePath: string) => boolean;

/** A root, and the ways in which a glob may spell it. */
export interface GlobScope {
  /** A real path. */
  readonly root: string;
  /** The same as the user named it, which may be through a link. */
  readonly named?: string;
  /** The working folder, or that of the config file. */
  readonly base?: string;
}

const LINE_BREAK = /[\n\r\u2028\u2029]/g;
const SPECIAL_IN_GLOB = /[*?[\]{}\\]/g;
const WILDCARD = /[*?]/;
const OUTER_SLASH_OR_DOT = /^\/|^\.$|\/$/g;
/** An escape, a bracket expression, the start of a group such as `@(`, or a character that is special only in one. */
const GLOB_TOKEN = /\\.|\[[^\]/]{1,256}\]|[?*+@!]\(|[()|+]/gs;

/** Matches paths below a root. A glob is read from the root and from the base, and takes a folder's contents with it. */
export function globMatcher(scope: GlobScope, globs: readonly string[]): Matcher {
  const picomatch = require('picomatch/posix') as typeof Picomatch;
  const patterns = globs.map((glob) => tidy(scope, glob)).filter((glob) => glob !== '');
  const matches = picomatch(patterns.map(asShellReads), { dot: true, nonegate: true, posix: true, keepQuotes: true });
  const prefixes = ['', ...prefixesOf(scope)];
  return (relativePath) => {
    // A glob's stars stop at a newline, which a file name may hold.
    for (let path = relativePath.replace(LINE_BREAK, ' '); path !== '.'; path = dirname(path)) {
      if (prefixes.some((prefix) => matches(prefix + path))) return true;
    }
    return false;
  };
}

/** Whether one of the globs, as read from `base` alone, takes in this absolute path. */
export function coversPath(globs: readonly string[], base: string, path: string): boolean {
  const absolute = globs.map((glob) => posix.resolve(escapeGlob(realPath(base)), glob));
  return absolute.length > 0 && globMatcher({ root: '/' }, absolute)(path.slice(1));
}

/** A folder's name that is put in front of a glob must not count as a pattern. */
export function escapeGlob(path: string): string {
  return path.replace(SPECIAL_IN_GLOB, '\\$&');
}

/** Advice on each glob such as `*.js` that matches none of these files, since a star stays within one folder. */
export function adviseOnUnmatched(globs: readonly string[], files: () => Iterable<string>): string[] {
  const isUnmatched = (glob: string): boolean => {
    const matches = globMatcher({ root: '/' }, [glob]);
    for (const file of files()) if (matches(basename(file))) return false;
    return true;
  };
  return globs
    .filter((glob) => WILDCARD.test(glob) && !glob.includes('/'))
    .filter(isUnmatched)
    .map((glob) => `${quoteWord(glob)} matches no file: try --include ${quoteWord(`**/${glob}`)}`);
}

/** The paths below the root that these globs would name if they were no globs. '' is the root itself. */
export function literalPaths(scope: GlobScope, globs: readonly string[]): string[] {
  return globs
    .map((glob) => tidy(scope, glob))
    .filter((glob) => !WILDCARD.test(glob))
    .flatMap((path) => [path, ...prefixesOf(scope).flatMap((prefix) => below(prefix, path))]);
}

function below(prefix: string, path: string): string[] {
  return `${path}/`.startsWith(prefix) ? [path.slice(prefix.length)] : [];
}

function prefixesOf({ root, named = root, base }: GlobScope): string[] {
  const ways = base === undefined ? [] : [relative(realPath(base), root), relative(base, named)];
  return [...new Set(ways)].filter((way) => way !== '').map((way) => `${way}/`);
}

function tidy({ root, named = root }: GlobScope, glob: string): string {
  const holder = [root, named].find((folder) => isWithin(folder, glob));
  return posix.normalize(holder === undefined ? glob : pathBelow(holder, glob)).replace(OUTER_SLASH_OR_DOT, '');
}

/** picomatch takes `(`, `|` and `+` for a regular expression's. To a shell they are special only in `@(a|b)` and its like. */
function asShellReads(glob: string): string {
  const open: boolean[] = [];
  return glob.replace(GLOB_TOKEN, (token) => {
    if (token.endsWith('(') && !token.startsWith('\\')) open.push(token.length > 1);
    if (token.length > 1) return token;
    const isSpecial = token === ')' ? open.pop() : token === '|' && open.at(-1);
    return isSpecial ? token : `[${token}]`;
  });
}
