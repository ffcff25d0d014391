import { expect, onTestFinished, test, vi } from 'vitest';
import { watchPaths } from '../../source/watch/watch-paths.js';
import { makeFolder } from '../helpers/folder.js';

// The kernel's limit is shared by all of a user's programs, so it is imitated here and not really reached.
vi.mock('node:fs', async (original) => ({
  ...(await original()),
  watch: () => {
    throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
  },
}));

test('at the watch limit it polls, and says how to raise the limit', async () => {
  const folder = makeFolder({ f: '' });
  const seen = [];
  const listener = {
    onChanges: (changes) => seen.push(...changes.map(({ relativePath }) => relativePath)),
    onNotice() {},
  };
  const watch = watchPaths({ roots: [{ path: folder.path, kind: 'folder' }] }, listener);
  onTestFinished(() => watch.close());
  await watch.catchUp();
  expect(watch.notices()).toEqual([expect.stringMatching(/polling.*sysctl fs\.inotify\.max_user_watches=\d+/)]);
  folder.write('f', 'changed');
  await expect.poll(() => seen).toContain('f');
});
