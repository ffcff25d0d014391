import { spawnSync } from 'node:child_process';
import { chmodSync, chownSync, existsSync, mkdirSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findSockets, newSocketPath } from '../../source/ask/sockets.js';
import { CHECK, running, runningCheck } from '../helpers/answering.js';
import { makeFolder } from '../helpers/folder.js';
import { ask, awaitRuns, configOf, COUNT, startPlain, statesIn } from '../helpers/program.js';

const COMMIT = 'git init -q; git add .; git commit -qm first';

describe('whom a question goes to', () => {
  test("the nearest file's jobs are judged, beside what runs there", async () => {
    const folder = makeFolder({ source: 'bad\n', 'trackit.toml': configOf({ check: CHECK }), 'deep/f': '' });
    folder.sh(COMMIT);
    await running(folder, ['ls']);
    const answer = await ask(folder, ['--json'], 'deep');
    expect([answer.status, statesIn(answer)]).toEqual([1, { check: 'failed', ls: 'passed' }]);
    expect(answer.stderr).toContain(`: ls in ${folder.path}\n`);
    expect(answer.stderr).toContain(`here: check in ${folder.path}\n`);
  });

  test('a running trackit answers for the jobs that it has, and the asker runs the rest', async () => {
    const jobs = { tests: { command: 'echo >> ../tests', after: 'build' }, build: CHECK };
    const folder = makeFolder({ source: 'good\n', 'trackit.toml': configOf(jobs) });
    await running(folder, ['--job', 'build']);
    expect(Object.entries(statesIn(await ask(folder, ['--json'])))).toEqual([
      ['tests', 'passed'],
      ['build', 'passed'],
    ]);
    await awaitRuns(folder, 1);
    folder.write('source', 'bad\n');
    const answer = await ask(folder, ['--json']);
    expect([answer.status, statesIn(answer), folder.lines('../tests').length]).toEqual([
      1,
      { tests: 'skipped', build: 'failed' },
      1,
    ]);
  });

  test.each([[['git', 'log']], [['-n', '60', 'true']]])('%j answers only when it is named', async (args) => {
    const folder = makeFolder({ f: '' });
    folder.sh(COMMIT);
    await running(folder, args);
    expect((await ask(folder)).status).toBe(2);
    expect(await ask(folder, args)).toMatchObject({ status: 0, stderr: expect.stringContaining('asking the running') });
  });

  test('a trackit above answers only if it watches the folder', async () => {
    const folder = makeFolder({ 'src/f': '', 'other/f': '' });
    await running(folder, ['-w', 'src', 'true']);
    expect([(await ask(folder, [], 'src')).status, (await ask(folder, [], 'other')).status]).toEqual([0, 2]);
  });

  test('a file above, outside a repository, counts only while a trackit runs it', async () => {
    const folder = makeFolder({ 'trackit.toml': configOf({ one: COUNT, two: 'true' }), 'deep/f': '' });
    expect([(await ask(folder, [], 'deep')).status, folder.lines('../runs')]).toEqual([2, []]);
    await running(folder, ['--job', 'two']);
    const answer = await ask(folder, ['--json'], 'deep');
    expect([answer.status, statesIn(answer), folder.lines('../runs')]).toEqual([
      3,
      { one: 'unknown', two: 'passed' },
      [],
    ]);
  });

  test.runIf(process.geteuid() === 0)("another user's file above is never run", async () => {
    const folder = makeFolder({ 'trackit.toml': configOf({ one: COUNT }), 'deep/f': '' });
    folder.sh(COMMIT);
    chownSync(folder.resolve('trackit.toml'), 65534, 65534);
    expect([(await ask(folder, [], 'deep')).status, folder.lines('../runs')]).toEqual([2, []]);
  });

  test('a linked worktree inside the project is another project', async () => {
    const folder = makeFolder({ source: 'good\n' });
    folder.sh(`${COMMIT}; git worktree add -q trees/feature`);
    await running(folder, [CHECK]);
    folder.sh('echo bad > trees/feature/source; touch trees/lock');
    expect((await ask(folder, [], 'trees/feature')).status).toBe(2);
    await awaitRuns(folder, 1);
  });

  test('a socket that was removed is made again', async () => {
    const folder = makeFolder();
    await running(folder, ['true']);
    rmSync(findSockets(folder.path)[0].path);
    await expect.poll(async () => (await ask(folder)).status).toBe(0);
  });

  test("a second trackit on the same jobs gives the first one's pid", async () => {
    const folder = makeFolder();
    const { child } = await running(folder, ['true']);
    const second = await running(folder, ['true']);
    await expect.poll(() => second.stderr).toContain(`another trackit (pid ${child.pid})`);
    expect((await running(folder, ['false'])).stderr).not.toContain('another');
  });
});

test.each([[[]], [['--json']]])('a job after one that has failed in a running trackit is skipped %j', async (flags) => {
  const folder = makeFolder({
    'trackit.toml': configOf({ check: 'false', publish: { command: COUNT, after: 'check' } }),
  });
  await running(folder, ['--job', 'check']);
  expect([(await ask(folder, flags)).status, folder.lines('../runs')]).toEqual([1, []]);
});

describe('a trackit that cannot be asked', () => {
  const STACK = configOf({
    db: { command: 'echo >> ../servers; echo up; sleep 999', ready: 'up' },
    e2e: { command: 'true', after: 'db' },
    lint: 'true',
  });
  const REFUSAL = `const net = require('net');
    net.connect = () => {
      const socket = new net.Socket();
      process.nextTick(() => socket.destroy(Object.assign(new Error('refused'), { code: 'EPERM' })));
      return socket;
    };`;

  async function suspend({ child }) {
    child.kill('SIGSTOP');
    onTestFinished(() => child.kill('SIGCONT'));
    await expect.poll(() => spawnSync('ps', ['-o', 'stat=', '-p', child.pid]).stdout?.toString() ?? 'T').toMatch(/^T/);
  }

  test("is named, and another's pass is not the answer", async () => {
    const folder = makeFolder();
    const failing = await running(folder, ['false']);
    await running(folder, ['true']);
    await suspend(failing);
    const answer = await ask(folder, ['--json']);
    expect([answer.status, JSON.parse(answer.stdout).passed]).toEqual([3, false]);
    expect(answer.stderr).toContain(`pid ${failing.child.pid} is suspended`);
  });

  test('has the tasks of its file run by the asker', async () => {
    const folder = makeFolder({ 'trackit.toml': configOf({ lint: COUNT }) });
    await suspend(await running(folder, []));
    expect([(await ask(folder)).status, folder.lines('../runs').length]).toEqual([0, 2]);
  });

  test('from a sandbox gets no second server, and the asker says what to allow', async () => {
    const folder = makeFolder({ 'trackit.toml': STACK, '../refuse.cjs': REFUSAL });
    const run = await running(folder, []);
    await expect.poll(() => run.stderr).toContain('db: up');
    const answer = await ask(folder, ['--json'], '.', { NODE_OPTIONS: `-r ${folder.resolve('../refuse.cjs')}` });
    expect([answer.status, statesIn(answer)]).toEqual([3, { db: 'unknown', e2e: 'unknown', lint: 'passed' }]);
    expect([answer.stderr, folder.lines('../servers').length]).toEqual([
      expect.stringContaining('allow connecting'),
      1,
    ]);
  });
});

test('the answer says when two trackits run the same jobs', async () => {
  const folder = makeFolder({ 'trackit.toml': configOf({ lint: 'true' }) });
  await running(folder, []);
  await running(folder, []);
  expect((await ask(folder)).stderr).toMatch(/another trackit \(pid \d+\) runs the same/);
});

test('with nobody to ask it runs the jobs itself, within the timeout, or has nothing to run', async () => {
  const folder = makeFolder();
  expect((await ask(folder)).status).toBe(2);
  expect(await ask(folder, ['--timeout', '99', 'sleep', '999'])).toMatchObject({
    status: 124,
    stderr: expect.stringContaining('waiting for sleep'),
  });
});

test('several trackits in one folder all answer', async () => {
  const { folder } = await runningCheck();
  startPlain(folder, [`${COUNT} exit 5`]);
  await awaitRuns(folder, 2);
  expect(await ask(folder)).toMatchObject({ status: 5, stdout: 'good\n' });
});

test('nonsense, a flood and silence cost the running trackit nothing', async () => {
  const { folder } = await runningCheck();
  const [{ path }] = findSockets(folder.path);
  const question = { version: 1, folder: folder.path, format: 'text' };
  const odd = [{ version: 2 }, { names: 3 }, { command: null }, { command: { label: 'touch ran', cwd: folder.path } }];
  const silent = connect(path);
  onTestFinished(() => silent.destroy());
  for (const text of [
    'nonsense\n',
    'null\n',
    'x'.repeat(2 ** 22),
    ...odd.map((part) => `${JSON.stringify({ ...question, ...part })}\n`),
  ]) {
    const socket = connect(path)
      .on('error', () => undefined)
      .resume();
    socket.write(text);
    await new Promise((resolve) => socket.on('close', resolve));
  }
  expect([(await ask(folder)).stdout, existsSync(folder.resolve('ran'))]).toEqual(['good\n', false]);
});

test('a folder that others can enter is used by neither side', () => {
  const open = makeFolder().resolve('open');
  mkdirSync(open, { mode: 0o700 });
  makeFolder().sh(`touch ${newSocketPath('/project', 'check', [open])}`);
  expect(findSockets('/project', [open])).toHaveLength(1);
  chmodSync(open, 0o755);
  expect([newSocketPath('/project', 'check', [open]), findSockets('/project', [open])]).toEqual([undefined, []]);
});
