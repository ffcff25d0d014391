import { existsSync, lstatSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { ifReadable } from '../../support/errors.js';
import { foldersUpFrom } from '../../support/paths.js';

export const DEFAULT_CONFIG = 'trackit.toml';

/** The nearest trackit.toml up to the top of the repository, as a path from `cwd`. Outside one, only `cwd` counts. */
export function findConfig(cwd: string): string | undefined {
  if (existsSync(join(cwd, DEFAULT_CONFIG))) return DEFAULT_CONFIG;
  const folders = foldersUpFrom(cwd);
  const top = folders.findIndex((folder) => existsSync(join(folder, '.git')));
  const candidates = folders.slice(0, top + 1).map((folder) => join(folder, DEFAULT_CONFIG));
  const file = candidates.find(isOwnFile);
  return file && relative(cwd, file);
}

/** Running a file that somebody else could have put in a folder above would run their commands as this user. */
export function isOwnFile(file: string): boolean {
  const owners = [ifReadable(() => lstatSync(file).uid), ifReadable(() => statSync(file).uid)];
  return owners.every((owner) => owner === process.geteuid?.());
}
