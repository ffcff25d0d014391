import type { Query } from '../../output/search/pattern.js';

export interface Prompt extends Query {
  readonly kind: 'search' | 'filter';
  /** An index into `text`. */
  readonly cursor: number;
}

const LONGEST_TEXT = 1000;

/** Applies a key, by its name in the key table, as a shell's line editor would. */
export function editPrompt(prompt: Prompt, key: string): Prompt {
  const { text, cursor } = prompt;
  const [before, after] = [text.slice(0, cursor), text.slice(cursor)];
  const back = (pattern: RegExp): number => cursor - (pattern.exec(before)?.[0].length ?? 0);
  const forward = (pattern: RegExp): number => cursor + (pattern.exec(after)?.[0].length ?? 0);
  const move = (to: number): Prompt => ({ ...prompt, cursor: to });
  const remove = (from: number, to: number): Prompt => ({
    ...prompt,
    text: text.slice(0, from) + text.slice(to),
    cursor: from,
  });
  switch (key) {
    case 'Left':
    case 'Ctrl-B':
      return move(back(/.$/su));
    case 'Right':
    case 'Ctrl-F':
      return move(forward(/^./su));
    case 'Alt-b':
      return move(back(/\S*\s*$/));
    case 'Alt-f':
      return move(forward(/^\s*\S*/));
    case 'Home':
    case 'Ctrl-A':
      return move(0);
    case 'End':
    case 'Ctrl-E':
      return move(text.length);
    case 'Backspace':
      return remove(back(/.$/su), cursor);
    case 'Delete':
    case 'Ctrl-D':
      return remove(cursor, forward(/^./su));
    case 'Ctrl-W':
      return remove(back(/\S*\s*$/), cursor);
    case 'Ctrl-U':
      return remove(0, cursor);
    case 'Ctrl-K':
      return remove(cursor, text.length);
    case 'Ctrl-R':
      return { ...prompt, isRegExp: !prompt.isRegExp };
    case 'Space':
      return insertText(prompt, ' ');
    default:
      return /^.$/su.test(key) ? insertText(prompt, key) : prompt;
  }
}

/** Pasted text becomes one line, without control codes. */
export function insertText(prompt: Prompt, pasted: string): Prompt {
  const { text, cursor } = prompt;
  const inserted = pasted
    .replace(/^[\r\n]+|[\r\n]+$/g, '')
    .replace(/[\t\r\n]+/g, ' ')
    .replace(/[\x00-\x1f\x7f-\x9f]/g, '')
    .slice(0, LONGEST_TEXT - text.length);
  return { ...prompt, text: text.slice(0, cursor) + inserted + text.slice(cursor), cursor: cursor + inserted.length };
}
