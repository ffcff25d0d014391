import type { Prompt } from '../board/prompt.js';
import type { Queries } from './live-search.js';
import type { Bookmark, Reader } from './reader.js';

/** What an open prompt does to a reader. What is typed takes effect at once, and cancelling puts everything back. */
export class QueryDraft {
  readonly #reader: Reader;
  readonly #queries: Queries;
  readonly #bookmark: Bookmark;

  constructor(reader: Reader) {
    this.#reader = reader;
    this.#queries = reader.search.queries;
    this.#bookmark = reader.bookmark;
  }

  /** As in less, a filter that begins with `!` hides the lines that match. */
  edit({ kind, text: typed, isRegExp }: Prompt): void {
    const isInverted = kind === 'filter' && typed.startsWith('!');
    const text = isInverted ? typed.slice(1) : typed;
    this.#apply(text === '' ? this.#queries : { ...this.#queries, [kind]: { text, isRegExp, isInverted } });
    if (kind === 'search' && text !== '') this.#reader.seek(1);
  }

  /** As in less, an empty filter is no filter, and an empty search repeats the last. */
  accept({ kind, text }: Prompt): void {
    if (text === '' && kind === 'filter') this.#apply({ ...this.#queries, filter: undefined });
    else if (text === '') this.#reader.seek(1);
  }

  cancel(): void {
    this.#apply(this.#queries);
  }

  #apply(queries: Queries): void {
    this.#reader.returnTo(this.#bookmark);
    this.#reader.search.apply(queries);
  }
}
