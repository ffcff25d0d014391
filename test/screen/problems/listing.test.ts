import { expect, test } from 'vitest';
import { indexOfSame, inOrder, itemsOf } from '../../../source/screen/problems/listing.js';

const problemOf = (message) => ({
  message,
  severity: message[0] === 'e' ? 'error' : 'warning',
  places: [{ path: 'a.c' }],
});
const view = {};
const itemsIn = (entry, messages) =>
  itemsOf(Object.assign(view, { shown: Object.assign(entry, { problems: messages.map(problemOf) }) }));
const messagesOf = (items) => items.map(({ problem }) => problem?.message ?? 'the failure');
const FAILED = { isScanned: true, result: { code: 1 } };

test('nothing moves while a run goes on, and errors come first once it has ended', () => {
  const entry = {};
  const first = inOrder(itemsIn(entry, ['w1', 'e1']), []);
  const second = inOrder(itemsIn(entry, ['w1', 'e1', 'w2', 'e2']), first);
  const last = inOrder(itemsIn(Object.assign(entry, FAILED), ['w1', 'e1', 'w2', 'e2']), second);
  expect([first, second, last].map(messagesOf)).toEqual([
    ['e1', 'w1'],
    ['e1', 'w1', 'e2', 'w2'],
    ['e1', 'e2', 'w1', 'w2'],
  ]);
});

test('warnings do not hide a failure that names no place', () => {
  expect(messagesOf(inOrder(itemsIn({ ...FAILED }, ['w1']), []))).toEqual(['the failure', 'w1']);
});

test.each([
  ['stays on its problem', ['e0', 'e1', 'e2', 'e3'], 'e2'],
  ['goes on from one that is mended', ['e1', 'e3'], 'e3'],
])('in the next run, the selection %s', (_, messages, selected) => {
  const before = itemsIn({ ...FAILED }, ['e1', 'e2', 'e3']);
  const after = itemsIn({ ...FAILED }, messages);
  expect(messagesOf(after)[indexOfSame(after, before[1], 1)]).toBe(selected);
});
