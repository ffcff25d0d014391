import { spawnSync } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { findSockets } from '../../source/ask/sockets.js';
import { childrenOf, watcherOf } from '../helpers/children.js';
import { makeFolder } from '../helpers/folder.js';
import { numbered } from '../helpers/output.js';
import { ask, awaitRuns, CLI, configOf, COUNT, expectRuns, isAlive, onLinux, startPlain } from '../helpers/program.js';
import { startWithEditor } from '../helpers/scenes.js';
import { KEYS, openTerminal, startScreen } from '../helpers/screen.js';

const DAEMON = `'${process.execPath}' -e 'const d = child_process.spawn("sleep", ["999"], { detached: true, stdio: "ignore" }); d.unref(); fs.appendFileSync("../pids", d.pid + "\\n")'`;
const FAMILY = `${DAEMON}; sleep 999 & printf '%s\\n' $! $$ >> ../pids; echo up; wait`;
const STUBBORN = 'trap "" TERM; echo $$ >> ../pids; echo up; while :; do sleep 0.05; done';
const survivors = (folder) => folder.lines('../pids').filter(isAlive);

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

const canChoosePids =
  spawnSync('unshare', ['-Urpf', '--mount-proc', 'sh', '-c', 'echo 99 > /proc/sys/kernel/ns_last_pid']).status === 0;

test.runIf(canChoosePids).each(['kill $program', 'kill -9 $program', 'touch saved; sleep 1; kill $program'])(
  "a stranger with the last run's pid survives: %s",
  (ending) => {
    const folder = makeFolder();
    // The question lets trackit finish starting its helpers, which could take the pid. It also outlasts the tick of
    // 10 ms in which the kernel counts start times, and within which no real pid is given out twice.
    const script = `
      '${CLI}' 'echo $$ >> ../leader' 2> ../said & program=$!
      until grep -qs success ../said; do sleep 0.05; done; '${CLI}' --wait 2> /dev/null; read leader < ../leader
      until [ "$stranger" = $leader ]; do echo $((leader - 1)) > /proc/sys/kernel/ns_last_pid; setsid sleep 99 & stranger=$!; done
      ${ending}; wait $program; sleep 1; grep -c '(sleep) S' /proc/$stranger/stat`;
    const { stdout } = spawnSync('unshare', ['-Urpf', '--mount-proc', '--kill-child', 'sh', '-c', script], {
      cwd: folder.path,
      encoding: 'utf8',
    });
    expect(stdout).toBe('1\n');
  },
);

onLinux('a closed terminal ends trackit with 129', async () => {
  const folder = makeFolder();
  const screen = openTerminal(folder, ['sh', '-c', `trap true HUP; '${CLI}' echo shown; echo $? > ../status`]);
  await screen.expectTop('shown');
  screen.child.destroy();
  await expect.poll(() => folder.read('../status')).toBe('129\n');
});

onLinux.each([
  ['a browser in a session of its own', 'setsid', '', true],
  ["a browser in the command's group", '', '', true],
  ['a headless browser', 'setsid', '--headless', false],
])('%s outlives trackit: %s %s %s', async (_, detach, flag, survives) => {
  const folder = makeFolder();
  folder.sh('cp "$(command -v sh)" ../firefox');
  const browser = `${detach} ../firefox -c 'sleep 99 & echo $$ $! > ../pids; wait' ${flag} > /dev/null 2>&1`;
  const run = startPlain(folder, [`${browser} & sleep 999 & echo $! > ../other; wait`]);
  await expect.poll(() => [folder.lines('../pids').length, folder.lines('../other').length]).toEqual([1, 1]);
  const pids = folder.read('../pids').trim().split(' ');
  onTestFinished(() => pids.filter(isAlive).forEach((pid) => process.kill(Number(pid))));
  run.child.kill();
  await run.exited;
  expect([...pids, ...folder.lines('../other')].map(isAlive)).toEqual([survives, survives, false]);
});

test("a project's own program does not outlive trackit for having an editor's name", async () => {
  const folder = makeFolder();
  folder.sh('cp "$(command -v sh)" rider');
  const run = startPlain(folder, [`./rider -c 'echo $$ > ../pid; sleep 99; :' & wait`]);
  await expect.poll(() => folder.lines('../pid')).toHaveLength(1);
  run.child.kill();
  await run.exited;
  expect(isAlive(folder.read('../pid').trim())).toBe(false);
});

test('after kill -9, the command, its children and the helpers end, and no file is left', async () => {
  const folder = makeFolder({ '../tmp/kept': '' });
  const env = { ...process.env, TMPDIR: folder.resolve('../tmp') };
  const run = startPlain(folder, ["sleep 999 & printf '%s\\n' $! $$ > ../pids; wait"], { env });
  await awaitRuns(folder, 2, '../pids');
  const pids = [...folder.lines('../pids'), ...childrenOf(run).map(({ pid }) => pid)];
  run.child.kill('SIGKILL');
  await expect.poll(() => pids.filter(isAlive)).toEqual([]);
  expect(findSockets(folder.path)).toEqual([]);
  expect(folder.sh('ls ../tmp')).toBe('kept\n');
});

test.each(['--no-pty', '--pty', '--once'])(
  'a kill -9 that comes as the command starts leaves nothing either (%s)',
  async (flag) => {
    const folder = makeFolder({ '../tmp/kept': '' });
    const env = { ...process.env, TMPDIR: folder.resolve('../tmp') };
    for (let attempt = 0; attempt < 5; attempt++) {
      await startPlain(folder, [flag, 'echo $$ >> ../pids; kill -9 $PPID; exec sleep 999'], { env }).exited;
    }
    expect(folder.lines('../pids')).toHaveLength(5);
    await expect.poll(() => folder.lines('../pids').filter(isAlive)).toEqual([]);
    await expect.poll(() => findSockets(folder.path)).toEqual([]);
    await expect.poll(() => folder.sh('ls ../tmp')).toBe('kept\n');
  },
);

test.each([
  ['as it starts', 'kill -9 $PPID; exec sleep 999'],
  ['that has cleared its environment', `exec env -i /bin/sh -c 'sleep 1; kill -9 $PPID; exec sleep 999'`],
])("a kill -9 ends a monitor's later run %s", async (_, hang) => {
  const folder = makeFolder();
  const command = `if [ -e ../pid ]; then echo $$ > ../pid; ${hang}; else : > ../pid; fi`;
  await startPlain(folder, ['-n', '0.1', command]).exited;
  expect(folder.lines('../pid')).toHaveLength(1);
  await expect.poll(() => folder.lines('../pid').filter(isAlive)).toEqual([]);
});

onLinux('a watcher process that has hung does not outlive a kill -9', async () => {
  const folder = makeFolder({ 'sub/f': '' });
  const run = startPlain(folder, [COUNT]);
  await expectRuns(folder, 1);
  await expect.poll(() => watcherOf(run)).toBeDefined();
  const { pid } = watcherOf(run);
  process.kill(pid, 'SIGSTOP');
  run.child.kill('SIGKILL');
  await expect.poll(() => isAlive(pid)).toBe(false);
});

test.each(['SIGTERM', 'SIGKILL'])('the editor does not outlive a trackit that gets %s', async (signal) => {
  const { folder, screen } = startWithEditor({ out: 'a.c:1:1: error\n' });
  folder.write('../editor', '#!/bin/sh\ntrap "" HUP; echo $$ > ../pid; exec sleep 999');
  await screen.expectStatus('1 error');
  screen.type('\r');
  await expect.poll(() => folder.lines('../pid')).toHaveLength(1);
  // The editor can run before trackit has told the guardian its pid. An answer shows that trackit is past that point.
  await ask(folder);
  screen.child.kill(signal);
  await expect.poll(() => isAlive(folder.lines('../pid')[0])).toBe(false);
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

test('a failure that names no file leaves its last lines on quitting', async () => {
  const screen = startScreen(makeFolder({ log: `${numbered(50)}the token has expired\n\n` }), ['cat log; exit 1']);
  await screen.expectStatus(/^ failed.*exit 1/);
  screen.type('q');
  await screen.exited;
  await screen.expectText(/failed: exit 1.*\n {2}line 46\n[^]* {2}the token has expired/);
});
