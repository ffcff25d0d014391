import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { awaitRuns, COUNT, expectRunsUnasked, startPlain } from '../helpers/program.js';
import { projectWith } from '../helpers/scenes.js';
import { KEYS, startScreen } from '../helpers/screen.js';

const cursorOf = ({ terminal }) => [terminal.buffer.active.cursorX, terminal.buffer.active.cursorY];

test('keys and pastes reach the command, the cursor is its own, and Ctrl-] leaves', async () => {
  const screen = startScreen(makeFolder(), [
    '--stdin',
    'echo first; printf "name? "; read name < /dev/tty; echo "hello $name"; sleep 999',
  ]);
  await screen.expectRow('name?');
  screen.type('iq');
  await screen.expectStatus('Ctrl-] leaves');
  await expect.poll(() => cursorOf(screen)).toEqual([7, 1]);
  screen.type('\x1b[200~x é\x1b[201~\r');
  await screen.expectRow('hello qx é');
  await expect.poll(() => cursorOf(screen)).toEqual([0, 3]);
  screen.type(`${KEYS.ctrl(']')}q`);
  expect(await screen.exited).toBe(0);
});

test('Ctrl-C ends the command, and with it the typing', async () => {
  const screen = startScreen(makeFolder(), ['--stdin', '-c', 'echo up; exec sleep 999']);
  await screen.expectTop('up');
  screen.type('i');
  await screen.expectStatus('typing');
  screen.type(KEYS.ctrl('c'));
  await screen.expectStatus(/^(?!.*typing).*SIGINT/);
});

test('i gives a keyboard to a job without one, and a change then waits', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['--restart', `${COUNT} test -t 0 && echo terminal || echo empty; sleep 999`]);
  await screen.expectTop('empty');
  screen.type('i');
  await screen.expectTop('terminal');
  folder.write('f', '');
  await awaitRuns(folder, 2);
  screen.type(KEYS.ctrl(']'));
  await awaitRuns(folder, 3);
  await screen.expectTop('terminal');
});

test('a full-screen program fills the pane, and gets its answers and its kind of arrows', async () => {
  const program = String.raw`seq 50; stty raw -echo; printf '\033[?1049h\033[?1h\033[Htop\033[5;9H\033[6n'; dd bs=1 count=9 of=../got 2> /dev/null`;
  const folder = makeFolder();
  const screen = startScreen(folder, ['--stdin', program]);
  await screen.expectTop('top');
  screen.type('i');
  await screen.expectStatus('typing');
  await expect.poll(() => cursorOf(screen)).toEqual([8, 4]);
  screen.type(KEYS.up);
  await expect.poll(() => folder.read('../got')).toBe('\x1b[5;9R\x1bOA');
});

test("in plain mode the command gets trackit's input, which then stays open", async () => {
  const folder = makeFolder();
  const run = startPlain(folder, ['--stdin', `${COUNT} cat /dev/stdin; echo ended`]);
  run.child.stdin.end('passed on');
  await expect.poll(() => run.stdout).toBe('passed on');
  await expectRunsUnasked(folder, 1);
  expect(run.stdout).toBe('passed on');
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
