import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { CLI, COUNT, awaitRuns, expectRuns, GATE, isAlive, onLinux } from '../helpers/program.js';
import { KEYS, openTerminal, startScreen } from '../helpers/screen.js';

const DAEMON = `'${process.execPath}' -e 'const d = child_process.spawn("sleep", ["999"], { detached: true, stdio: "ignore" }); d.unref(); fs.appendFileSync("../pids", d.pid + "\\n")'`;
const FAMILY = `${DAEMON}; sleep 999 & printf '%s\\n' $! $$ >> ../pids; echo up; wait`;
const STUBBORN = 'trap "" TERM; echo $$ >> ../pids; echo up; while :; do sleep 0.05; done';

const survivors = (folder) => folder.lines('../pids').filter(isAlive);

test('both streams show in order, /dev/stderr opens, and the keyboard is out of reach', async () => {
  const command =
    'echo 1; echo 2 >&2; echo 3 > /dev/stderr; cat; (: < /dev/tty) 2> /dev/null || echo "[$NODE_ENV] $COLUMNS $GIT_OPTIONAL_LOCKS"';
  await startScreen(makeFolder(), ['-c', command], { env: { NODE_ENV: '' } }).expectTop('1', '2', '3', '[] 80 0');
  await startScreen(makeFolder(), ['--no-stderr', '-c', command]).expectTop('1', expect.stringMatching(/80 0/));
});

test.each([
  ['q', (screen) => screen.type('q'), 0],
  ['Ctrl-C', (screen) => screen.type(KEYS.ctrl('c')), 0],
  ['SIGINT', (screen) => screen.child.kill('SIGINT'), 130],
  ['SIGTERM', (screen) => screen.child.kill('SIGTERM'), 143],
  ['SIGHUP', (screen) => screen.child.kill('SIGHUP'), 129],
  ['an uncaught error', (screen) => screen.child.kill('SIGUSR2'), 70],
])('%s ends the whole family, daemons too, and restores the terminal', async (_, end, status) => {
  const folder = makeFolder({ '../fault.cjs': 'process.on("SIGUSR2", () => { throw new Error("planted"); });' });
  const screen = openTerminal(folder, [process.execPath, '-r', '../fault.cjs', CLI, '-ic', FAMILY]);
  await screen.expectTop('up');
  expect(survivors(folder)).toHaveLength(3);
  end(screen);
  expect(await screen.exited).toBe(status);
  expect(survivors(folder)).toEqual([]);
  await expect.poll(screen.isAlternate).toBe(false);
  expect(screen.terminal.modes).toMatchObject({ wraparoundMode: true, bracketedPasteMode: false });
  expect(screen.written).not.toMatch(/ {4}at |\?1007l/);
});

test('a closed terminal ends the whole family', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['-ic', FAMILY]);
  await screen.expectTop('up');
  screen.child.destroy();
  await screen.exited;
  expect(survivors(folder)).toEqual([]);
});

test('a second quit key kills a run that ignores the signal', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['--stop-timeout', '999000', '-ic', STUBBORN]);
  await screen.expectTop('up');
  screen.type('q');
  await screen.expectStatus('q again');
  screen.type('q');
  await screen.exited;
  expect(survivors(folder)).toEqual([]);
});

test('--restart kills a stubborn run before it starts the next', async () => {
  const folder = makeFolder();
  const check = 'for pid in $(cat ../pids); do kill -0 $pid && echo >> ../overlaps; done 2> /dev/null; ';
  const screen = startScreen(folder, ['-it.', '--restart', '--stop-timeout', '300', '-c', check + STUBBORN]);
  await screen.expectRow('up');
  folder.write('f', '');
  await awaitRuns(folder, 2, '../pids');
  expect(folder.read('../overlaps')).toBe('');
});

test('x stops the run with the chosen signal, and --timeout stops a slow one', async () => {
  const screen = startScreen(makeFolder(), [
    '--stop-signal',
    'USR1',
    '-ic',
    'trap "echo caught; exit" USR1; echo up; sleep 999 & wait',
  ]);
  await screen.expectTop('up');
  screen.type('x');
  await screen.expectRow('caught');
  await screen.expectStatus('stopped');
  await startScreen(makeFolder(), ['--timeout', '100', '-c', 'sleep 999']).expectStatus('timed out');
  await startScreen(makeFolder(), ['-c', 'kill -SEGV $$']).expectStatus('SIGSEGV');
});

test('what is printed while stopping is shown, also after the wrapping shell has gone', async () => {
  const folder = makeFolder({ server: 'trap "sleep 0.3; echo closed; exit" TERM; echo up; sleep 999 & wait' });
  const screen = startScreen(folder, ['sh server; true']);
  await screen.expectTop('up');
  screen.type('x');
  await screen.expectTop('up', 'closed');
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

test('changes during a run give exactly one more', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['-t.', '-c', COUNT + GATE]);
  await screen.expectStatus('running');
  folder.sh('touch a b');
  await screen.expectStatus('pending');
  folder.sh('touch c ../go');
  await expectRuns(folder, 2);
});

test('a background child holds up no run, and writes into no later one', async () => {
  const folder = makeFolder();
  const command = `if [ -e ../pids ]; then sleep 0.3; echo second; else (while :; do sleep 0.05; echo late; done) & echo $! > ../pids; fi`;
  const screen = startScreen(folder, ['-gc', command]);
  await screen.expectStatus('count: 1');
  screen.type(' ');
  await screen.expectTop('second', '');
  expect(survivors(folder)).toEqual([]);
});

test('Ctrl-Z suspends, and fg repaints, catches up and goes on watching', async () => {
  const folder = makeFolder();
  const screen = openTerminal(folder, ['/bin/sh', '-i'], { env: { PS1: 'prompt> ', ENV: '' } });
  screen.type(`'${process.execPath}' '${CLI}' -t. -c ls\r`);
  await screen.expectStatus('success');
  screen.type(KEYS.ctrl('z'));
  await screen.expectText(/Stopped[^]*prompt>/);
  folder.write('meanwhile', '');
  screen.type('fg\r');
  await screen.expectTop('meanwhile');
  folder.write('next', '');
  await screen.expectTop('meanwhile', 'next');
  screen.type('q');
  await expect.poll(screen.isAlternate).toBe(false);
});
