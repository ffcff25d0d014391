import { expect, test } from 'vitest';
import { Spool } from '../../source/plain/spool.js';

const contentsOf = (spool) => {
  const { chunks, droppedBytes } = spool.take();
  return [Buffer.concat(chunks).toString(), droppedBytes];
};

test.each([
  [[], '', 0],
  [['ab', 'cd'], 'abcd', 0],
  [['ab', 'cd', 'e'], 'cde', 2],
  [['a', 'b', 'cdef'], 'cdef', 2],
  [['a', 'too long'], 'too long', 1],
])('with room for four bytes, %j leaves %j and drops %d, each time anew', (texts, ...expected) => {
  const spool = new Spool(4);
  for (let round = 0; round < 2; round++) {
    for (const text of texts) spool.add(Buffer.from(text));
    expect([spool.isEmpty, ...contentsOf(spool), spool.isEmpty]).toEqual([texts.length === 0, ...expected, true]);
  }
});

test('it keeps a copy, since the reader uses its buffer again', () => {
  const spool = new Spool(4);
  const bytes = Buffer.from('ab');
  spool.add(bytes);
  bytes.fill('x');
  expect(contentsOf(spool)).toEqual(['ab', 0]);
});
