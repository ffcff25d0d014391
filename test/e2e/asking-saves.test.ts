import fc from 'fast-check';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { CHECK, running } from '../helpers/answering.js';
import { makeFolder } from '../helpers/folder.js';
import { ask, awaitRuns, CLI, configOf, COUNT, expectRunsUnasked, startPlain } from '../helpers/program.js';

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
