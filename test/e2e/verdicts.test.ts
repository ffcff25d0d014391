import { chownSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findSockets } from '../../source/ask/sockets.js';
import { makeFolder } from '../helpers/folder.js';
import {
  ask,
  CLI,
  configOf,
  COUNT,
  awaitRuns,
  expectRunsUnasked,
  runToEnd,
  startPlain,
  statesIn,
} from '../helpers/program.js';

const CHECK = `${COUNT} cat source; grep -q good source`;
const COMMIT = 'git init -q; git add .; git commit -qm first';

async function running(folder, args, cwd = '.') {
  const before = findSockets(folder.resolve(cwd)).length;
  const run = startPlain(folder, args, { cwd: folder.resolve(cwd) });
  await expect.poll(() => run.stderr).toMatch(/ in .*s at /);
  expect(findSockets(folder.resolve(cwd)).length).toBeGreaterThan(before);
  return run;
}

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

test('a deleted errors file is written again, though the problems are the same', async () => {
  const folder = makeFolder({ 'a.c': '' });
  await running(folder, ['--errors-file', '../errors', 'echo a.c:1:1: error: same; false']);
  await expect.poll(() => folder.lines('../errors')).toHaveLength(1);
  folder.sh('rm ../errors; touch saved');
  await expect.poll(() => folder.lines('../errors')).toHaveLength(1);
});

test('a reader that leaves early does not turn a failure into a pass', () => {
  const folder = makeFolder();
  folder.sh(`('${CLI}' --once 'seq 200000; exit 4' 2> /dev/null || echo $? > ../status) | head -1`);
  expect(folder.read('../status')).toBe('4\n');
});

test.runIf(process.platform === 'linux')('a command that a real-time signal ends has failed', () => {
  expect(runToEnd(makeFolder(), ['--once', 'kill -35 $$']).status).toBe(128 + 35);
});
