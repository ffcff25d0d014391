import { expect, test } from 'vitest';
import { hashesAt, isOnlyGraph } from '../../source/output/git-log.js';

test.each([
  ['|\\  ', true],
  ['| |_|/', true],
  ['', true],
  ['| * a1b2c3d Mend', false],
  ['| | Author: Ann', false],
])('%j holds only the graph: %s', (text, expected) => {
  expect(isOnlyGraph(text)).toBe(expected);
});

test.each([
  ['* a1b2c3d 2024-01-05 Mend', 0, ['a1b2c3d']],
  ['* 20240105 a1b2c3d Revert e4f5a6b', 0, ['20240105', 'a1b2c3d', 'e4f5a6b']],
  ['* commit a1b2c3d\n| Author: Ann\n|\n|     * undo e4f5a6b\n* commit 0123abc', 3, ['a1b2c3d']],
  ['a1b2c3d Mend\n a.c | 2 +-\ne4f5a6b Other', 1, ['a1b2c3d']],
  ['* Mend it\n* e4f5a6b Other', 0, []],
])('in %j, line %i may be of the commits %j', (text, line, hashes) => {
  expect(hashesAt(line, (number) => text.split('\n')[number])).toEqual(hashes);
});
