import { expect, test } from 'vitest';
import { History } from '../../source/jobs/history.js';
import { outputOf } from '../helpers/output.js';

function record(history, text, code = 0, beingRead = undefined) {
  history.add({ output: outputOf(text), start: {}, result: { code, signal: null }, runs: 1 });
  history.mergeNewest();
  history.pin(beingRead);
  history.trim(0);
}

const texts = (history) => history.entries.map(({ output }) => output.text(0));

test('runs share an entry only if both output and result are the same', () => {
  const history = new History(2 ** 20);
  for (const [text, code] of [
    ['a', 0],
    ['a', 0],
    ['a', 1],
    ['b', 1],
  ])
    record(history, text, code);
  expect(history.entries.map(({ runs }) => runs)).toEqual([2, 1, 1]);
});

test('it keeps a hundred, and the one being read', () => {
  const history = new History(2 ** 20);
  for (let run = 0; run < 150; run++) record(history, `${run}`, 0, history.entries[0]);
  expect(history.entries).toHaveLength(100);
  expect(texts(history).slice(0, 2)).toEqual(['0', '51']);
});

test('it keeps within its size, and makes room for output that is arriving', () => {
  const history = new History(2500);
  for (const letter of 'abcd') record(history, `${letter}\n${'x'.repeat(1000)}`);
  expect(texts(history)).toEqual(['c', 'd']);
  history.trim(5000);
  expect(texts(history)).toEqual(['d']);
});

test('the entries in use are the last two and the one being read', () => {
  const history = new History(2 ** 20);
  for (const text of 'abcde') record(history, text, 0, history.entries[1]);
  expect(history.entriesInUse.map(({ output }) => output.text(0))).toEqual(['b', 'd', 'e']);
});
