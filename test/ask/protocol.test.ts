import { expect, test } from 'vitest';
import { isGreeting, isQuestion } from '../../source/ask/protocol.js';

const QUESTION = { version: 1, folder: '/shop', format: 'text' };

test.each([
  [{}, true],
  [{ names: ['a'], command: { label: 'a', cwd: '/' }, timeoutMs: 1, laterField: 1 }, true],
  [{ version: 2 }, false],
  [{ folder: undefined }, false],
  [{ names: 'a' }, false],
  [{ wanted: [1] }, false],
  [{ command: { label: 'a' } }, false],
  [{ timeoutMs: '1' }, false],
  [{ caller: {} }, false],
])('a question with %j is read: %s', (fields, expected) => {
  expect(isQuestion({ ...QUESTION, ...fields })).toBe(expected);
});

test.each([null, 1, 'text', [], { version: 1, commands: [null] }])('%j is no message', (message) => {
  expect([isQuestion(message), isGreeting(message)]).toEqual([false, false]);
});
