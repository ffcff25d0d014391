// Package managers write into folders that are far too large to watch. These functions sum up what is installed there.

import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ifReadable } from '../../support/errors.js';
import { isFile, readSmallFile } from '../../support/paths.js';
import { inspect, statOf } from '../change.js';

/** What npm, pnpm, Yarn 1 and later Yarns keep in node_modules, each a list of all that it has installed. */
const NODE_RECORDS = ['.package-lock.json', '.pnpm/lock.yaml', '.yarn-integrity', '.yarn-state.yml'];
const BUN_LOCK_FILES = ['bun.lock', 'bun.lockb'];
/** `.venv`, `venv`, `env` or `venv-3.12`. An ignored folder of another name is not worth a look inside. */
const USUAL_VENV_NAME = /^\.?env|venv/i;
/** `flask-3.1.0.dist-info`, or the link to a package that is being worked on. */
const PYTHON_RECORD = /\.(?:dist-info|egg-info|egg-link|pth)$/;

export interface PackageFolder {
  /** The folders in which an install makes or removes a name. */
  places(): string[];
  /** Differs after an install that has changed anything. It is empty if nothing is installed. */
  describe(): string;
}

/** For a folder that is not watched. Undefined if no package manager installs there. */
export function packageFolderAt(path: string, isKnownCache: boolean): PackageFolder | undefined {
  const name = basename(path);
  if (name === 'node_modules') return { places: () => [path], describe: () => describeNodeModules(path) };
  const mayBeVenv = USUAL_VENV_NAME.test(name) || (isKnownCache && isFile(join(path, 'pyvenv.cfg')));
  return mayBeVenv ? { places: () => sitePackagesIn(path), describe: () => describeVenv(path) } : undefined;
}

function describeNodeModules(folder: string): string {
  const records = NODE_RECORDS.map((name) => readSmallFile(join(folder, name)) ?? '').join('');
  const usesBun = BUN_LOCK_FILES.some((name) => existsSync(join(dirname(folder), name)));
  // Names with a dot are the caches of tools such as vite.
  const names = list(folder).filter((name) => !name.startsWith('.'));
  if (records !== '' && !usesBun) return records + names.join();
  // bun keeps no list, and neither does a member of a workspace.
  const packages = names.flatMap((name) =>
    name.startsWith('@') ? list(join(folder, name)).map((member) => join(name, member)) : name,
  );
  const describePackage = (name: string): string => {
    const { size = 0, mtimeMs = 0, ino = 0 } = statOf(join(folder, name, 'package.json')) ?? {};
    return `${name}:${size}:${mtimeMs}:${ino}`;
  };
  return packages.map(describePackage).join();
}

function describeVenv(folder: string): string {
  const records = sitePackagesIn(folder).flatMap((place) =>
    list(place).flatMap((name) => (PYTHON_RECORD.test(name) ? join(place, name) : [])),
  );
  return records.map((path) => `${path}:${inspect(path)?.mtimeMs ?? 0}`).join();
}

function sitePackagesIn(venv: string): string[] {
  return list(join(venv, 'lib')).map((python) => join(venv, 'lib', python, 'site-packages'));
}

function list(folder: string): string[] {
  return (ifReadable(() => readdirSync(folder)) ?? []).sort();
}
