import { describe, expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import {
  ask,
  awaitRuns,
  configOf,
  COUNT,
  expectRuns,
  expectRunsUnasked,
  GATE,
  isAlive,
  runToEnd,
  startPlain,
  statesIn,
} from '../helpers/program.js';
import { projectWith } from '../helpers/scenes.js';
import { startScreen } from '../helpers/screen.js';

const STACK = String.raw`
[jobs.build]
command = "${GATE} grep -q good source && mkdir -p dist && cp source dist/app && echo build >> ../log"
watch = "source"
[jobs.server]
command = '''echo $$ >> ../../pids; echo server >> ../../log; printf 'listen\033[1ming on 1\n'; exec sleep 999'''
cwd = "dist"
watch-tree = "dist"
after = "build"
ready = 'listening on \d'
[jobs.e2e]
command = "echo e2e >> ../log"
after = ["server"]
`;

const ROUND = ['build', 'server', 'e2e'];
const makeStack = (source = 'good') => makeFolder({ 'trackit.toml': STACK, source, '../go': '' });

test('each save runs the jobs once and in order, and a failed build leaves the server up on old code', async () => {
  const folder = makeStack();
  const screen = startScreen(folder, []);
  await screen.expectText(/build success.*server up.*e2e success/);
  folder.sh('rm ../go; echo bad > source');
  await screen.expectText(/build running.*server old code.*e2e waiting/);
  screen.type('3');
  await screen.expectStatus('waiting for build');
  folder.write('../go', '');
  await screen.expectStatus(/^ skipped: build failed {2}(?!success)/);
  expect(folder.lines('../pids').map(isAlive)).toEqual([true]);
  screen.type(' ');
  await expectRuns(folder, 4, '../log');
  folder.write('source', 'good again');
  await expectRuns(folder, 7, '../log');
  screen.type('a');
  await expectRuns(folder, 10, '../log');
  expect(folder.lines('../log')).toEqual([...ROUND, 'e2e', ...ROUND, ...ROUND]);
  expect(folder.lines('../pids').map(isAlive)).toEqual([false, false, true]);
});

test('a reload that changes an early job runs the later ones again', async () => {
  const folder = makeStack();
  startPlain(folder, []);
  await expectRuns(folder, 3, '../log');
  folder.write('trackit.toml', STACK.replace('grep', 'true; grep'));
  await expectRuns(folder, 6, '../log');
  expect(folder.lines('../log')).toEqual([...ROUND, ...ROUND]);
});

test('--once with --job runs what the job needs, and stops the server', () => {
  const folder = makeStack();
  const { status, stdout } = runToEnd(folder, ['--once', '--job', 'e2e']);
  expect([status, folder.lines('../log'), folder.lines('../pids').map(isAlive)]).toEqual([0, ROUND, [false]]);
  expect(stdout).toContain('==> server <==\nlisten');
});

test('--once exits 1 and names the jobs that were skipped', () => {
  expect(runToEnd(makeStack('bad'), ['--once'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('e2e: skipped: build failed'),
  });
});

const CHECK = 'echo $$ >> ../starts; cat source; grep -q good source';
const SERVE = `${CHECK} && exec sleep 999`;

/** Each kind of job, the word for it when it is good, and how often it has started after one save. */
const KINDS = [
  ['a task', { command: CHECK }, 'passed', 2],
  ['a task with restart', { command: CHECK, restart: true }, 'passed', 2],
  ['a server', { command: SERVE, server: true }, 'up', 2],
  ['a server with a ready line', { command: SERVE, ready: 'good' }, 'up', 2],
  ['a database', { command: SERVE, ready: 'good', restart: false }, 'up', 1],
  ['a watching tool', { command: '../tool' }, 'passed', 2],
];

describe.each(KINDS)('%s', (_, job, good, startsAfterSave) => {
  const stack = { first: job, later: { command: COUNT, after: 'first' } };
  const shown = good === 'up' ? 'up' : 'success';

  test('on the screen', async () => {
    const folder = projectWith(stack);
    const screen = startScreen(folder, []);
    await screen.expectText(new RegExp(`first ${shown}.*later success`));
    await screen.expectStatus(new RegExp(`^ ${shown} `));
    folder.write('source', 'good again\n');
    await awaitRuns(folder, 2);
    await screen.expectText(new RegExp(`first ${shown}.*later success`));
    screen.type('q');
    await screen.exited;
    expect(folder.lines('../starts').map(isAlive)).toEqual(Array(startsAfterSave).fill(false));
  });

  test('in plain mode, and under --wait', async () => {
    const folder = projectWith(stack);
    const run = startPlain(folder, []);
    await expectRunsUnasked(folder, 1);
    expect([run.stdout, run.stderr]).toEqual([
      expect.stringMatching(/==> first <==\n[^\r]*good\n/),
      expect.stringContaining(`first: ${shown}`),
    ]);
    folder.write('source', 'good again\n');
    const answer = await ask(folder, ['--json']);
    expect([answer.status, statesIn(answer)]).toEqual([0, { first: good, later: 'passed' }]);
    expect([folder.lines('../starts').length, folder.lines('../runs').length]).toEqual([startsAfterSave, 2]);
  });

  test.each([
    ['good', 0, { first: good, later: 'passed' }],
    ['bad', 1, { first: 'failed', later: 'skipped' }],
  ])('under --once, on %s files', (source, status, states) => {
    const folder = projectWith(stack, source);
    const done = runToEnd(folder, ['--once', '--json']);
    expect([done.status, statesIn(done), folder.lines('../starts').map(isAlive)]).toEqual([status, states, [false]]);
  });
});

test.each([['--once'], ['SIGTERM'], ['a reload']])('a stack stops in reverse order on %s', async (way) => {
  const server = (name, delay) => ({
    command: `trap 'sleep ${delay}; echo ${name} >> ../stops; exit' TERM; echo up; sleep 999 & wait`,
    ready: 'up',
  });
  const folder = projectWith({
    db: server('db', 0),
    api: { ...server('api', 0.5), after: 'db' },
    tests: { command: COUNT, after: 'api' },
  });
  const run = startPlain(folder, way === '--once' ? [way] : []);
  await awaitRuns(folder, 1);
  if (way === 'SIGTERM') run.child.kill();
  if (way === 'a reload') folder.write('trackit.toml', configOf({ other: 'true' }));
  await expect.poll(() => folder.lines('../stops')).toEqual(['api', 'db']);
});

test('a daemon that a task starts lives until the last job is done', () => {
  const start = 'sleep 999 > /dev/null 2>&1 & echo $! > ../pid';
  const folder = projectWith({ start, use: { command: 'sleep 0.5; kill -0 $(cat ../pid)', after: 'start' } });
  expect([runToEnd(folder, ['--once']).status, isAlive(folder.read('../pid').trim())]).toEqual([0, false]);
});

test('a job that watches nothing runs once, and one that is also postponed only when it is named', async () => {
  const folder = projectWith({
    install: { command: COUNT, watch: [] },
    deploy: { command: 'echo >> ../deploys', watch: [], postpone: true },
    check: CHECK,
  });
  const screen = startScreen(folder, []);
  await awaitRuns(folder, 1);
  folder.write('saved', '');
  expect(statesIn(await ask(folder, ['--json']))).toEqual({ install: 'passed', check: 'passed' });
  await awaitRuns(folder, 1);
  screen.type('a');
  await expectRuns(folder, 2);
  expect([runToEnd(folder, ['--once']).status, folder.lines('../deploys')]).toEqual([0, []]);
  expect([(await ask(folder, ['--job', 'deploy'])).status, folder.lines('../deploys').length]).toEqual([0, 1]);
});

test("if a server crashes during the tests, the tests' output is in the answer", () => {
  const api = { command: 'echo up; until [ -e ../crash ]; do sleep 0.02; done', ready: 'up' };
  const folder = projectWith({ api, tests: { command: 'touch ../crash; sleep 1; echo refused; false', after: 'api' } });
  const { status, stdout } = runToEnd(folder, ['--once', '--json']);
  expect([status, JSON.parse(stdout).jobs[1].output]).toEqual([1, 'refused\n']);
});
