import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { childPath } from '../../support/paths.js';
import type { Change } from '../change.js';
import { isLinkedWorktree } from './git.js';

// prettier-ignore
const NAMES = [
  '.git', '.hg', '.jj', '.svn', '.bzr', '_darcs', 'node_modules', '.gradle', '.ninja_deps', '.ninja_log', '.DS_Store',
  '__pycache__', '.pytest_cache', '.mypy_cache', '.ruff_cache', '.hypothesis', '.tox', '.nox', '.pytype', '.pyre',
  '.coverage', '.eslintcache', '.stylelintcache', '.nyc_output', '.turbo', '.vite', '.parcel-cache', '.sass-cache', '.dmypy.json',
  '.phpunit.cache', '.phpunit.result.cache', '.rspec_status', '.zig-cache', '.dart_tool', '.ipynb_checkpoints', 'CMakeFiles',
];
/** One of those anywhere on a path, or a name such as `.coverage.host.41.xyz`, `app.tsbuildinfo` or `notes~`. */
const PATTERN = new RegExp(
  String.raw`(^|/)(${NAMES.join('|').replaceAll('.', '\\.')}|pytest-cache-files-[^/]+|\.coverage\.[^/]+\.(pid)?\d+\.[^/]+)(/|$)|(\.tsbuildinfo|[^/]~)$`,
);

/** A folder that holds one of these is a cache or a Python environment, whatever its name. */
const MARKERS = ['CACHEDIR.TAG', 'pyvenv.cfg'];

/** The same names as git's patterns, for asking which such files it tracks. Its own folder it never does. */
export const CACHE_PATTERNS = [
  ...NAMES.slice(1),
  ...MARKERS,
  'pytest-cache-files-*',
  '.coverage.*',
  '*.tsbuildinfo',
  '*~',
];

/** What is never a project's source, although no rule of git's may say so: caches, and git's other work trees. */
export class Caches {
  readonly #root: string;
  readonly #isTracked: (path: string) => boolean;
  readonly #isMarked = new Map<string, boolean>();

  /** A marker that git tracks is a test's fixture, and marks nothing. */
  constructor(root: string, isTracked: (path: string) => boolean = () => false) {
    this.#root = root;
    this.#isTracked = isTracked;
  }

  hasName(relativePath: string): boolean {
    return PATTERN.test(relativePath);
  }

  /** Without the names in the folder, it looks at the disk. */
  isMarked(folder: string, names?: readonly string[]): boolean {
    const holds = (name: string): boolean => names?.includes(name) ?? existsSync(childPath(folder, name));
    const isMarker = (name: string): boolean => holds(name) && !this.#isTracked(childPath(folder, name));
    const isMarked = MARKERS.some(isMarker) || (holds('.git') && isLinkedWorktree(folder));
    if (isMarked || this.#isMarked.has(folder)) this.#isMarked.set(folder, isMarked);
    return isMarked;
  }

  /** Whether a folder is, or lies in, one that was found marked. */
  covers(folder: string): boolean {
    if (this.#isMarked.size === 0 || folder.length <= this.#root.length) return false;
    return this.#isMarked.get(folder) === true || this.covers(dirname(folder));
  }

  /** Returns whether a folder that is being watched has become a cache. */
  note({ path, kind }: Change): boolean {
    const folder = dirname(path);
    const isMarker = [...MARKERS, '.git'].includes(basename(path));
    return kind !== 'deleted' && isMarker && folder !== this.#root && this.isMarked(folder);
  }
}
