import { describe, expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import {
  ask,
  configOf,
  COUNT,
  awaitRuns,
  expectRuns,
  expectRunsUnasked,
  isAlive,
  runToEnd,
  startPlain,
  statesIn,
} from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';
import { WATCHING_TOOL } from '../helpers/watching-tool.js';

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

function projectWith(jobs, source = 'good\n') {
  const folder = makeFolder({ source, 'trackit.toml': configOf(jobs) });
  folder.write('../tool', WATCHING_TOOL, 0o755);
  return folder;
}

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

test('a task with restart that never ends holds up no other job, and earns advice', async () => {
  const folder = projectWith({ web: { command: 'echo serving; sleep 999', restart: true }, lint: COUNT });
  const run = startPlain(folder, []);
  await expect.poll(() => run.stdout).toContain('serving');
  const asking = startPlain(folder, ['--wait']);
  await expect.poll(() => asking.stderr).toContain('waiting for web');
  folder.write('saved', '');
  await awaitRuns(folder, 2);
  await expect.poll(() => asking.stderr).toContain('server = true');
});

test('a server in plain mode gets a terminal, and the pipe gets no colour from it', () => {
  const command = String.raw`[ -t 1 ] && printf '\033[32mready\033[0m\n'; sleep 999`;
  expect(runToEnd(makeFolder(), ['--once', '--ready', 'ready', command])).toMatchObject({
    status: 0,
    stdout: 'ready\n',
  });
});

test('a ready line that is cleared at once still counts', () => {
  expect(
    runToEnd(makeFolder(), ['--once', '--json', '--ready', 'ready', String.raw`printf 'ready\n\033c'; sleep 999`])
      .status,
  ).toBe(0);
});

test("if a server crashes during the tests, the tests' output is in the answer", () => {
  const api = { command: 'echo up; until [ -e ../crash ]; do sleep 0.02; done', ready: 'up' };
  const folder = projectWith({ api, tests: { command: 'touch ../crash; sleep 1; echo refused; false', after: 'api' } });
  const { status, stdout } = runToEnd(folder, ['--once', '--json']);
  expect([status, JSON.parse(stdout).jobs[1].output]).toEqual([1, 'refused\n']);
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

test('in plain mode, a prompt shows at once and can be answered', async () => {
  const folder = projectWith({
    asks: { command: 'printf "name? "; read name; echo "got $name"', stdin: true },
    other: 'true',
  });
  const screen = startScreen(folder, ['--once']);
  await screen.expectText('name?');
  screen.type('Ada\r');
  await screen.expectText('got Ada');
});
