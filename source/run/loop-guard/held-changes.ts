import { printable, quoteWord } from '../../support/text.js';
import type { WatchedChange } from '../../watch/change.js';
import { isTracked } from '../../watch/filter/git.js';
import { globMatcher } from '../../watch/filter/globs.js';
import { coveringGlobs, sharedLength } from './covering-globs.js';

const MOST_PATHS = 10_000;
const LONGEST_NAME = 28;
const WILDCARD = /[*[]/;
/** For a file that is not to be left out. */
export const ADVICE_TO_RERUN = 'each run changes it; space runs again';

/** The changes that were held back since the last run started, and what to tell the user about them. */
export class HeldChanges {
  readonly #watchedFiles: () => Iterable<string>;
  readonly #seemsOwn: (path: string) => boolean;
  readonly #paths = new Set<string>();
  #first: WatchedChange | undefined;
  /** Another path that the suggested glob should cover. */
  #other: string | undefined;
  /** Beside one new name, the one before it shows which part varies. */
  #lastNewName: string | undefined;
  #advice: string | undefined;
  /** The user has saved the first of the held files, so excluding it would hide real saves. */
  #isSource = false;

  constructor(watchedFiles: () => Iterable<string>, seemsOwn: (path: string) => boolean) {
    this.#seemsOwn = seemsOwn;
    this.#watchedFiles = watchedFiles;
  }

  get notice(): string | undefined {
    if (!this.#first) return undefined;
    this.#advice ??= this.#advise(this.#first);
    return printable(`held ${shortName(this.#first.relativePath)}: ${this.#advice}`);
  }

  noteAdmitted(changes: readonly WatchedChange[]): void {
    this.#lastNewName = changes.find(({ kind }) => kind === 'created')?.relativePath ?? this.#lastNewName;
  }

  add(change: WatchedChange, isSource: boolean): void {
    const { path, relativePath, kind } = change;
    if (this.#paths.size < MOST_PATHS) this.#paths.add(path);
    if (!this.#first) {
      this.#first = change;
      this.#isSource = isSource;
      this.#other = kind === 'created' ? this.#lastNewName : undefined;
    }
    const first = this.#first.relativePath;
    const likeness = (other = first): number => sharedLength(first, other);
    if (likeness(relativePath) < likeness(this.#other) && coveringGlobs(first, relativePath).length > 0) {
      this.#other = relativePath;
      this.#advice = undefined;
    }
  }

  release(): string[] {
    const paths = [...this.#paths];
    this.#paths.clear();
    this.#first = undefined;
    this.#advice = undefined;
    return paths;
  }

  #advise(first: WatchedChange): string {
    if (this.#isSource || isTracked(first.path)) return ADVICE_TO_RERUN;
    return `try -x ${quoteWord(this.#chooseGlob(first))}`;
  }

  /** The widest that hides none of the user's own files: `paper.*` would take paper.tex along with paper.log. */
  #chooseGlob({ path, relativePath }: WatchedChange): string {
    const root = path.slice(0, -relativePath.length);
    const isSafe = (glob: string): boolean => {
      const matches = globMatcher({ root }, [glob]);
      const start = root + (glob.split(WILDCARD)[0] ?? '');
      if (!WILDCARD.test(glob) && isTracked(start)) return false;
      for (const file of this.#watchedFiles()) {
        if (file.startsWith(start) && !this.#seemsOwn(file) && matches(file.slice(root.length))) return false;
      }
      return true;
    };
    return coveringGlobs(relativePath, this.#other ?? relativePath).find(isSafe) ?? relativePath;
  }
}

/** The advice must stay in view, however long the path. */
export function shortName(path: string): string {
  const characters = Array.from(path);
  return characters.length > LONGEST_NAME ? `…${characters.slice(1 - LONGEST_NAME).join('')}` : path;
}
