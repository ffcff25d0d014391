import { expect, test } from 'vitest';
import { countHeaderLines } from '../../source/output/table.js';

test.each([
  [
    'ps',
    1,
    `USER         PID %CPU %MEM    VSZ   RSS TTY      STAT START   TIME COMMAND
root           1  0.0  0.1 167404 11264 ?        Ss   Dec24   0:03 /sbin/init
www-data   23817 12.5  2.0 911212 80412 pts/0    Sl+  10:30  14:02 node server.js`,
  ],
  [
    'df',
    1,
    `Filesystem      Size  Used Avail Use% Mounted on
/dev/sda1        40G   12G   27G  31% /
tmpfs           2.0G     0  2.0G   0% /dev/shm`,
  ],
  [
    'free',
    1,
    `               total        used        free      shared  buff/cache   available
Mem:            7950         812        5120           1        2300        7138
Swap:              0           0           0`,
  ],
  [
    'docker ps',
    1,
    `CONTAINER ID   IMAGE      COMMAND                  CREATED       STATUS       PORTS      NAMES
4c01db0b339c   postgres   "docker-entrypoint.s…"   2 hours ago   Up 2 hours   5432/tcp   db`,
  ],
  ['a header without rows', 1, 'NAME   READY   STATUS'],
  ['psql', 2, ' id | name  | total\n----+-------+------\n  1 | ann   |    12\n  2 | bob   |     7'],
  [
    'ls -l',
    0,
    `total 8
-rw-r--r-- 1 me me  120 Dec 24 10:30 a.c
-rw-r--r-- 1 me me 4096 Dec 24 10:31 b.c`,
  ],
  ['rows without a header', 0, 'pod-1   1/1   Running   4d\npod-2   1/1   Running   5d'],
  ['words without a header', 0, 'web   up     east\napi   down   west'],
  ['sentences', 0, 'step 1 of the job is done\nstep 2 of the job is done'],
  ['names and values', 0, 'MemTotal:     8141 kB\nMemFree:      5120 kB'],
  ['nothing', 0, ''],
])('%s has %i lines of header', (_, count, text) => {
  expect(countHeaderLines(text.split('\n'))).toBe(count);
});
