import { dirname, join } from 'node:path';
import { isWithin } from '../../support/paths.js';
import { DATE_SLACK_MS, inspect } from '../change.js';
import { CACHE_PATTERNS } from './caches.js';
import { listTrackedDespite, type Repository } from './git.js';
import { SCRATCH_PATTERNS } from './noise.js';

/** The files below a root that git tracks although a rule or their name would leave them out, in every repository there. */
export class TrackedFiles {
  readonly repositories = new Map<string, Repository>();
  /** Why the list may be incomplete. */
  refusal: string | undefined;
  readonly #root: string;
  readonly #startedAt = Date.now() - DATE_SLACK_MS;
  /** The tops of the repositories that git has been asked about. */
  readonly #listed = new Set<string>();
  #files = new Set<string>();
  #folders = new Set<string>();

  constructor(root: string) {
    this.#root = root;
  }

  /** Whether it is such a file, or a folder on the way to one. */
  has(path: string): boolean {
    return this.#files.has(path) || this.#folders.has(path);
  }

  /** Asks git again. Returns the files that are to count as changed, or undefined if the list is the same. */
  async reload(): Promise<string[] | undefined> {
    // Inside its own folder git tracks nothing, and refuses the question.
    const repositories = [...this.repositories.values()].filter(({ gitFolder }) => !isWithin(gitFolder, this.#root));
    const answers = await Promise.all(
      repositories.map(async (repository) => {
        const folder = isWithin(this.#root, repository.top) ? repository.top : this.#root;
        const { text, refusal } = await listTrackedDespite(
          [...CACHE_PATTERNS, ...SCRATCH_PATTERNS],
          folder,
          repository,
        );
        const files = text.split('\0').flatMap((path) => (path ? join(folder, path) : []));
        // A submodule is met only after the watch has begun, and what it has tracked all along is no change.
        const news = this.#listed.has(repository.top) ? files : files.filter((path) => this.#isRecent(path));
        this.#listed.add(repository.top);
        return { refusal, files, news };
      }),
    );
    const old = this.#files;
    // After `git rm`, the removal may yet be reported or asked about, and must still count.
    const removed = [...old].filter((path) => !inspect(path));
    const files = [...answers.flatMap((answer) => answer.files), ...removed];
    this.refusal = answers.find(({ refusal }) => refusal)?.refusal;
    this.#files = new Set(files);
    this.#folders = new Set(files.flatMap((path) => pathsBetween(this.#root, dirname(path))));
    const isSame = old.size === this.#files.size && files.every((path) => old.has(path));
    return isSame ? undefined : answers.flatMap(({ news }) => news).filter((path) => !old.has(path));
  }

  #isRecent(path: string): boolean {
    return (inspect(path)?.ctimeMs ?? 0) >= this.#startedAt;
  }
}

/** `path` and its parents, up to but without `top`. */
export function pathsBetween(top: string, path: string): string[] {
  return path !== top && isWithin(top, path) ? [path, ...pathsBetween(top, dirname(path))] : [];
}
