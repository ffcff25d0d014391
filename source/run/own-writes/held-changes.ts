import { printable, quoteWord } from '../../support/text.js';
import { globMatcher } from '../../watch/filter/globs.js';
import type { WatchedChange } from '../../watch/folder-watch.js';
import { coveringGlobs, sharedLength } from './covering-globs.js';
import { shapeOf } from './loop-guard.js';

const MOST_PATHS = 10_000;
const LONGEST_NAME = 28;

/** The changes that were held back since the last run started, and what to tell the user about them. */
export class HeldChanges {
  readonly #watchedFiles: () => Iterable<string>;
  readonly #paths = new Set<string>();
  /** The shapes of the paths whose last change came during a run. */
  readonly #written = new Set<string>();
  #first: WatchedChange | undefined;
  /** Another path that the suggested glob should cover. */
  #other: string | undefined;
  /** Beside one new name, the one before it shows which part varies. */
  #lastNewName: string | undefined;
  #glob: string | undefined;
  #isInDoubt = false;

  constructor(watchedFiles: () => Iterable<string>) {
    this.#watchedFiles = watchedFiles;
  }

  get notice(): string | undefined {
    if (!this.#first) return undefined;
    return printable(
      `held ${shortName(this.#first.relativePath)}: try -x ${quoteWord((this.#glob ??= this.#chooseGlob(this.#first)))}`,
    );
  }

  /** Whether something is held that may not be the command's own. */
  get isInDoubt(): boolean {
    return this.#isInDoubt;
  }

  /** Takes note of any change, held or not. */
  observe({ path }: WatchedChange, isDuringRun: boolean): void {
    if (!isDuringRun) this.#written.delete(shapeOf(path));
    else if (this.#written.size < MOST_PATHS) this.#written.add(shapeOf(path));
  }

  noteAdmitted(changes: readonly WatchedChange[]): void {
    this.#lastNewName = changes.find(({ kind }) => kind === 'created')?.relativePath ?? this.#lastNewName;
  }

  add(change: WatchedChange, isSurelyOwn: boolean): void {
    this.#isInDoubt ||= !isSurelyOwn;
    const { path, relativePath, kind } = change;
    if (this.#paths.size < MOST_PATHS) this.#paths.add(path);
    if (!this.#first && kind === 'created') this.#other = this.#lastNewName;
    const first = (this.#first ??= change).relativePath;
    const likeness = (other = first): number => sharedLength(first, other);
    if (likeness(relativePath) < likeness(this.#other) && coveringGlobs(first, relativePath).length > 0) {
      [this.#other, this.#glob] = [relativePath, undefined];
    }
  }

  release(): string[] {
    const paths = [...this.#paths];
    this.#paths.clear();
    this.#isInDoubt = false;
    this.#first = this.#other = this.#glob = undefined;
    return paths;
  }

  /** The widest that hides none of the user's own files: `paper.*` would take paper.tex along with paper.log. */
  #chooseGlob({ path, relativePath }: WatchedChange): string {
    const root = path.slice(0, -relativePath.length);
    const isSafe = (glob: string): boolean => {
      const matches = globMatcher({ root }, [glob]);
      const start = root + glob.replace(/[*[].*/s, '');
      for (const file of this.#watchedFiles()) {
        if (file.startsWith(start) && !this.#written.has(shapeOf(file)) && matches(file.slice(root.length)))
          return false;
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
