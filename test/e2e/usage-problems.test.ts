import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { running } from '../helpers/answering.js';
import { makeFolder } from '../helpers/folder.js';
import { numbered } from '../helpers/output.js';
import { ask, runToEnd } from '../helpers/program.js';
import { showFile, startWithEditor } from '../helpers/scenes.js';
import { KEYS, startScreen } from '../helpers/screen.js';

test('the list holds the problems of all jobs, errors first', async () => {
  const jobs =
    '[jobs.lint]\ncommand = "echo a.c:7:1: warning: untidy"\n[jobs.build]\ncommand = "echo a.c:9:1: error: broken"';
  const { folder, screen, expectOpened } = startWithEditor({ 'trackit.toml': jobs }, []);
  await screen.expectText(/lint success.*build success/);
  // Problems are found a moment after a run has ended, and an answer waits for them.
  await ask(folder, ['--json']);
  screen.type('L');
  await screen.expectText(
    /^> 1 error {2}build {2}a\.c:9:1\na\.c:9:1: error: broken\n+ {2}2 warning {2}lint {2}a\.c:7:1\n/,
  );
  screen.type('\r');
  await expectOpened('+9 a.c');
  await screen.expectStatus('Enter opens');
  screen.type(`j${KEYS.escape}`);
  await screen.expectTop('a.c:7:1: warning: untidy');
});

test('a name that fits two files is opened only after saying so', async () => {
  const { screen, expectOpened } = startWithEditor({ 'a/x.c': '', 'b/x.c': '', out: 'x.c:4: error: which\n' });
  await screen.expectStatus('1 error');
  screen.type('\r');
  await screen.expectStatus('2 files match');
  screen.type('e\r');
  await expectOpened('+4 b/x.c');
});

test('the errors file is written through a link, and a pipe in its place stays a pipe', () => {
  const folder = makeFolder({ 'a.c': '' });
  folder.sh('ln -s ../target link; mkfifo pipe');
  for (const name of ['link', 'pipe']) runToEnd(folder, ['--once', '--errors-file', name, 'echo a.c:1: bad']);
  expect(folder.sh('test -L link; test -p pipe; cat ../target')).toBe('a.c:1:1: bad\n');
});

test.runIf(spawnSync('vim', ['--version']).stdout?.includes('+quickfix'))(
  'Vim reads a message with quotes as a message',
  () => {
    const folder = makeFolder({ 'a.c': '', out: 'a.c:3:2: parsing "abc": line 7: bad\n' });
    runToEnd(folder, ['--once', '--errors-file', 'errors', 'cat out']);
    folder.sh(
      `vim -u NONE -N -es -c 'cgetfile errors' -c 'call writefile(map(getqflist(), "bufname(v:val.bufnr) . v:val.lnum"), "read")' -c q`,
    );
    expect(folder.read('read')).toBe('a.c3\n');
  },
);

test('a problem list that shrinks shows what is left', async () => {
  const folder = makeFolder({ 'a.c': '', count: '60' });
  const screen = startScreen(folder, ['seq $(cat count) | sed "s/.*/a.c:&:1: error: fault-&-/"; false']);
  await screen.expectStatus('60 errors');
  screen.type('LG');
  await screen.expectText('fault-60-');
  folder.write('count', '2');
  await screen.expectText(/^ {2}1 error {2}a\.c:1:1\n.*fault-1-\n+> 2 error {2}a\.c:2:1\n.*fault-2-\n/);
});

test('L shows paths from the working folder, and marks a folded message that is cut', async () => {
  const folder = makeFolder({ '../core/a.c': '' });
  const screen = startScreen(folder, [`echo ${folder.parent}/core/a.c:1:1: error: ${'word '.repeat(30)}`]);
  await screen.expectStatus('1 error');
  screen.type('Lz');
  await expect.poll(screen.top).toMatch(/^> 1 error {2}\.\.\/core\/a\.c:1:1 {2}word.*…$/);
});

test('a problem opens in the editor, which gets the keyboard, and the view comes back', async () => {
  const folder = makeFolder({
    '-a b.c': '',
    out: `${numbered(50)}-a b.c:2:5: error: one\ngone.c:1:1: error\n${numbered(50)}-a b.c:9:1: error: two\n`,
  });
  folder.write('../vim', '#!/bin/sh\necho editing; read typed; printf "%s\\n" "$@" "$typed" > ../opened', 0o755);
  const screen = startScreen(folder, ['-c', 'cat out'], { env: { EDITOR: `${folder.parent}/vim` } });
  await screen.expectStatus('2 errors');
  screen.type('EE');
  await screen.expectStatus('#1 of 2 errors');
  screen.type('\r');
  await screen.expectRow('editing');
  screen.type('quit\r');
  await screen.expectRow('-a b.c:2:5: error: one');
  expect(folder.lines('../opened')).toEqual(['+call cursor(2,5)', folder.resolve('-a b.c'), 'quit']);
  screen.type('g');
  await screen.expectTop('line 0');
});

test('the errors file follows the output, and is emptied when all is well', async () => {
  const { folder, save } = await showFile('f:1:2: error: bad\n', ['--errors-file', 'errors']);
  await expect.poll(() => folder.read('errors')).toBe('f:1:2: error: bad\n');
  await save('fine\n');
  await expect.poll(() => folder.read('errors')).toBe('');
});

test('a deleted errors file is written again, though the problems are the same', async () => {
  const folder = makeFolder({ 'a.c': '' });
  await running(folder, ['--errors-file', '../errors', 'echo a.c:1:1: error: same; false']);
  await expect.poll(() => folder.lines('../errors')).toHaveLength(1);
  folder.sh('rm ../errors; touch saved');
  await expect.poll(() => folder.lines('../errors')).toHaveLength(1);
});
