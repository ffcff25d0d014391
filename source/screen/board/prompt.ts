import type { Query } from '../../output/search/pattern.js';

const ONE_CHARACTER = /^.$/su;
const LAST_CHARACTER = /.$/su;
const FIRST_CHARACTER = /^./su;
const LAST_WORD = /\S*\s*$/;
const FIRST_WORD = /^\s*\S*/;
const OUTER_LINE_ENDS = /^[\r\n]+|[\r\n]+$/g;
const TABS_AND_LINE_ENDS = /[\t\r\n]+/g;
const CONTROL_CODE = /[\x00-\x1f\x7f-\x9f]/g;

export interface Prompt extends Query {
  readonly kind: 'search' | 'filter' | 'arguments';
  /** How many steps back among the earlier prompts of its kind its text comes from. */
  readonly recalled?: number;
  /** An index into `text`. */
  readonly cursor: number;
}

const LONGEST_TEXT = 1000;

/** Applies a key, by its name in the key table, as a shell's line editor would. */
export function editPrompt(prompt: Prompt, key: string): Prompt {
  const { text, cursor } = prompt;
  const before = text.slice(0, cursor);
  const after = text.slice(cursor);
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
      return move(back(LAST_CHARACTER));
    case 'Right':
    case 'Ctrl-F':
      return move(forward(FIRST_CHARACTER));
    case 'Alt-b':
      return move(back(LAST_WORD));
    case 'Alt-f':
      return move(forward(FIRST_WORD));
    case 'Home':
    case 'Ctrl-A':
      return move(0);
    case 'End':
    case 'Ctrl-E':
      return move(text.length);
    case 'Backspace':
      return remove(back(LAST_CHARACTER), cursor);
    case 'Delete':
    case 'Ctrl-D':
      return remove(cursor, forward(FIRST_CHARACTER));
    case 'Ctrl-W':
      return remove(back(LAST_WORD), cursor);
    case 'Ctrl-U':
      return remove(0, cursor);
    case 'Ctrl-K':
      return remove(cursor, text.length);
    case 'Ctrl-R':
      return prompt.kind === 'arguments' ? prompt : { ...prompt, isRegExp: !prompt.isRegExp };
    case 'Space':
      return insertText(prompt, ' ');
    default:
      return ONE_CHARACTER.test(key) ? insertText(prompt, key) : prompt;
  }
}

/** Goes one step back or forth among the prompts that were accepted, newest first. Before the first comes an empty one. */
export function recallPrompt(prompt: Prompt, accepted: readonly Prompt[], step: 1 | -1): Prompt {
  const earlier = accepted.filter(({ kind }) => kind === prompt.kind);
  const recalled = (prompt.recalled ?? 0) + step;
  if (recalled < 0 || recalled > earlier.length) return prompt;
  const { text = '', isRegExp = false } = earlier[recalled - 1] ?? {};
  return { ...prompt, text, isRegExp, cursor: text.length, recalled };
}

/** Pasted text becomes one line, without control codes. */
export function insertText(prompt: Prompt, pasted: string): Prompt {
  const { text, cursor } = prompt;
  const inserted = pasted
    .replace(OUTER_LINE_ENDS, '')
    .replace(TABS_AND_LINE_ENDS, ' ')
    .replace(CONTROL_CODE, '')
    .slice(0, LONGEST_TEXT - text.length);
  return { ...prompt, text: text.slice(0, cursor) + inserted + text.slice(cursor), cursor: cursor + inserted.length };
}
