import { editPrompt, insertText, type Prompt } from '../view/prompt.js';
import type { Viewport } from '../view/viewport.js';
import type { Queries } from './finder.js';
import type { Reader } from './reader.js';

/** An open prompt. What is typed takes effect at once, and cancelling puts everything back. */
export class Typing {
  prompt: Prompt;
  readonly #reader: Reader;
  readonly #before: { queries: Queries; viewport: Viewport };

  constructor(kind: Prompt['kind'], reader: Reader) {
    this.prompt = { kind, text: '', cursor: 0, isRegExp: false };
    this.#reader = reader;
    this.#before = { queries: reader.finder.queries, viewport: reader.viewport };
  }

  get feedback(): string {
    const { finder } = this.#reader;
    const { text, kind, isRegExp } = this.prompt;
    if (text === '') return `Ctrl-R: ${isRegExp ? 'plain text' : 'regular expression'}`;
    return finder.error ?? finder.describeCount(kind);
  }

  isFor(reader: Reader): boolean {
    return reader === this.#reader;
  }

  /** Returns whether the prompt stays open. */
  press(key: string): boolean {
    const { text, kind } = this.prompt;
    if (key === 'Escape' || key === 'Ctrl-C' || key === 'Ctrl-G' || (key === 'Backspace' && text === '')) {
      this.#apply(this.#before.queries);
      return false;
    }
    if (key !== 'Enter') {
      this.#update(editPrompt(this.prompt, key));
      return true;
    }
    // As in less, an empty filter is no filter, and an empty search repeats the last.
    if (text === '' && kind === 'filter') this.#apply({ ...this.#before.queries, filter: undefined });
    else if (text === '') this.#reader.seek(1);
    return false;
  }

  paste(text: string): void {
    this.#update(insertText(this.prompt, text));
  }

  #update(prompt: Prompt): void {
    const { kind, text, isRegExp } = prompt;
    const isSame = text === this.prompt.text && isRegExp === this.prompt.isRegExp;
    this.prompt = prompt;
    if (isSame) return;
    this.#apply(text === '' ? this.#before.queries : { ...this.#before.queries, [kind]: { text, isRegExp } });
    if (kind === 'search' && text !== '') this.#reader.seek(1);
  }

  #apply(queries: Queries): void {
    this.#reader.viewport = this.#before.viewport;
    this.#reader.finder.apply(queries);
  }
}
