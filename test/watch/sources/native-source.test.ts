import { chmodSync, renameSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { NativeSource } from '../../../source/watch/sources/native-source.js';
import { makeFolder } from '../../helpers/folder.js';

/** Root can read any folder. */
function dropPrivileges() {
  if (process.geteuid() !== 0) return;
  process.seteuid(65534);
  onTestFinished(() => process.seteuid(0));
}

test.each(['before', 'after'])('a folder closed %s the start is watched once it can be read', async (when) => {
  dropPrivileges();
  const folder = makeFolder(when === 'before' ? { 'a/shut/deep/f': '' } : { 'a/open': '', '../shut/deep/f': '' });
  const seen = [];
  const source = new NativeSource(folder.path, true, {
    enters: () => true,
    report: (changes) => seen.push(...changes.map(({ path }) => path)),
    fail: (error) => seen.push(error),
  });
  onTestFinished(() => source.close());
  chmodSync(folder.resolve(when === 'before' ? 'a/shut' : '../shut'), 0o300);
  await source.scan();
  if (when === 'after') renameSync(folder.resolve('../shut'), folder.resolve('a/shut'));
  folder.write('a/open', 'text');
  await expect.poll(() => seen).toContain(folder.resolve('a/open'));
  expect(seen).not.toContain(folder.resolve('a/shut/deep/f'));

  chmodSync(folder.resolve('a/shut'), 0o755);
  await expect.poll(() => seen).toContain(folder.resolve('a/shut/deep/f'));
  folder.write('a/shut/deep/later', '');
  await expect.poll(() => seen).toContain(folder.resolve('a/shut/deep/later'));
  expect(seen.filter((item) => typeof item !== 'string')).toEqual([]);
});
