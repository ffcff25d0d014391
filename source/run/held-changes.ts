import { basename, extname } from 'node:path';
import { printable, quoteWord } from '../support/text.js';
import type { WatchedChange } from '../watch/root-watch.js';

const MOST_PATHS = 10_000;
const LONGEST_NAME = 28;

/** The changes that were held back since the last run started, and what to tell the user about them. */
export class HeldChanges {
  readonly #paths = new Set<string>();
  #first: string | undefined;
  /** Another path that the suggested glob should cover. */
  #other: string | undefined;
  /** Beside one new name, the one before it shows which part varies. */
  #lastNewName: string | undefined;

  get notice(): string | undefined {
    if (this.#first === undefined) return undefined;
    // The advice must stay in view, however long the path.
    const characters = Array.from(this.#first);
    const name = characters.length > LONGEST_NAME ? `…${characters.slice(1 - LONGEST_NAME).join('')}` : this.#first;
    return printable(`held ${name}: try -x ${quoteWord(coveringGlob(this.#first, this.#other ?? this.#first))}`);
  }

  add({ path, relativePath, kind }: WatchedChange): void {
    if (this.#paths.size < MOST_PATHS) this.#paths.add(path);
    if (this.#first === undefined && kind === 'created') this.#other = this.#lastNewName;
    this.#first ??= relativePath;
    const first = this.#first;
    const likeness = (other = first): number => sharedLength(first, other);
    const isRelated = coveringGlob(first, relativePath) !== first;
    if (isRelated && likeness(relativePath) < likeness(this.#other)) this.#other = relativePath;
  }

  noteAdmitted(changes: readonly WatchedChange[]): void {
    this.#lastNewName = changes.find(({ kind }) => kind === 'created')?.relativePath ?? this.#lastNewName;
  }

  release(): string[] {
    const paths = [...this.#paths];
    this.#paths.clear();
    this.#first = this.#other = undefined;
    return paths;
  }
}

/** A glob for `path` that also covers `other`, if the two have a folder, a beginning or an extension in common. */
export function coveringGlob(path: string, other: string): string {
  if (other === path || other.startsWith(`${path}/`)) return path;
  const prefix = path.slice(0, sharedLength(`${path}/`, `${other}/`));
  if (prefix.includes('/')) return prefix.slice(0, prefix.lastIndexOf('/'));
  const [name = path] = path.split('/');
  const extension = name === basename(path) && other.endsWith(extname(name)) ? extname(name) : '';
  const stem = prefix.slice(0, name.length - extension.length).replace(/\d+$/, '');
  if (stem !== '' || extension !== '') return `${stem}*${extension}`;
  return /^\d/.test(name) && /^\d/.test(other) ? '[0-9]*' : path;
}

function sharedLength(one: string, other: string): number {
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  return length;
}
