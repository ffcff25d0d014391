import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { memoryGauge } from '../helpers/memory.js';
import { startPlain } from '../helpers/program.js';

test.runIf(process.platform === 'linux').each(['--no-pty', '--pty'])(
  'descriptors, watches and memory stay flat over a thousand runs (%s)',
  async (flag) => {
    const folder = makeFolder();
    const gauge = memoryGauge(folder);
    const run = startPlain(folder, ['-t.', '-n', '0.001', flag, '-c', 'echo x'], { env: gauge.env });
    const measure = async (runs) => {
      for (let index = 0; run.stdout.split('x').length <= runs; index++) {
        folder.sh(`mkdir -p d${index}/sub; sleep 0.1; rm -r d${index}`);
        await sleep(500);
      }
      const memory = await gauge.measure(run.child);
      const infos = readdirSync(`/proc/${run.child.pid}/fdinfo`).map((name) => {
        try {
          return readFileSync(`/proc/${run.child.pid}/fdinfo/${name}`, 'utf8');
        } catch {
          return '';
        }
      });
      return {
        descriptors: infos.length,
        watches: infos.join('').split('inotify wd').length,
        memory,
      };
    };
    const [early, late] = [await measure(200), await measure(1200)];
    expect(late.descriptors - early.descriptors).toBeLessThan(10);
    expect(late.watches - early.watches).toBeLessThan(5);
    expect(late.memory - early.memory).toBeLessThan(2 ** 21);
  },
  300_000,
);
