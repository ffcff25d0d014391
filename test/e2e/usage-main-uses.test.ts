import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { awaitRuns, COUNT, GATE, onLinux } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';
import { freePort, serverSource } from '../helpers/server.js';

test('a git graph keeps one row for each commit, and runs only when the history moves', async () => {
  const folder = makeFolder({ a: '' });
  folder.sh(
    `git init -q; git add a; git commit -qm "${'long '.repeat(30)}END"; git config alias.lg 'log --graph --oneline'`,
  );
  const screen = startScreen(folder, ['-g', 'env', 'TZ=UTC', 'git', 'lg'], { columns: 100 });
  await screen.expectStatus(/w wraps.*count: 1/);
  folder.sh('echo 1 > a; git add a; sleep 1');
  folder.sh('git commit -qm second');
  await screen.expectText('second');
  await screen.expectStatus(/success.*count: 2/);
  expect(screen.text()).not.toContain('END');
});

test("git's own folder can be watched without an alarm", async () => {
  const folder = makeFolder();
  folder.sh('git init -q');
  const screen = startScreen(folder, ['-w', '.git', 'true']);
  await screen.expectStatus('success');
  expect(screen.status()).not.toContain('git');
});

onLinux("a question to the terminal is answered in the pane, unseen, and never reaches the user's", async () => {
  const asks = String.raw`stty -icanon <&1; printf 'one\033]11;?\007\033[c'; head -c 3 <&2 | tail -c 2; printf '\033[c'; sleep 0.3; echo two`;
  const screen = startScreen(makeFolder(), [asks]);
  await screen.expectTop('one[?two');
  expect(screen.written).not.toMatch(/\x1b\[c|\x1b]11/);
});

test('a monitor keeps its last whole output, with its time, and counts the seconds of the next run', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['-n', '0.1', `${COUNT} wc -l < ../runs | tr -d ' '; ${GATE} rm ../go; echo end`]);
  await screen.expectTop('1', '');
  folder.write('../go', '');
  await awaitRuns(folder, 2);
  await screen.expectStatus(/^ running [2-9]s .*at \d\d:\d\d:\d\d/);
  expect(screen.rows().slice(0, 2)).toEqual(['1', 'end']);
  folder.write('../go', '');
  await screen.expectTop('2', 'end');
});

test('-f wraps and stays at the tail, until the user has gone to an error', async () => {
  const outputWith = (error) => `${error}\n${'filler\n'.repeat(60)}${'0'.repeat(80)}END\n`;
  const folder = makeFolder({ 'a.c': '', out: outputWith('a.c:1:1: error: first') });
  const screen = startScreen(folder, ['-f', 'cat out; ! grep -q error out']);
  await screen.expectStatus('1 error');
  await screen.expectRow('END');
  screen.type('e');
  await screen.expectText('error: first');
  folder.write('out', `${'other\n'.repeat(40)}${outputWith('a.c:2:1: error: second')}`);
  await screen.expectText('error: second');
  folder.write('out', outputWith('fine'));
  await screen.expectStatus('success');
  folder.write('out', outputWith('a.c:3:1: error: third'));
  await screen.expectStatus('1 error');
  await screen.expectRow('END');
});

onLinux("a server's error stays in view above its stack and the line that sums it up", async () => {
  const log = `SyntaxError: Unexpected token\n${'    at parse (/x/node_modules/a.js:1:1)\n'.repeat(60)}Failed to compile.`;
  const source = `${serverSource(await freePort(), '')} process.on('SIGUSR2', () => console.log(${JSON.stringify(log)}));`;
  const folder = makeFolder({ 'server.js': source });
  const screen = startScreen(folder, ['node', 'server.js']);
  await screen.expectStatus(/^ up/);
  process.kill(Number(folder.lines('../starts')[0]), 'SIGUSR2');
  await screen.expectStatus('/62');
  expect(screen.text()).toContain('Unexpected token');
});

test('a monitor stays at the top of an output that comes slowly', async () => {
  const screen = startScreen(makeFolder(), ['-n', '99', 'seq 30; sleep 1; echo end']);
  await screen.expectStatus('success');
  expect(screen.top()).toBe('1');
});
