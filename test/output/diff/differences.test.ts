import { diffArrays } from 'diff';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compare } from '../../../source/output/diff/differences.js';
import { complete, lineNumbers, numbered, outputOf } from '../../helpers/output.js';

function marked(before, after) {
  const output = outputOf(after);
  const differences = complete(compare(outputOf(before), output));
  const marks = lineNumbers(output).flatMap((line) =>
    differences.rangesOn(line).map((range) => output.text(line).slice(...range)),
  );
  return [differences.added, differences.removed, marks];
}

test('one inserted line marks one line', () => {
  expect(marked('a\nb\nc\n', 'a\nnew\nb\nc\n')).toEqual([1, 0, ['new']]);
});

test('in a changed line, only the changed words are marked', () => {
  expect(marked('Tests 12 passed in 3s\n', 'note\nTests 13 passed in 3s\n')).toEqual([2, 1, ['note', '13']]);
});

test.each([
  ['from the middle', 'web up\napi up\nsql up\n', 'web up\nsql up\n', { 1: [1] }],
  ['from the end', 'web up\napi up\n', 'web up\n', { 1: [1] }],
  ['beside one that has changed', 'web 1m\napi 1m\nsql 1m\n', 'web 2m\nsql 2m\n', { 1: [1] }],
  ['not if it has only changed', 'web up\napi up\n', 'web up\napi down\n', {}],
  ['not if it has moved', 'web 1\napi 2\nsql 3\n', 'sql 4\nweb 1\napi 2\n', {}],
])('a line has gone %s', (_, before, after, gone) => {
  const { goneAbove } = complete(compare(outputOf(before), outputOf(after)));
  const found = [0, 1, 2, 3].map((line) => [line, goneAbove(line)]).filter(([, lines]) => lines.length > 0);
  expect(Object.fromEntries(found)).toEqual(gone);
});

test('colours are no difference', () => {
  expect(marked('a\n', '\x1b[31ma\x1b[m\r\n')).toEqual([0, 0, []]);
});

test('the counts are those of a shortest diff', () => {
  const lines = fc.array(fc.constantFrom(...'abcdefg'), { maxLength: 25 });
  fc.assert(
    fc.property(lines, lines, (before, after) => {
      const total = (kind) =>
        diffArrays(before, after).reduce((sum, change) => sum + (change[kind] ? change.count : 0), 0);
      const text = (list) => list.map((line) => `${line}\n`).join('');
      expect(marked(text(before), text(after)).slice(0, 2)).toEqual([total('added'), total('removed')]);
    }),
  );
});

test('thousands of scattered changes in a large output are all found', () => {
  const after = numbered(100_000, (number) => (number % 10 === 0 ? `other ${number}` : `line ${number}`));
  const { added, removed } = complete(compare(outputOf(numbered(100_000)), outputOf(after)));
  expect([added, removed]).toEqual([10_000, 10_000]);
});

test('it gives up on a large output in another order', () => {
  const shuffled = numbered(100_000, (number) => `line ${(number * 7919) % 100_000}`);
  expect(complete(compare(outputOf(numbered(100_000)), outputOf(shuffled)))).toBeUndefined();
});
