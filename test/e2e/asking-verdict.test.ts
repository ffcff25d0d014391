import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { findSockets } from '../../source/ask/sockets.js';
import { CHECK, runningCheck } from '../helpers/answering.js';
import { makeFolder } from '../helpers/folder.js';
import { ask, awaitRuns, CLI, COUNT, expectRunsUnasked, GATE, startPlain } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';

test('a fresh result is given from any folder below, without colour and without a run', async () => {
  const { folder } = await runningCheck();
  expect(await ask(folder, [], 'deep/er')).toEqual({
    status: 0,
    stdout: 'good\n',
    stderr: expect.stringMatching(/running trackit.*\n.*success in/),
  });
  expect(await ask(folder, [CHECK])).toMatchObject({ status: 0, stdout: 'good\n' });
  expect(await ask(folder, ['exit 7'])).toMatchObject({ status: 7, stderr: expect.stringContaining('nobody to ask') });
  await awaitRuns(folder, 1);
});

test.each([[[]], [['--poll', '60000']]])('after random saves, every answer matches the files %j', async (flags) => {
  const list = 'find . -name "*.txt" | sort | xargs grep -H . /dev/null || true';
  const { folder } = await runningCheck([...flags, '-s', '30', `${COUNT} ${list}`]);
  const path = fc.array(fc.constantFrom('a', 'b'), { minLength: 1, maxLength: 3 }).map((names) => names.join('/'));
  const step = fc
    .tuple(path, fc.nat(), fc.nat(3))
    .map(
      ([to, value, way]) =>
        [
          `mkdir -p ${to}; echo ${value} > ${to}/f.txt`,
          `mkdir -p ${to}; echo ${value} > ../new; mv ../new ${to}/g.txt`,
          `rm -rf ${to}`,
          `rm -rf ../new; mkdir -p ../new ${to}; echo ${value} > ../new/h.txt; rm -rf ${to}; mv ../new ${to}`,
        ][way],
    );
  for (const steps of fc.sample(fc.array(step, { minLength: 1, maxLength: 3 }), 25)) {
    folder.sh(steps.join('; '));
    expect((await ask(folder)).stdout, steps.join('; ')).toBe(folder.sh(list));
  }
});

test('a save that the loop guard holds back is covered', async () => {
  const folder = makeFolder({ source: '' });
  const run = startPlain(folder, [`cat source; echo $$ > source; ${COUNT}`]);
  await expectRunsUnasked(folder, 5);
  expect(run.stderr).toContain('held source');
  const held = folder.read('source');
  expect((await ask(folder)).stdout).toBe(held);
});

test.each([[[]], [['--restart']]])('saves after the question do not starve it %j', async (flags) => {
  const { folder } = await runningCheck([...flags, '-s', '500', `${CHECK} && sleep 0.4`]);
  const save = () => folder.write('other', `${Math.random()}`);
  save();
  const saver = setInterval(save, 50);
  onTestFinished(() => clearInterval(saver));
  expect(await ask(folder)).toMatchObject({ status: 0, stdout: 'good\n' });
});

test('--json is the same from --wait and --once, and old code is no pass', async () => {
  const config = `[jobs.build]\ncommand = "seq 9000; cat source; seq 9000; ${COUNT} grep -q good source"\n[jobs.server]\ncommand = "echo up; sleep 999"\nready = "up"\nafter = "build"`;
  const { folder } = await runningCheck([], { 'trackit.toml': config });
  expect(JSON.parse((await ask(folder, ['--json'])).stdout)).toMatchObject({
    passed: true,
    jobs: [{ state: 'passed' }, { state: 'up', output: 'up\n' }],
  });
  folder.write('source', 'source:4:9: error: bad\n');
  const problems = [{ file: folder.resolve('source'), line: 4, column: 9, severity: 'error', message: 'error: bad' }];
  const output = expect.stringMatching(/^\[…]\n8991\n[^]{0,99}error: bad[^]{7000,8000}\[…][^]{7000,8000}\n9000\n$/);
  const expected = {
    passed: false,
    jobs: [
      { name: 'build', state: 'failed', exitCode: 1, problems, output },
      { name: 'server', state: 'skipped' },
    ],
  };
  const asked = await ask(folder, ['--json', '--job', 'server']);
  expect([asked.status, JSON.parse(asked.stdout)]).toMatchObject([1, expected]);
  expect(JSON.parse(folder.sh(`'${CLI}' --once --json || true`))).toMatchObject(expected);
});

test('a config that was saved just before is the one that answers', async () => {
  const job = (word) => `[jobs.a]\ncommand = "${COUNT} echo ${word}"`;
  const { folder } = await runningCheck([], { 'trackit.toml': job('old') });
  folder.write('trackit.toml', job('new'));
  expect((await ask(folder)).stdout).toBe('new\n');
  folder.write('trackit.toml', 'broken =');
  expect(await ask(folder)).toMatchObject({ status: 2, stderr: expect.stringContaining('line 1') });
});

test('there is no verdict after a timeout, a stop by hand, a pause or a quit', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, [`echo up; ${GATE}`]);
  await screen.expectTop('up');
  expect(await ask(folder, ['--timeout', '1500'])).toMatchObject({
    status: 124,
    stderr: expect.stringMatching(/: waiting for echo[^]*timed out waiting for echo/),
    stdout: 'up\n',
  });
  screen.type('xp');
  await screen.expectStatus(/stopped.*paused/);
  expect(await ask(folder)).toMatchObject({ status: 3, stderr: expect.stringContaining('stopped by hand') });
  folder.write('f', '');
  expect(await ask(folder)).toMatchObject({ status: 3, stderr: expect.stringContaining('paused') });
  screen.type('p');
  const asking = startPlain(folder, ['--wait']);
  await expect.poll(() => asking.stderr).toContain('asking');
  screen.type('q');
  expect([await asking.exited, await screen.exited, findSockets(folder.path)]).toEqual([3, 0, []]);
});

test('after a reload in the middle of a question, the new job answers', async () => {
  const { folder } = await runningCheck([], { 'trackit.toml': `[jobs.a]\ncommand = "${COUNT} sleep 999"` });
  const asking = startPlain(folder, ['--wait']);
  await expect.poll(() => asking.stderr).toContain('waiting for a');
  folder.write('trackit.toml', '[jobs.a]\ncommand = "echo new"');
  expect(await asking.exited).toBe(0);
  await expect.poll(() => asking.stdout).toBe('new\n');
});

test('a question that times out says if the run is out of date, and one that meets typing does not wait', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['--stdin', 'echo hangs; read line']);
  await screen.expectTop('hangs');
  folder.write('saved', '');
  expect(await ask(folder, ['--timeout', '1500'])).toEqual({
    status: 124,
    stdout: 'hangs\n',
    stderr: expect.stringMatching(/out of date.*restart.*timeout/),
  });
  screen.type('i');
  await screen.expectStatus('typing');
  expect(await ask(folder)).toMatchObject({ status: 3, stderr: expect.stringContaining('typing') });
});
