import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, configOf, COUNT, awaitRuns, onLinux, runToEnd, startPlain, statesIn } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';

test("the project's own tools are found, after those on the PATH", () => {
  const folder = makeFolder({ 'app/f': '' });
  for (const name of ['checker', 'basename'])
    folder.write(`node_modules/.bin/${name}`, '#!/bin/sh\necho local\n', 0o755);
  expect(runToEnd(folder, ['--once', 'checker; basename /usual'], { cwd: folder.resolve('app') }).stdout).toBe(
    'local\nusual\n',
  );
});

test.each([
  ['package.json', '{"scripts":{"lint":"touch ../ran"}}', 'npm run lint'],
  ['Cargo.toml', '[package]\n', 'cargo test'],
  ['go.mod', 'module shop\n', 'go test'],
  ['pyproject.toml', '[tool.pytest.ini_options]\n', 'pytest'],
  ['Makefile', 'test:\n\ttouch ../ran\n', 'make test'],
])('with nothing to run, a command from %s is suggested', (file, text, command) => {
  const folder = makeFolder({ [file]: text });
  expect(runToEnd(folder, [])).toMatchObject({ status: 2, stderr: expect.stringContaining(command) });
  expect(folder.sh('ls ..')).toBe('work\n');
});

test.each([
  [['--debounce', '50', 'true'], '--stabilization'],
  [['--ignore', 'dist', 'true'], '--exclude'],
  [['--once', 'echo a', 'echo b'], '--run'],
  [['-c', 'true', '-c', 'true'], '--run'],
  [['--once'], '"after"'],
])('the habit %j is answered with %s', (args, ours) => {
  const folder = makeFolder({ 'trackit.toml': configOf({ a: 'true', b: { command: 'true', depends_on: ['a'] } }) });
  expect(runToEnd(folder, args).stderr).toContain(ours.replaceAll('"', ''));
});

test('--run gives several jobs without a file, and r runs one again', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['--run', COUNT, '--run', 'true']);
  await awaitRuns(folder, 1);
  screen.type('r');
  await awaitRuns(folder, 2);
  expect(statesIn(await ask(folder, ['--json']))).toEqual({ [COUNT]: 'passed', true: 'passed' });
});

test('quitting leaves each verdict and the first errors', async () => {
  const compile = 'seq 5 | sed "s/.*/a.c:&:1: error: bad/"; false';
  const screen = startScreen(makeFolder({ 'a.c': '', 'trackit.toml': configOf({ lint: 'true', compile }) }), []);
  await screen.expectText(/lint success[^]*5 errors \(e, L\)/);
  screen.type('q');
  await screen.expectText(
    /^trackit: lint: success.*\ntrackit: compile: failed: exit 1.*\n {2}a.c:1:1: error: bad\n.*\n.*\n {2}and 2 more\n/,
  );
});

test.each([
  ['false', 'w-1-'],
  ['echo "ld: error: no main"; false', 'no main'],
])('after sixty warnings and %j, the view opens on %s', async (ending, wanted) => {
  const screen = startScreen(makeFolder({ 'a.c': '' }), [`seq 60 | sed "s/.*/a.c:&:1: warning: w-&-/"; ${ending}`]);
  await screen.expectStatus('60 warnings');
  await screen.expectText(wanted);
});

test('a problem list that shrinks shows what is left', async () => {
  const folder = makeFolder({ 'a.c': '', count: '60' });
  const screen = startScreen(folder, ['seq $(cat count) | sed "s/.*/a.c:&:1: error: fault-&-/"; false']);
  await screen.expectStatus('60 errors');
  screen.type('LG');
  await screen.expectText('fault-60-');
  folder.write('count', '2');
  await screen.expectTop('  a.c:1:1  error: fault-1-', '> a.c:2:1  error: fault-2-');
});

test("a command's query is kept from a terminal in plain mode, and not from a pipe", async () => {
  const args = ['--once', String.raw`printf 'a\033[6nb\n'`];
  const screen = startScreen(makeFolder(), args);
  await screen.expectTop('ab');
  expect([screen.written.includes('[6n'), runToEnd(makeFolder(), args).stdout]).toEqual([false, 'a\x1b[6nb\n']);
});

test('the advice about own writes names an output folder once, and never a tracked file', async () => {
  const folder = makeFolder({ stamp: '' });
  folder.sh('git init -q; git add .');
  const bundler = startPlain(folder, ['-x', 'stamp', 'mkdir -p site; echo $$ > site/a.html; echo $$ > site/b.html']);
  const stamper = startPlain(folder, ['-x', 'site', 'echo $$ > stamp']);
  await expect.poll(() => stamper.stderr).toContain('held stamp');
  await expect.poll(() => bundler.stderr).toContain('held site');
  expect([bundler.stderr.match(/-x site$/gm).length, stamper.stderr.includes('-x')]).toEqual([1, false]);
});

test('the log says why each change did or did not cause a run, and holds no output', async () => {
  const folder = makeFolder({ '.gitignore': '*.out\n' });
  const env = { ...process.env, TRACKIT_LOG: 'trackit.txt', SECRET: 'hunter2' };
  startPlain(folder, ['--server', `${COUNT} echo $SECRET; sleep 999`], { env });
  await awaitRuns(folder, 1);
  folder.sh('touch a.out b.c');
  await ask(folder);
  await awaitRuns(folder, 2);
  const log = folder.read('trackit.txt');
  for (const line of [
    /a\.out.*ignore/,
    /b\.c created: counted/,
    /run: .* starts \(a change: b\.c/,
    /signal: SIGTERM/,
    /question: answered/,
    /watch/,
  ]) {
    expect(log).toMatch(line);
  }
  expect(log).not.toMatch(/hunter2|trackit\.txt/);
});

onLinux('while the terminal does not read, runs and answers go on, and the screen is right afterwards', async () => {
  const folder = makeFolder({ source: 'first\n' });
  const noise = 'for n in $(seq 40); do head -c 9000 /dev/urandom | base64 -w 190; sleep 0.05; done';
  const screen = startScreen(folder, ['-f', `${noise}; cat source`], { columns: 200, rows: 50 });
  await screen.expectRow('first');
  screen.child.pause();
  for (const word of ['second', 'third']) {
    folder.write('source', `${word}\n`);
    expect((await ask(folder, ['--json'])).stdout).toContain(word);
  }
  await sleep(200);
  screen.child.resume();
  await screen.expectRow('third');
  await screen.expectStatus(/^ success /);
});
