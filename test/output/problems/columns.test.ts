import { join } from 'node:path';
import { expect, test } from 'vitest';
import { columnOf } from '../../../source/output/problems/columns.js';
import { makeFolder } from '../../helpers/folder.js';

test.each([
  ['gcc 11 behind two tabs', '\t\tint total = missing;', 29, 16, [15, 15]],
  ['gcc 11 behind a tab in the middle', 'a\tmissing', 9, 0, [3, 3]],
  ['gcc 11 behind wide characters', '"日本" missing', 8, 0, [6, 10]],
  ['gcc 10, which quotes a tab as a space', '\t\tint a_long_name = missing;', 21, 2, [21, 21]],
  ['a tool that quotes nothing', '\t\tint total = missing;', 15, undefined, [15, 15]],
])('the column of %s', (_, line, column, quotedIndent, [characters, bytes]) => {
  const path = join(makeFolder({ 'a.c': `first\n${line}\n` }).path, 'a.c');
  expect(columnOf({ path, row: 2, column, quotedIndent })).toEqual({ cells: column, characters, bytes });
});
