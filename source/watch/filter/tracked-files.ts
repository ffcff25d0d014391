import { dirname, join } from 'node:path';
import { isWithin } from '../../support/paths.js';
import { listTrackedDespiteRules, type Repository } from './git.js';

/** The files below a root that git tracks although a rule ignores them, in every repository there. */
export class TrackedFiles {
  readonly repositories = new Map<string, Repository>();
  /** Why the list may be incomplete. */
  refusal: string | undefined;
  readonly #root: string;
  #files = new Set<string>();
  #folders = new Set<string>();

  constructor(root: string) {
    this.#root = root;
  }

  /** Whether it is such a file, or a folder on the way to one. */
  has(path: string): boolean {
    return this.#files.has(path) || this.#folders.has(path);
  }

  /** Asks git again. Returns the files that are new to the list, or undefined if the list is the same. */
  async reload(): Promise<string[] | undefined> {
    const answers = await Promise.all(
      [...this.repositories.values()].map(async (repository) => {
        const folder = isWithin(this.#root, repository.top) ? repository.top : this.#root;
        const { text, refusal } = await listTrackedDespiteRules(folder, repository);
        return { refusal, files: text.split('\0').flatMap((path) => (path ? join(folder, path) : [])) };
      }),
    );
    const old = this.#files;
    const files = answers.flatMap((answer) => answer.files);
    this.refusal = answers.find(({ refusal }) => refusal)?.refusal;
    this.#files = new Set(files);
    this.#folders = new Set(files.flatMap((path) => pathsBetween(this.#root, dirname(path))));
    const added = files.filter((path) => !old.has(path));
    return added.length > 0 || old.size !== this.#files.size ? added : undefined;
  }
}

/** `path` and its parents, up to but without `top`. */
export function pathsBetween(top: string, path: string): string[] {
  return path !== top && isWithin(top, path) ? [path, ...pathsBetween(top, dirname(path))] : [];
}
