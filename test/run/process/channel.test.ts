import { expect, test, vi } from 'vitest';
import { openPty, ptyObstacle } from '../../../source/run/process/channel.js';

vi.mock('../../../source/support/libc.js', () => ({ isMusl: () => true }));

test('on musl no pty is opened, and the reason is known', () => {
  expect([openPty({ columns: 80, rows: 24 }, () => undefined), ptyObstacle()]).toEqual([undefined, 'no pty on musl']);
});
