import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { awaitRuns, configOf, COUNT, onLinux, runToEnd } from '../helpers/program.js';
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

test('both streams show in order, /dev/stderr opens, and the keyboard is out of reach', async () => {
  const command =
    'echo 1; echo 2 >&2; echo 3 > /dev/stderr; cat; (: < /dev/tty) 2> /dev/null || echo "[$NODE_ENV] $COLUMNS $GIT_OPTIONAL_LOCKS"';
  await startScreen(makeFolder(), ['-c', command], { env: { NODE_ENV: '' } }).expectTop('1', '2', '3', '[] 80 0');
  await startScreen(makeFolder(), ['--no-stderr', '-c', command]).expectTop('1', expect.stringMatching(/80 0/));
});

onLinux('of several jobs on ptys, none inherits a descriptor for one, or loses a variable', async () => {
  const job = (_, index) =>
    `[jobs.j${index}]\ncommand = ["bash", "-c", "ls -l /proc/$$/fd > ../fd${index}; env > ../env${index}; ${COUNT} sleep 999"]\n`;
  const folder = makeFolder({ 'trackit.toml': Array.from({ length: 3 }, job).join('') });
  startScreen(folder, [], { env: { 'odd.name': 'kept', 'BASH_FUNC_greet%%': '() { :; }' } });
  await awaitRuns(folder, 3);
  expect(folder.sh('cat ../fd*')).not.toMatch(/ptmx| \d\d -> \/dev\/null/);
  expect(folder.lines('../env0')).toEqual(
    expect.arrayContaining(['odd.name=kept', expect.stringContaining('BASH_FUNC_greet')]),
  );
});

test('on a pty, both streams show, and nothing of the shell that starts the command', async () => {
  const args = [process.execPath, '-e', 'console.log(1); console.error(2)'];
  await startScreen(makeFolder(), args, { env: { LC_ALL: 'xx_XX.UTF-8' } }).expectTop('1', '2', '');
  await startScreen(makeFolder(), ['--no-stderr', ...args]).expectStatus(/success.*1-1\/1/);
});

test('a temporary folder that cannot be written does not fail the command', () => {
  const env = { ...process.env, TMPDIR: '/nonexistent' };
  expect(runToEnd(makeFolder(), ['--once', 'cat "$TRACKIT_CHANGED_FILE"'], { env }).status).toBe(0);
});

onLinux('variables whose names the shell would drop reach the command', () => {
  const env = { ...process.env, 'spring.profile': 'dev' };
  expect(runToEnd(makeFolder(), ['--once', 'printenv', 'spring.profile'], { env }).stdout).toBe('dev\n');
});

test.runIf(process.platform === 'linux')('a command that a real-time signal ends has failed', () => {
  expect(runToEnd(makeFolder(), ['--once', 'kill -35 $$']).status).toBe(128 + 35);
});

test('the short form passes its words as they are, on a pty that follows the pane', async () => {
  const script =
    'size() { stty size <&1; }; trap size WINCH; size; echo "[$1] $PAGER $LINES"; while :; do sleep 0.05; done';
  const screen = startScreen(makeFolder(), ['sh', '-c', script, 'sh', 'a  $b']);
  await screen.expectTop('23 80', '[a  $b] cat 23');
  screen.resize(100, 30);
  await screen.expectRow('29 100');
});

test('a pty loses none of the output', async () => {
  const screen = startScreen(makeFolder(), ['-gf', '--pty', '-c', 'seq 30000']);
  for (let run = 1; run <= 10; run++) {
    await screen.expectStatus(new RegExp(`count: ${run} .*30000/30000`));
    screen.type(' ');
  }
});

test("the inspector's port is left to the command", async () => {
  const probe = (await import('node:net')).createServer();
  await new Promise((resolve) => probe.listen(0, '127.0.0.1', resolve));
  const env = { ...process.env, NODE_OPTIONS: `--inspect=127.0.0.1:${probe.address().port}` };
  await new Promise((resolve) => probe.close(resolve));
  expect(runToEnd(makeFolder(), ['--once', process.execPath, '-p', 'inspector.url()'], { env }).stdout).toMatch(
    /^ws:/m,
  );
});

onLinux('more exported bash functions than fit in one variable all reach the command', () => {
  const functions = ['a', 'b', 'c'].map((name) => [`BASH_FUNC_${name}%%`, `() { : ${name.repeat(60_000)}; }`]);
  const env = { ...process.env, ...Object.fromEntries(functions) };
  const { stdout } = runToEnd(makeFolder(), ['--once', 'env', '-0'], { env });
  const received = stdout.split('\0').filter((entry) => /^(?:BASH_FUNC_[abc]%|TRACKIT_ODD)/.test(entry));
  expect(received.sort()).toEqual(functions.map((entry) => entry.join('=')));
});
