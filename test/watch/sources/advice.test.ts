import { expect, test } from 'vitest';
import { adviseOnFileSystemType } from '../../../source/watch/sources/advice.js';

test('polling is suggested on a network mount, and not on ext4', () => {
  expect([0x6969, 0xff534d42 | 0, 0xef53].map(adviseOnFileSystemType)).toEqual([
    'on NFS: try --poll 500',
    'on CIFS: try --poll 500',
    undefined,
  ]);
});
