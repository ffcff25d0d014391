import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findSockets } from '../../source/ask/sockets.js';
import { CHECK, running, runningCheck } from '../helpers/answering.js';
import { makeFolder } from '../helpers/folder.js';
import { ask, awaitRuns, CLI, configOf, COUNT, expectRunsUnasked, GATE, startPlain } from '../helpers/program.js';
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

describe('a save is never missed', () => {
  test.each([
    [
      'behind a link to a folder',
      'mkdir ../lib; echo good > ../lib/f; ln -s ../lib lib; ln -s .. up; ln -s . here; ln -s gone dangling',
      'lib/f',
      'echo bad > ../lib/f',
    ],
    ['behind a link to a file', 'echo good > ../f; ln -s ../f f', 'f', 'echo bad > ../f'],
    [
      'behind a link that was re-pointed',
      'mkdir ../a ../b; echo good | tee ../a/f ../b/f; ln -s ../a lib',
      'lib/f',
      `ln -sfn ../b lib; '${CLI}' --wait; echo bad > ../b/f`,
    ],
    ['in an ignored .env', 'echo ".env*" > .gitignore; echo good > .env.local', '.env.local', 'echo bad > .env.local'],
  ])('%s', async (_, setUp, file, save) => {
    const folder = makeFolder();
    folder.sh(`git init -q; ${setUp}`);
    await running(folder, [`grep -q good ${file}`]);
    folder.sh(save);
    expect((await ask(folder)).status).toBe(1);
  });

  test.each([
    ['Cargo', { 'Cargo.toml': '[workspace]\nmembers = ["app", "core"]\n', 'app/Cargo.toml': '[package]\n' }],
    ['npm', { 'package.json': '{"workspaces":["app","core"]}', 'app/package.json': '{}' }],
    ['pnpm', { 'pnpm-workspace.yaml': 'packages:\n  - "*"\n', 'app/package.json': '{}' }],
    ['CMake', { 'app/CMakeCache.txt': 'CMAKE_HOME_DIRECTORY:INTERNAL=ROOT\n' }],
    ['Go', { 'go.mod': 'module shop\n', 'app/main.go': '' }],
  ])('in a sibling package of a %s project', async (_, files) => {
    const folder = makeFolder({ 'core/source': 'good\n' });
    for (const [name, text] of Object.entries(files)) folder.write(name, text.replace('ROOT', folder.path));
    await running(folder, ['grep -q good ../core/source'], 'app');
    folder.write('core/source', 'bad\n');
    expect((await ask(folder, [], 'app')).status).toBe(1);
  });

  test('but a link to a huge tree gets a notice instead of a crawl', async () => {
    const folder = makeFolder();
    folder.sh('mkdir ../huge; ln -s ../huge data; cd ../huge; seq 20001 | xargs touch');
    expect((await running(folder, ['true'])).stderr).toContain('not following data');
  });

  test('after the root is restored, with its mode set last', async () => {
    const folder = makeFolder({ 'tree/src/a': 'v0\n' });
    const run = await running(folder, ['cat src/a'], 'tree');
    folder.sh(
      'rm -r tree; sleep 0.5; mkdir -m 700 tree; sleep 0.06; mkdir tree/src; echo v1 > tree/src/a; chmod 755 tree',
    );
    await expect.poll(() => run.stdout).toContain('v1');
    folder.write('tree/src/a', 'v2\n');
    await expect.poll(() => run.stdout).toContain('v2');
  });
});

describe.each([[[]], [['--poll', '100']]])('edits that are undone during a run %j', (flags) => {
  // The command reads the files at a moment that the test chooses.
  const READ = 'grep -rH . . | sort';
  const step = (name) => `touch ../${name}; until rm ../go-${name} 2> /dev/null || [ -e ../free ]; do sleep 0.02; done`;
  const COMMAND = `${COUNT} ${step('started')}; ${READ}; ${step('read')}`;
  const EDITS = [
    ['echo edited > a', 'echo first > a'],
    ['echo new > b', 'rm b'],
    ['mv a ../a', 'mv ../a a'],
    ['mkdir sub; echo new > sub/c', 'rm -r sub'],
    ['echo new > x.tmp', 'rm x.tmp'],
  ];

  test('never reach an answer', async () => {
    const folder = makeFolder({ a: 'first\n', '../free': '' });
    await running(folder, [...flags, '-s', '30', COMMAND]);
    const reach = (name) => expect.poll(() => folder.sh('ls ..')).toMatch(new RegExp(`^${name}$`, 'm'));
    for (const [round, [edit, undo]] of fc.sample(fc.constantFrom(...EDITS), 8).entries()) {
      folder.sh(`rm -f ../free ../started ../read ../go-*; echo ${round} > round`);
      await reach('started');
      folder.sh(`${edit}; touch ../go-started`);
      await reach('read');
      folder.sh(`${undo}; touch ../free`);
      expect((await ask(folder)).stdout, edit).toBe(folder.sh(READ));
    }
  });

  test('give one more run unasked', async () => {
    const folder = makeFolder({ a: 'first\n' });
    startPlain(folder, [...flags, COMMAND]);
    await expectRunsUnasked(folder, 1);
    folder.sh('echo edited > a');
    await sleep(1500);
    folder.sh('echo first > a');
    await sleep(1000);
    folder.sh('touch ../free');
    await expectRunsUnasked(folder, 2);
  });
});

test.each([[[]], [['--poll', '100']]])(
  'what the command writes to ignored files costs a question no run %j',
  async (flags) => {
    const folder = makeFolder({ '.gitignore': '*.out\nbuild\n' });
    await running(folder, [
      ...flags,
      `${COUNT} rm -rf a.out build; mkdir build; echo $$ > a.out; sleep 0.3; echo $$ >> b.out`,
    ]);
    for (const count of [2, 3]) {
      folder.sh('echo $$ > ../new; mv ../new source');
      await awaitRuns(folder, count);
      await ask(folder);
      await awaitRuns(folder, count);
    }
  },
);

test('a command that writes into its own watch pays a run for each question, and is told what to exclude', async () => {
  const folder = makeFolder();
  await running(folder, [`${COUNT} echo same > report`]);
  await expectRunsUnasked(folder, 2);
  expect((await ask(folder)).stderr).toContain('-x report');
  await expectRunsUnasked(folder, 3);
});

test.each([
  ['with an interval', { interval: 600 }, []],
  ['that watches only its env file', { watch: [], 'env-file': '.env' }, ['--job', 'check']],
  ['under --fresh', { watch: 'other' }, ['--fresh']],
])('a job %s gives no answer from an old run', async (_, keys, flags) => {
  const config = configOf({ check: { command: CHECK, ...keys }, other: 'true' });
  const folder = makeFolder({ source: 'good', other: '', '.env': '', 'trackit.toml': config });
  const run = await running(folder, []);
  await expect.poll(() => run.stderr).toContain('check: success');
  folder.write('source', 'bad');
  expect((await ask(folder, flags)).status).toBe(1);
});

test('an extra run is not blamed on a file that is gone', async () => {
  const folder = makeFolder();
  await running(folder, ['touch gone.tmp; sleep 0.3; rm gone.tmp']);
  const { stderr } = await ask(folder);
  expect(stderr).toContain('a file came or went');
  expect(stderr).not.toMatch(/(?:because|after|-x) gone\.tmp/);
});

test('a question sees a write that has raised no event', async () => {
  const folder = makeFolder({ source: 'good' });
  folder.sh('ln source ../alias');
  await running(folder, [CHECK]);
  await ask(folder);
  folder.write('../alias', 'bad');
  expect((await ask(folder)).status).toBe(1);
});
