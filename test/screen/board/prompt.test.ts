import { expect, test } from 'vitest';
import { editPrompt, insertText } from '../../../source/screen/board/prompt.js';

const START = { kind: 'search', text: 'one two😀', cursor: 9, isRegExp: false };

test.each([
  [['Backspace'], 'one two|'],
  [['Left', 'Left', 'x', 'Space'], 'one twx |o😀'],
  [['Ctrl-W'], 'one |'],
  [['Ctrl-A', 'Delete', 'Alt-f', 'Ctrl-K'], 'ne|'],
  [['Alt-b', 'Ctrl-U', 'End'], 'two😀|'],
  [['PgUp', 'Tab'], 'one two😀|'],
])('%j', (keys, expected) => {
  const { text, cursor } = keys.reduce(editPrompt, START);
  expect(`${text.slice(0, cursor)}|${text.slice(cursor)}`).toBe(expected);
});

test('pasted text becomes one line without control codes', () => {
  expect(insertText(START, 'a\nb\x1b\n').text).toBe('one two😀a b');
});
