import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { describeError, errorCode, UsageError } from '../support/errors.js';
import { absolutePath, findProgram, isFolder } from '../support/paths.js';
import { quoteWord } from '../support/text.js';
import type { FlagValues } from './flags.js';

const WILDCARD = /[*?]/;
const GLOB_CHARACTER = /[*?[{]/;

/** Makes the paths among `values` absolute, and checks that they lead somewhere. */
export function anchorPaths(values: FlagValues, base: string, mayBeMissing = false): FlagValues {
  const folders = (paths: readonly string[]): string[] =>
    paths.map((path) => existingPath(path, base, 'folder', mayBeMissing));
  const {
    watch,
    'watch-tree': trees,
    'watch-dir': dirs,
    'errors-file': errorsFile,
    'env-file': envFiles,
    shell,
  } = values;
  return {
    ...values,
    ...(watch && { watch: watch.map((path) => existingPath(path, base, 'file or folder', mayBeMissing)) }),
    ...(trees && { 'watch-tree': folders(trees) }),
    ...(dirs && { 'watch-dir': folders(dirs) }),
    ...(errorsFile && { 'errors-file': writablePath(errorsFile, base) }),
    ...(envFiles && { 'env-file': envFiles.map((path) => readablePath(path, base)) }),
    ...(shell && { shell: existingShell(shell, base) }),
  };
}

export function existingPath(
  path: string,
  base: string,
  wanted: 'folder' | 'file or folder',
  mayBeMissing = false,
): string {
  const absolute = absolutePath(path, base);
  try {
    if (statSync(absolute).isDirectory() || wanted !== 'folder') return absolute;
  } catch (error) {
    if (mayBeMissing && errorCode(error) === 'ENOENT' && !WILDCARD.test(path)) return absolute;
    const advice = GLOB_CHARACTER.test(path) ? `; for a glob, use --include ${quoteWord(path)}` : '';
    throw new UsageError(
      `${path}: ${errorCode(error) === 'ENOENT' ? `no such ${wanted}${advice}` : describeError(error)}`,
    );
  }
  throw new UsageError(`${path}: not a folder; --watch takes a file`);
}

function readablePath(path: string, base: string): string {
  const absolute = absolutePath(path, base);
  if (isFolder(absolute)) throw new UsageError(`${path}: is a folder, and env-file needs a file`);
  return absolute;
}

function writablePath(path: string, base: string): string {
  const absolute = absolutePath(path, base);
  if (isFolder(absolute)) throw new UsageError(`${path}: is a folder, and errors-file needs a file`);
  if (!isFolder(resolve(absolute, '..'))) throw new UsageError(`${path}: its folder does not exist`);
  return absolute;
}

function existingShell(shell: string, base: string): string {
  const found = findProgram(shell, base);
  if (found === undefined) throw new UsageError(`${shell}: no such shell`);
  return found;
}
