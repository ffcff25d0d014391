import { expect, test } from 'vitest';
import { running } from '../helpers/answering.js';
import { inside, makeFolder } from '../helpers/folder.js';
import {
  ask,
  awaitRuns,
  configOf,
  COUNT,
  expectRunsUnasked,
  GATE,
  onLinux,
  runToEnd,
  statesIn,
} from '../helpers/program.js';
import { KEYS, startScreen } from '../helpers/screen.js';
import { freePort, serverSource } from '../helpers/server.js';

const TWO_JOBS = { 'trackit.toml': configOf({ one: 'seq -f left%g 60', two: 'seq -f right%g 60' }) };
const hasMouse = ({ terminal }) => terminal.modes.mouseTrackingMode !== 'none';

test('a run with added arguments starts no later job, and answers no question', async () => {
  const folder = makeFolder({
    'trackit.toml': configOf({ a: 'echo ran', b: { command: `${COUNT} true`, after: 'a' } }),
  });
  const screen = startScreen(folder, []);
  await screen.expectText('2:b success');
  screen.type(':-k "a b"\r');
  await screen.expectTop('ran -k a b');
  await screen.expectStatus("args: -k 'a b'");
  await expectRunsUnasked(folder, 1);
  expect(await ask(folder, ['--job', 'a'])).toMatchObject({ status: 0, stdout: 'ran\n' });
  folder.write('saved', '');
  await screen.expectTop('ran -k a b');
  screen.type(':\r');
  await screen.expectTop('ran');
});

test('a job that is turned off stays so until space, and has no verdict', async () => {
  const jobs = { web: { command: `${COUNT} sleep 999`, server: true }, e2e: { command: 'true', after: 'web' } };
  const folder = makeFolder({ 'trackit.toml': configOf(jobs) });
  const screen = startScreen(folder, []);
  await screen.expectText('2:e2e success');
  screen.type('X');
  await screen.expectText('1:web off');
  folder.write('saved', '');
  screen.type('a');
  const answer = await ask(folder, ['--json']);
  expect([answer.status, statesIn(answer), folder.lines('../runs').length]).toEqual([
    3,
    { web: 'unknown', e2e: 'skipped' },
    1,
  ]);
  screen.type(' ');
  await awaitRuns(folder, 2);
});

test('a log is cleared into the history, and an answer still has all of it', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, [`${COUNT} echo old; ${GATE} echo new`]);
  await screen.expectTop('old');
  screen.type('c');
  await screen.expectTop('');
  folder.write('../go', '');
  await screen.expectTop('new');
  screen.type('[');
  await screen.expectTop('old', '');
  expect([(await ask(folder)).stdout, folder.lines('../runs').length]).toEqual(['old\nnew\n', 1]);
});

test('&! hides the lines that match, and a search then finds none in them', async () => {
  const screen = startScreen(makeFolder(), [String.raw`printf 'GET /health\n\nGET /cart\nGET /health\n'`]);
  await screen.expectStatus('success');
  screen.type('&!health\r/GET\r');
  await screen.expectTop('', 'GET /cart', '');
  await screen.expectStatus('1/1 match');
});

test('--split shows the jobs side by side, and S above each other in a narrow terminal', async () => {
  const screen = startScreen(makeFolder(TWO_JOBS), ['--split'], { columns: 160 });
  await screen.expectText(/left1 +│right1\n/);
  screen.type('2jj');
  await screen.expectText(/left1 +│right3\n/);
  screen.resize(80, 24);
  await screen.expectText(/^left1$[^]*^right3$/m);
  screen.type('S');
  await screen.expectTop('right3');
});

test('--mouse scrolls the pane under the pointer, and picks a job by its tab or its pane', async () => {
  const screen = startScreen(makeFolder(TWO_JOBS), ['--mouse', '--split'], { columns: 160 });
  await screen.expectText(/left1 +│right1\n/);
  screen.type('\x1b[<65;100;5M');
  await screen.expectText(/left1 +│right4\n/);
  screen.type('\x1b[<0;20;23M');
  await screen.expectText('1:one success [2:two');
  screen.type('\x1b[<0;5;5M');
  await screen.expectText('[1:one success] 2:two');
});

test.each([
  ['q', (screen) => screen.type('q')],
  ['a signal', (screen) => screen.child.kill('SIGTERM')],
  ['the editor', (screen) => screen.type('\r')],
  ['typing to the command', (screen) => screen.type('i')],
])('the mouse is given back for %s', async (_, leave) => {
  const env = { EDITOR: 'sleep 999; :' };
  const screen = startScreen(makeFolder({ 'a.c': '' }), ['--mouse', 'echo a.c:1: error: x; sleep 999'], { env });
  await screen.expectStatus('1 error');
  expect(hasMouse(screen)).toBe(true);
  leave(screen);
  await expect.poll(() => hasMouse(screen)).toBe(false);
});

onLinux('the tab of a server that a save has not reached says so', async () => {
  const folder = makeFolder({ 'server.js': serverSource(await freePort(), '') });
  const screen = startScreen(folder, ['--run', 'node server.js', '--run', 'true'], { columns: 120 });
  await screen.expectStatus(/^ up/);
  expect(hasMouse(screen)).toBe(false);
  folder.write('a.js', '');
  await screen.expectText('server.js old code]');
});

test('--quiet prints only the output of what has failed, with or without a trackit to ask', async () => {
  const folder = makeFolder({ 'trackit.toml': configOf({ a: 'echo fine', b: 'echo broken; exit 1' }) });
  const wanted = { status: 1, stdout: '==> b <==\nbroken\n' };
  expect(runToEnd(folder, ['--once', '--quiet'])).toMatchObject(wanted);
  expect(runToEnd(folder, ['--once', '--quiet', 'echo alone; exit 4'])).toMatchObject({ status: 4, stdout: 'alone\n' });
  expect(runToEnd(folder, ['--quiet']).stderr).toContain('--quiet goes with --wait or --once');
  await running(folder, []);
  expect(await ask(folder, ['--quiet'])).toMatchObject(wanted);
});

test('a bare trackit offers the commands of the project, and runs the one that is chosen', async () => {
  const folder = makeFolder({
    'package.json': JSON.stringify({ scripts: { test: `${COUNT} true`, lint: 'echo linted' } }),
  });
  const [chooser, quitter] = [startScreen(folder, []), startScreen(folder, [])];
  await Promise.all([chooser, quitter].map((screen) => screen.expectRow('> trackit npm test')));
  quitter.type('\x1b[200~pasted\r\x1b[201~q');
  chooser.type(`${KEYS.down}\r`);
  await chooser.expectRow('linted');
  expect([await quitter.exited, folder.read('../runs'), runToEnd(folder, []).status]).toEqual([0, '', 2]);
});

test('trackit.toml is found from a subfolder', () => {
  const folder = makeFolder({ 'trackit.toml': configOf({ a: 'pwd' }), 'src/a': '' });
  folder.sh('git init -q');
  expect(runToEnd(inside(folder, 'src'), ['--once']).stdout).toBe(`${folder.path}\n`);
});

test('the summary has the whole command where there is room', async () => {
  const command = `true ${'argument '.repeat(6)}last`;
  const screen = startScreen(makeFolder(), command.split(' '), { columns: 120 });
  await screen.expectStatus('success');
  screen.type('q');
  await screen.expectText(`trackit: ${command}: success`);
});
