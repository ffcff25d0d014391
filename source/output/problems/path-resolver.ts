import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, normalize, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ifReadable } from '../../support/errors.js';
import { groupBy } from '../../support/groups.js';
import { readJsonObject } from '../../support/json.js';
import { lazy } from '../../support/lazy.js';
import { foldersUpFrom, isFile, isFolder, isWithin, pathBelow } from '../../support/paths.js';
import { RecentCache } from '../../support/recent-cache.js';

const MOST_LISTED = 50_000;

// e.g. web/node_modules/react/index.js
const DEPENDENCY =
  /(?:^|\/)(?:node_modules|site-packages|dist-packages|vendor|third_party|gems|_deps|\.venv|\.cargo|\.rustup|\.m2|\.gradle|\.opam|pkg\/mod)\//;
// e.g. /usr/include/stdio.h
const SYSTEM_FOLDER = /^\/(?:usr|bin|sbin|opt|nix|rustc|Library|Applications|System)\//;
// e.g. /home/a/miniconda/lib/python3.12/json/decoder.py
const TOOLCHAIN = /\/lib\/(?:python|ruby|perl|zig|nim|gcc|clang)[\d.]*\/|\/include\/c\+\+\/|\/share\/cmake[\d.-]*\//;
// e.g. cart.test.js
const HAS_EXTENSION = /\.[a-z]\w*$/i;
// e.g. ../../src/a.c
const LEADING_PARENTS = /^(?:\.\.\/)+/;
// e.g. org.junit.Assert.fail
const JVM_LIBRARY = /^(?:javax?|jdk|sun|kotlinx?|scala|org\.junit)\./;

/** Finds the files that a command's output means by its paths. It remembers what it finds, and so serves one run. */
export class PathResolver {
  readonly #cwd: string;
  readonly #exists = new RecentCache<string, boolean>(4096);
  readonly #resolved = new RecentCache<string, string[]>(1024);
  /** The command's folder, and those above it up to the repository's top. */
  readonly #folders: () => string[];
  readonly #byName: () => Map<string, string[]>;
  readonly #packages: () => Map<string, string>;

  constructor(cwd: string, watchedFiles: () => Iterable<string> = () => []) {
    this.#cwd = cwd;
    this.#folders = lazy(() => foldersUpToTop(cwd));
    this.#byName = lazy(() => {
      const watched = [...watchedFiles()];
      return groupBy(watched.length > 0 ? watched : listFiles(cwd), (path) => path.slice(path.lastIndexOf('/') + 1));
    });
    this.#packages = lazy(() => this.#listPackages());
  }

  /** The files that fit best: as a rule one. `entered` are the folders that the output says it is in, outermost first. */
  resolve(text: string, entered: readonly string[] = []): string[] {
    const key = [text, ...entered].join('\0');
    return this.#resolved.get(key) ?? this.#resolved.set(key, this.#search(text, entered));
  }

  /** The project's files whose paths end this way. */
  endingIn(name: string): string[] {
    if (!HAS_EXTENSION.test(name)) return [];
    const ending = `/${normalize(name).replace(LEADING_PARENTS, '')}`;
    return (this.#byName().get(basename(name)) ?? []).filter((path) => path.endsWith(ending)).sort();
  }

  /** A container has the project in a folder of its own, such as /app. The longest end of the path that exists counts. */
  fromContainer(path: string, entered: readonly string[]): string[] {
    const name = withoutScheme(path);
    if ([DEPENDENCY, TOOLCHAIN].some((pattern) => pattern.test(name)) || name.startsWith('/rustc/')) return [];
    const parts = name.split('/');
    const ends = parts.map((_, index) => parts.slice(index).join('/')).slice(1);
    return ends.map((end) => this.resolve(end, entered)).find((files) => files.length > 0) ?? [];
  }

  /** A Java frame gives the package and the bare name. Only Kotlin's and Scala's folders need not follow the package. */
  inJavaPackage(member: string, name: string): string[] {
    const found = this.endingIn(join(...member.split('.').slice(0, -2), name));
    if (found.length > 0 || JVM_LIBRARY.test(member)) return found;
    return name.endsWith('.java') ? this.#existing([join(this.#cwd, name)]) : this.endingIn(name);
  }

  isPackage(name: string): boolean {
    return this.#manifestsAbove().length > 0 && this.#packages().has(name);
  }

  isPackageFolder(folder: string): boolean {
    return this.#existing(this.#folders().map((above) => join(above, folder, 'package.json'))).length > 0;
  }

  /** The folder of a workspace's package, or else a folder of that name. */
  folderOfProject(name: string): string | undefined {
    const packages = this.#packages();
    const namesake = [...packages.values(), join(this.#cwd, name)].find(
      (folder) => basename(folder) === name && isFolder(folder),
    );
    return packages.get(name) ?? namesake;
  }

  /** Whether a file is the user's, and not a dependency's or the system's. */
  isOwn(path: string): boolean {
    const top = this.#folders().at(-1) ?? this.#cwd;
    if (top !== '/' && isWithin(top, path)) return !DEPENDENCY.test(pathBelow(top, path)) && !this.#isInGoRoot(path);
    return ![DEPENDENCY, SYSTEM_FOLDER, TOOLCHAIN].some((pattern) => pattern.test(path)) && !this.#isInGoRoot(path);
  }

  #isInGoRoot(path: string): boolean {
    if (!path.endsWith('.go') && !path.endsWith('.s')) return false;
    const sources = foldersUpFrom(dirname(path)).filter((folder) => basename(folder) === 'src');
    return this.#existing(sources.map((folder) => join(folder, 'runtime/panic.go'))).length > 0;
  }

  #search(text: string, entered: readonly string[]): string[] {
    const name = withoutScheme(text);
    if (name === '' || name.includes('\0')) return [];
    if (isAbsolute(name)) return this.#existing([name]);
    // Under `make -j`, several folders are open at once, none of them inside another.
    const innermost = entered.filter((folder) => !entered.some((other) => other !== folder && isWithin(folder, other)));
    const stated = this.#existing(innermost.map((folder) => resolve(this.#cwd, folder, name)));
    if (stated.length > 0) return stated;
    const near = [...entered.toReversed(), ...this.#folders()].map((folder) => resolve(this.#cwd, folder, name));
    const found = near.find((path) => this.#existing([path]).length > 0);
    return found === undefined ? this.endingIn(name) : [found];
  }

  #manifestsAbove(): string[] {
    return this.#existing(this.#folders().map((folder) => join(folder, 'package.json')));
  }

  #listPackages(): Map<string, string> {
    const manifests = [...this.#manifestsAbove(), ...this.endingIn('package.json'), ...this.endingIn('project.json')];
    const packages = new Map<string, string>();
    for (const path of manifests.filter((manifest) => this.isOwn(manifest))) {
      const { name } = readJsonObject(path);
      if (typeof name === 'string' && !packages.has(name)) packages.set(name, dirname(path));
    }
    return packages;
  }

  #existing(paths: readonly string[]): string[] {
    return [...new Set(paths)].filter((path) => this.#exists.get(path) ?? this.#exists.set(path, isFile(path)));
  }
}

function withoutScheme(text: string): string {
  if (!text.startsWith('file://')) return text;
  try {
    return fileURLToPath(text);
  } catch (error) {
    if (error instanceof TypeError || error instanceof URIError) return '';
    throw error;
  }
}

/** Outside a repository, the top is the highest of the workspace files that stand above the folder. */
function foldersUpToTop(cwd: string): string[] {
  const folders = foldersUpFrom(cwd);
  const holds = (names: string[]) => (folder: string) => names.some((name) => existsSync(join(folder, name)));
  const repository = folders.findIndex(holds(['.git', '.hg', '.jj']));
  const top = repository >= 0 ? repository : folders.findLastIndex(holds(['Cargo.toml', 'go.work', 'dune-project']));
  return folders.slice(0, Math.max(0, top) + 1);
}

/** For a job that watches nothing. */
function listFiles(root: string): string[] {
  const folders = [root];
  const files: string[] = [];
  for (const folder of folders) {
    if (files.length + folders.length > MOST_LISTED) break;
    for (const entry of ifReadable(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      if (!entry.isDirectory()) files.push(join(folder, entry.name));
      else if (!entry.name.startsWith('.') && entry.name !== 'node_modules') folders.push(join(folder, entry.name));
    }
  }
  return files;
}
