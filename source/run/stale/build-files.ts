// What the text of a makefile or a tsconfig.json says about where a build writes. Neither is ever evaluated.

import { basename, dirname, extname, join } from 'node:path';
import { pathIn } from '../../options/command-text.js';
import { perTurn } from '../../support/lazy.js';
import { foldersUpFrom, isFolder, readSmallFile } from '../../support/paths.js';

const BUILD_FILE = /^(?:(?:GNU)?[Mm]akefile|.*\.mk|tsconfig.*\.json)$/;
const MAKEFILES = ['GNUmakefile', 'makefile', 'Makefile'];
/** The targets of `a.txt b.txt: in.txt`, but not of `CC := gcc`. */
const RULE = /^(?!\t)([^\n:=#]+):(?!:?=)/gm;
/** `OUT = a.txt` */
const DEFINITION = /^(\w+) *[:?]?=(.*)/gm;
const VARIABLE = /\$[({](\w+)[)}]/g;
const SPACES = /\s+/;
/** As in `../out`, `/tmp/build`, `~/build` or `$(HOME)/build`, up to the first wildcard or variable. */
const OUTSIDE_PATH = /(?<=^|[\s="']|-[oC])(?:\.\.|~|\$\(HOME\))?\/[^\s"':;,%$*()]*/gm;

export function isBuildFile(path: string): boolean {
  return BUILD_FILE.test(basename(path));
}

/** Whether a makefile in its folder or above has a rule that makes this file, by its name or by its extension. */
export function isTargetOfRule(path: string): boolean {
  const isIt = (target: string): boolean =>
    target.includes('%')
      ? extname(path) !== '' && extname(target) === extname(path)
      : basename(target) === basename(path);
  return foldersUpFrom(dirname(path)).some((folder) => targetsIn(folder).some(isIt));
}

/** The folders outside of `folder` that a text names, or names a file in. */
export function foldersNamedIn(text: string, folder: string): string[] {
  const paths = new Set(text.replaceAll('$(HOME)', '~').match(OUTSIDE_PATH));
  return [...paths].map((word) => pathIn(word, folder)).flatMap((path) => [path, dirname(path)].find(isFolder) ?? []);
}

const targetsIn = perTurn((folder): string[] => {
  const text = MAKEFILES.map((name) => readSmallFile(join(folder, name))).find(Boolean) ?? '';
  const values = new Map([...text.matchAll(DEFINITION)].map(([, name, value]) => [name, value ?? '']));
  const expand = (targets: string): string => targets.replace(VARIABLE, (_, name: string) => values.get(name) ?? '');
  return [...text.matchAll(RULE)].flatMap(([, targets = '']) => expand(targets).split(SPACES));
});
