import { chownSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findConfig } from '../../../source/options/config/find-config.js';
import { makeFolder } from '../../helpers/folder.js';

test.each([
  ['a/b/trackit.toml', 'trackit.toml'],
  ['.git/HEAD trackit.toml', '../../trackit.toml'],
  ['.git/HEAD trackit.toml a/trackit.toml', '../trackit.toml'],
  ['.git/HEAD trackit.toml a/.git', undefined],
  ['trackit.toml', undefined],
])('from a/b among %s, it is %s', (names, found) => {
  const folder = makeFolder(Object.fromEntries([...names.split(' '), 'a/b/c'].map((name) => [name, ''])));
  expect(findConfig(folder.resolve('a/b'))).toBe(found);
});

test.runIf(process.geteuid() === 0)("somebody else's file in a folder above is not run", () => {
  const folder = makeFolder({ '.git/HEAD': '', 'trackit.toml': '', 'a/b': '' });
  chownSync(folder.resolve('trackit.toml'), 1, 1);
  expect(findConfig(folder.resolve('a'))).toBeUndefined();
});
