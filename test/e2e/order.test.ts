import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { expectRuns, GATE, isAlive, runToEnd, startPlain } from '../helpers/program.js';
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

test.each([
  [['--ready', 'up', 'echo up; sleep 999'], 0],
  [['--ready', 'up', 'true'], 1],
  [['--ready', 'up', '--timeout', '50', 'sleep 999'], 124],
  [['--ready', '(', 'true'], 2],
])('a server under --once %j exits %i', (args, status) => {
  expect(runToEnd(makeFolder(), ['--once', ...args]).status).toBe(status);
});

test('env files are data, read afresh, watched although ignored or missing, and never over the environment', async () => {
  const folder = makeFolder({ '.gitignore': '.env*', '.env': 'A=one\nB="$(oops)"\nC=file' });
  const run = startPlain(folder, ['--env-file', '.env', '--env-file', '.env.local', 'echo $A $B $C'], {
    env: { ...process.env, C: 'real' },
  });
  await expect.poll(() => run.stdout).toBe('one $(oops) real\n');
  folder.write('.env.local', Buffer.from('\ufeffexport A=två\r\n', 'utf16le'));
  await expect.poll(() => run.stdout).toContain('två $(oops) real\n');
  folder.write('.env.local', Buffer.from('\nA=\x80', 'latin1'));
  await expect.poll(() => run.stdout + run.stderr).toMatch(/€[^]*\.env\.local: line 2: not UTF-8/);
});

test.each([
  [
    '[jobs.a]\ncommand = "true"\nafter = "bulid"\n[jobs.build]\ncommand = "true"',
    2,
    'no job named "bulid"; did you mean "build"?',
  ],
  ['[jobs.a]\ncommand = "true"\nafter = "b"\n[jobs.b]\ncommand = "true"\nafter = "a"', 2, 'a after b after a'],
  ['[jobs.a]\ncommand\u00a0= "true"', 2, 'line 2: a no-break space'],
  [
    Buffer.from('[jobs.a]\ncommand = "echo \x93\x80\xe9\x94"', 'latin1'),
    0,
    'line 2: not UTF-8, read as Windows-1252',
    '“€é”',
  ],
  [
    'env = { A = 3.1 }\n[jobs.a]\ncommand = "echo $A $B $C x = 1.50, y"\nenv = { B = 3.10, C = 0x10 }',
    0,
    'success',
    '3.1 3.10 16 x = 1.50, y',
  ],
])('the config %j exits %i', (config, status, message, output = '') => {
  expect(runToEnd(makeFolder({ 'trackit.toml': config }), ['--once'])).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
    stdout: expect.stringContaining(output),
  });
});
