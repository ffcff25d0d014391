import { utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Fingerprints } from '../../../source/run/loop-guard/fingerprints.js';
import { makeFolder } from '../../helpers/folder.js';

test('a second event for one write is told from a rewrite, a touch and an edit', async () => {
  const folder = makeFolder();
  const fingerprints = new Fingerprints();
  const path = folder.resolve('file');
  // Looks at the disk are shared within one turn, and the `await` ends it.
  const look = async () => fingerprints.update(path);
  const write = (text, { atime, mtime }) => {
    folder.write('file', text);
    utimesSync(path, atime, mtime);
    return look();
  };
  expect(await write('one', { atime: 1, mtime: 10 })).toBe('different');
  expect(await look()).toBe('reported again');
  expect(await write('one', { atime: 1, mtime: 20 })).toBe('rewritten');
  expect(await write('one', { atime: 30, mtime: 30 })).toBe('touched');
  expect(await look()).toBe('reported again');
  expect(await write('two', { atime: 1, mtime: 30 })).toBe('different');
});
