import { mkdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { PollingSource } from '../../../source/watch/sources/polling-source.js';
import { makeFolder } from '../../helpers/folder.js';

test('a file that came and went is found, also beside one that is stamped later than its folder', async () => {
  const folder = makeFolder();
  mkdirSync(folder.resolve('sub'));
  writeFileSync(folder.resolve('sub/kept'), '');
  utimesSync(folder.resolve('sub'), 1000, 1000);
  const seen = [];
  const source = new PollingSource(folder.path, 60_000, {
    enters: () => true,
    report: (changes) => seen.push(...changes),
  });
  onTestFinished(() => source.close());
  await source.scan();
  writeFileSync(folder.resolve('sub/brief'), '');
  rmSync(folder.resolve('sub/brief'));
  await source.scan();
  expect(seen).toMatchObject([{ path: folder.resolve('sub'), isFleeting: true }]);
});
