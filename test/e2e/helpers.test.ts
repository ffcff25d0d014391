import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findSockets } from '../../source/ask/sockets.js';
import { makeFolder } from '../helpers/folder.js';
import { COUNT, awaitRuns, expectRuns, isAlive, onLinux, runToEnd, startPlain } from '../helpers/program.js';

function childrenOf({ child: { pid } }) {
  const pids = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).filter(isAlive);
  return pids.map((child) => ({ pid: Number(child), name: readFileSync(`/proc/${child}/comm`, 'utf8').trim() }));
}
const watcherOf = (run) => childrenOf(run).find(({ name }) => name !== 'sh');

onLinux.each(['SIGKILL', 'SIGSTOP'])(
  'after the watcher process gets %s, no change is lost and it is gone',
  async (signal) => {
    const folder = makeFolder({ 'sub/f': '' });
    const run = startPlain(folder, [COUNT]);
    await expectRuns(folder, 1);
    await expect.poll(() => watcherOf(run)).toBeDefined();
    const { pid } = watcherOf(run);
    process.kill(pid, signal);
    folder.write('sub/f', 'meanwhile');
    await expectRuns(folder, 2);
    expect(isAlive(pid)).toBe(false);
    folder.write('sub/new/f', '');
    await expectRuns(folder, 3);
  },
);

test('after kill -9, the command, its children and the helpers end, and no file is left', async () => {
  const folder = makeFolder({ '../tmp/kept': '' });
  const env = { ...process.env, TMPDIR: folder.resolve('../tmp') };
  const run = startPlain(folder, ["sleep 999 & printf '%s\\n' $! $$ > ../pids; wait"], { env });
  await awaitRuns(folder, 2, '../pids');
  const pids = [...folder.lines('../pids'), ...childrenOf(run).map(({ pid }) => pid)];
  run.child.kill('SIGKILL');
  await expect.poll(() => pids.filter(isAlive)).toEqual([]);
  expect(findSockets(folder.path)).toEqual([]);
  expect(folder.sh('ls ../tmp')).toBe('kept\n');
});

test.each(['--no-pty', '--pty', '--once'])(
  'a kill -9 that comes as the command starts leaves nothing either (%s)',
  async (flag) => {
    const folder = makeFolder({ '../tmp/kept': '' });
    const env = { ...process.env, TMPDIR: folder.resolve('../tmp') };
    for (let attempt = 0; attempt < 5; attempt++) {
      await startPlain(folder, [flag, 'echo $$ >> ../pids; kill -9 $PPID; exec sleep 999'], { env }).exited;
    }
    expect(folder.lines('../pids')).toHaveLength(5);
    await expect.poll(() => folder.lines('../pids').filter(isAlive)).toEqual([]);
    await expect.poll(() => findSockets(folder.path)).toEqual([]);
    await expect.poll(() => folder.sh('ls ../tmp')).toBe('kept\n');
  },
);

onLinux('a watcher process that has hung does not outlive a kill -9', async () => {
  const folder = makeFolder({ 'sub/f': '' });
  const run = startPlain(folder, [COUNT]);
  await expectRuns(folder, 1);
  await expect.poll(() => watcherOf(run)).toBeDefined();
  const { pid } = watcherOf(run);
  process.kill(pid, 'SIGSTOP');
  run.child.kill('SIGKILL');
  await expect.poll(() => isAlive(pid)).toBe(false);
});

test("the inspector's port is left to the command", async () => {
  const probe = (await import('node:net')).createServer();
  await new Promise((resolve) => probe.listen(0, '127.0.0.1', resolve));
  const env = { ...process.env, NODE_OPTIONS: `--inspect=127.0.0.1:${probe.address().port}` };
  await new Promise((resolve) => probe.close(resolve));
  expect(runToEnd(makeFolder(), ['--once', process.execPath, '-p', 'inspector.url()'], { env }).stdout).toMatch(
    /^ws:/m,
  );
});
