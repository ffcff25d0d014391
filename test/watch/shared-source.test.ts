import { expect, onTestFinished, test, vi } from 'vitest';
import { watchPaths } from '../../source/watch/watch-paths.js';
import { makeFolder } from '../helpers/folder.js';

// The kernel's limit is shared by all of a user's programs, so it is imitated here and not really reached.
vi.mock('../../source/watch/sources/parcel.js', async (original) => ({
  ...(await original()),
  subscribe: () => Promise.reject(new Error("inotify_add_watch on '/a' failed: No space left on device")),
}));

test('at the watch limit it polls, and says how to raise the limit', async () => {
  const folder = makeFolder({ 'sub/f': '' });
  const seen = [];
  const listener = {
    onChanges: (changes) => seen.push(...changes.map(({ relativePath }) => relativePath)),
    onGap() {},
    onNotice() {},
  };
  const watch = watchPaths({ roots: [{ path: folder.path, kind: 'tree' }] }, listener);
  onTestFinished(() => watch.close());
  await watch.ready;
  expect(watch.notices()).toEqual([expect.stringMatching(/polling.*sysctl fs\.inotify\.max_user_watches=\d+/)]);
  folder.write('sub/f', 'changed');
  await expect.poll(() => seen).toEqual(['sub/f']);
});
