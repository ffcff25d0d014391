import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, normalize, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { attempt } from '../../support/errors.js';
import { lazy } from '../../support/lazy.js';
import { isFile, isWithin, pathBelow } from '../../support/paths.js';
import { RecentCache } from '../../support/recent-cache.js';

const MOST_LISTED = 50_000;
const DEPENDENCIES =
  /(^|\/)(node_modules|site-packages|dist-packages|vendor|third_party|gems|_deps|\.venv|\.cargo|\.rustup|\.m2|\.gradle|\.opam|pkg\/mod)\//;
const SYSTEM =
  /^\/(usr|opt|nix|rustc|Library|Applications|System)\/|\/lib\/(python|ruby|perl|zig|nim)[\d.]*\/|\/go[\d.-]*\/src\/(runtime|testing)\//;

/** Finds the files that a command's output means by its paths. It remembers what it finds, and so serves one run. */
export class PathResolver {
  readonly #cwd: string;
  readonly #exists = new RecentCache<string, boolean>(4096);
  /** The command's folder, and those above it up to the repository's top. */
  readonly #folders: () => string[];
  readonly #byName: () => Map<string, string[]>;

  constructor(cwd: string, watchedFiles: () => Iterable<string> = () => []) {
    this.#cwd = cwd;
    this.#folders = lazy(() => foldersUpToTop(cwd));
    this.#byName = lazy(() => {
      const watched = [...watchedFiles()];
      const byName = new Map<string, string[]>();
      for (const path of watched.length > 0 ? watched : listFiles(cwd)) {
        const name = path.slice(path.lastIndexOf('/') + 1);
        if (!byName.get(name)?.push(path)) byName.set(name, [path]);
      }
      return byName;
    });
  }

  /** The files that fit best: as a rule one. `entered` are the folders that the output says it is in, outermost first. */
  resolve(text: string, entered: readonly string[] = []): string[] {
    const name = text.startsWith('file://') ? (attempt(() => fileURLToPath(text)) ?? '') : text;
    if (isAbsolute(name)) return this.#existing([name]);
    // Under `make -j`, several folders are open at once, none of them inside another.
    const innermost = entered.filter((folder) => !entered.some((other) => other !== folder && isWithin(folder, other)));
    const stated = this.#existing(innermost.map((folder) => resolve(this.#cwd, folder, name)));
    if (stated.length > 0) return stated;
    const near = [...entered.toReversed(), ...this.#folders()].map((folder) => resolve(this.#cwd, folder, name));
    const found = near.find((path) => this.#existing([path]).length > 0);
    return found === undefined ? this.endingIn(name) : [found];
  }

  /** The project's files whose paths end this way. */
  endingIn(name: string): string[] {
    if (!/\.[a-z]\w*$/i.test(name)) return [];
    const ending = `/${normalize(name).replace(/^(\.\.\/)+/, '')}`;
    return (this.#byName().get(basename(name)) ?? []).filter((path) => path.endsWith(ending)).sort();
  }

  /** A Java frame gives the package and the bare name. Only Kotlin's and Scala's folders need not follow the package. */
  inPackage(member: string, name: string): string[] {
    const found = this.endingIn(join(...member.split('.').slice(0, -2), name));
    if (found.length > 0 || /^(javax?|jdk|sun|kotlinx?|scala|org\.junit)\./.test(member)) return found;
    return name.endsWith('.java') ? this.#existing([join(this.#cwd, name)]) : this.endingIn(name);
  }

  /** The folder of an npm workspace. */
  folderOfPackage(name: string): string | undefined {
    const nameIn = (path: string): unknown =>
      attempt(() => (JSON.parse(readFileSync(path, 'utf8')) as { name?: unknown }).name);
    const manifest =
      [join(this.#cwd, 'package.json')].find((path) => nameIn(path) === name) ??
      this.endingIn('package.json').find((path) => nameIn(path) === name);
    return manifest && dirname(manifest);
  }

  /** Whether a file is the user's, and not a dependency's or the system's. */
  isOwn(path: string): boolean {
    const top = this.#folders().at(-1) ?? this.#cwd;
    return isWithin(top, path) && top !== '/'
      ? !DEPENDENCIES.test(pathBelow(top, path))
      : !DEPENDENCIES.test(path) && !SYSTEM.test(path);
  }

  #existing(paths: readonly string[]): string[] {
    return [...new Set(paths)].filter((path) => this.#exists.get(path) ?? this.#exists.set(path, isFile(path)));
  }
}

/** Outside a repository, the top is the highest of the workspace files that stand above the folder. */
function foldersUpToTop(cwd: string): string[] {
  const folders = [cwd];
  for (let folder = cwd; folder !== '/';) folders.push((folder = dirname(folder)));
  const holds = (names: string[]) => (folder: string) => names.some((name) => existsSync(join(folder, name)));
  const repository = folders.findIndex(holds(['.git', '.hg', '.jj']));
  const top = repository >= 0 ? repository : folders.findLastIndex(holds(['Cargo.toml', 'go.work', 'dune-project']));
  return folders.slice(0, Math.max(0, top) + 1);
}

/** For a job that watches nothing. */
function listFiles(root: string): string[] {
  const [folders, files] = [[root], [] as string[]];
  for (const folder of folders) {
    if (files.length + folders.length > MOST_LISTED) break;
    for (const entry of attempt(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      if (!entry.isDirectory()) files.push(join(folder, entry.name));
      else if (!/^(\.|node_modules$)/.test(entry.name)) folders.push(join(folder, entry.name));
    }
  }
  return files;
}
