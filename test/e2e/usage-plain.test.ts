import { closeSync, openSync } from 'node:fs';
import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { CLI, COUNT, expectRunsUnasked, runToEnd, startPlain } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';

test("with nothing to watch, it passes the bytes on and exits with the command's status", () => {
  const done = runToEnd(makeFolder(), ['-c', String.raw`printf '\033[2J\377\r'; head -c 3000000 /dev/zero; exit 4`], {
    encoding: 'latin1',
    maxBuffer: 2 ** 23,
  });
  expect([done.status, done.stdout.length, done.stdout.slice(0, 6)]).toEqual([4, 3_000_006, '\x1b[2J\xff\r']);
  expect(done.stderr).toMatch(/^trackit: exit 4 in .*\n$/);
});

test.each([
  [['--once', 'true'], 0, /success/],
  [['--postpone', '-c', 'exit 5'], 5, /exit 5/],
  [['--once', 'no-such-program', 'x'], 127, /exit 127/],
  [['-c', 'kill -TERM $$'], 143, /SIGTERM/],
  [['--timeout', '50', '-c', 'sleep 99'], 124, /timed out/],
  [['--shell', 'false', '-c', 'true'], 1, /exit 1/],
  [['-w', 'src/*.ts', 'ls'], 2, /use --include 'src\/\*\.ts'/],
  [[], 2, /^Usage/],
  [['-t', 'nowhere', '-c', 'ls'], 2, /^trackit: nowhere: no such folder\n$/],
  [['-d', 'nowhere', '-c', 'ls'], 2, /^trackit: nowhere: no such folder\n$/],
  [['-n', '2', '-d', 'df'], 2, /df: no such folder for -d; to highlight changes, use --diff/],
  [['-d', '-n', '2', 'df'], 2, /-n: no such folder for -d; to highlight changes, use --diff/],
])('%j exits %i', (args, status, message) => {
  expect(runToEnd(makeFolder(), args)).toMatchObject({ status, stderr: expect.stringMatching(message) });
});

test('help starts with examples, and the version is a number', () => {
  expect(runToEnd(makeFolder(), ['--help']).stdout).toMatch(/^trackit: .*\n\nExamples/);
  const short = runToEnd(makeFolder(), ['-h']).stdout.split('\n');
  expect([short.length <= 24, short.filter((line) => line.length > 80)]).toEqual([true, []]);
  expect(runToEnd(makeFolder(), ['-v']).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});

test('a closed pipe ends it quietly', async () => {
  const run = startPlain(makeFolder(), ['-t.', '-c', 'yes']);
  run.child.stdout.once('data', () => run.child.stdout.destroy());
  expect([await run.exited, run.stderr]).toEqual([0, '']);
});

test('its own log and errors file in the watched tree are no triggers', async () => {
  const folder = makeFolder({ 'a.c': '' });
  const log = openSync(folder.resolve('log'), 'w');
  startPlain(folder, ['-t.', '--errors-file', 'errors', '-c', `${COUNT} echo a.c:1:2: error: bad`], {
    stdio: ['ignore', log, log],
  });
  closeSync(log);
  await expect.poll(() => folder.read('errors')).toBe('a.c:1:2: error: bad\n');
  await expectRunsUnasked(folder, 1);
});

test('with several jobs, output past --max-output is dropped from the start, with a word', () => {
  const done = runToEnd(makeFolder(), ['--once', '--max-output', '1', '--run', 'seq 400000', '--run', 'true'], {
    maxBuffer: 2 ** 23,
  });
  expect([done.stdout.includes('\n400000\n'), done.stderr]).toEqual([
    true,
    expect.stringContaining('dropped the first'),
  ]);
});

test('a reader that goes away ends a trackit that is watching', async () => {
  const run = startPlain(makeFolder(), ['yes']);
  run.child.stdout.destroy();
  expect(await run.exited).toBe(0);
});

test("the shells' completion gets the names of the jobs", () => {
  const folder = makeFolder({ 'trackit.toml': '[jobs.lint]\ncommand = "true"' });
  expect([folder, makeFolder()].map((where) => runToEnd(where, ['--completions', 'jobs']).stdout)).toEqual([
    'lint\n',
    '',
  ]);
});

test("a command's query is kept from a terminal in plain mode, and not from a pipe", async () => {
  const args = ['--once', String.raw`printf 'a\033[6nb\n'`];
  const screen = startScreen(makeFolder(), args);
  await screen.expectTop('ab');
  expect([screen.written.includes('[6n'), runToEnd(makeFolder(), args).stdout]).toEqual([false, 'a\x1b[6nb\n']);
});

test('a reader that leaves early does not turn a failure into a pass', () => {
  const folder = makeFolder();
  folder.sh(`('${CLI}' --once 'seq 200000; exit 4' 2> /dev/null || echo $? > ../status) | head -1`);
  expect(folder.read('../status')).toBe('4\n');
});
