import { expect, test } from 'vitest';
import { anchorAt, findAnchor } from '../../source/output/anchor.js';
import { complete, numbered, outputOf } from '../helpers/output.js';

function follow(before, line, after) {
  const anchor = anchorAt(outputOf(before), [line, line + 1, line + 2]);
  return complete(findAnchor(anchor, outputOf(after)))?.line;
}

test('of two equally good places, the nearer wins', () => {
  const block = numbered(40);
  expect(follow(block.repeat(3), 60, `new\n${block.repeat(3)}`)).toBe(61);
});

test('a line is found after lines were added or removed above it, however many', () => {
  expect(follow(numbered(50), 20, numbered(40_000, () => 'new') + numbered(50))).toBe(40_020);
  expect(follow(`a\nb\n${numbered(50)}`, 22, numbered(50))).toBe(20);
});

test('a common line is told apart by its neighbours', () => {
  const commits = (...names) => names.map((name) => `commit ${name}\n|\nby ${name}\n|\n`).join('');
  expect(follow(commits('c', 'b', 'a'), 5, commits('d', 'c', 'b', 'a'))).toBe(9);
});

test('among identical lines the place does not move', () => {
  const same = numbered(100_000, () => 'y');
  expect(follow(same, 70_000, `${same}y\n`)).toBe(70_000);
});

test('a line that is gone is not mistaken for another', () => {
  expect(follow('a\nb\n\nc\nd\n', 2, 'v\nw\nx\ny\n\nz\n')).toBeUndefined();
});

test('a commit is found when the graph has gained a column, and when its label has moved on', () => {
  const graph = (lead, labelled) =>
    numbered(30, (n) => `${lead}* ab${n}cdef ${n === labelled ? '(HEAD -> main, origin/main) ' : ''}Mend it`);
  const side = numbered(10, (n) => `* ff${n}0000 Side`);
  expect(follow(graph('', 0), 12, side + graph('| ', 0))).toBe(22);
  expect(follow(graph('', 12), 12, side + graph('', 3))).toBe(22);
});

test('a row of the graph without words goes with the commits around it', () => {
  const graph = (lead) => numbered(30, (n) => (n % 3 === 0 ? `${lead}|\\` : `${lead}* ab${n}cdef Mend`));
  expect(follow(graph(''), 12, `* new\n${graph('| ')}`)).toBe(13);
});

test('a file is found when its size has gone to another', () => {
  const listing = (sizeOf) => numbered(30, (n) => `-rw-r--r-- 1 me ${sizeOf(n)} Dec 24 10:${10 + sizeOf(n)} file${n}`);
  expect(
    follow(
      listing((n) => n),
      12,
      `total\n${listing((n) => n + 5)}`,
    ),
  ).toBe(13);
});
