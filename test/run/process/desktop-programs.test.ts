import { expect, test } from 'vitest';
import { withoutDesktopPrograms } from '../../../source/run/process/desktop-programs.js';

test.each([
  ['tmux: server', [1010], 2],
  ['tmux: server', [1010, 1020], 0],
  ['tmux: server', [9000], 0],
  ['screen', [1010, 9000], 0],
  ['nginx', [1010, 9000], 3],
])('of %s with children that began at %j, %d are ended', (name, starts, count) => {
  const children = starts.map((startedAt, index) => ({ pid: 20 + index, parent: 10, name: 'sh', startedAt }));
  expect(withoutDesktopPrograms([{ pid: 10, parent: 1, name, startedAt: 1000 }, ...children], {})).toHaveLength(count);
});
