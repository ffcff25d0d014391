import type { Prompt } from '../board/prompt.js';
import type { Queries } from './live-search.js';
import type { Bookmark, Pager } from './pager.js';

/** What an open prompt does. What is typed takes effect at once, and cancelling puts everything back. */
export interface Draft {
  edit(prompt: Prompt): void;
  accept(prompt: Prompt): void;
  cancel(): void;
}

/** A search or a filter of an output, while it is being typed. */
export class QueryDraft implements Draft {
  readonly #pager: Pager;
  readonly #queries: Queries;
  readonly #bookmark: Bookmark;

  constructor(pager: Pager) {
    this.#pager = pager;
    this.#queries = pager.search.queries;
    this.#bookmark = pager.bookmark;
  }

  /** As in less, a filter that begins with `!` hides the lines that match. */
  edit({ kind, text: typed, isRegExp }: Prompt): void {
    const isInverted = kind === 'filter' && typed.startsWith('!');
    const text = isInverted ? typed.slice(1) : typed;
    this.#apply(text === '' ? this.#queries : { ...this.#queries, [kind]: { text, isRegExp, isInverted } });
    if (kind === 'search' && text !== '') this.#pager.seek(1);
  }

  /** As in less, an empty filter is no filter, and an empty search repeats the last. */
  accept({ kind, text }: Prompt): void {
    if (text === '' && kind === 'filter') this.#apply({ ...this.#queries, filter: undefined });
    else if (text === '') this.#pager.seek(1);
  }

  cancel(): void {
    this.#apply(this.#queries);
  }

  #apply(queries: Queries): void {
    this.#pager.search.apply(queries);
    this.#pager.refresh();
    this.#pager.returnTo(this.#bookmark);
  }
}
