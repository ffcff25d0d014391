import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { numbered } from '../helpers/output.js';
import { GATE, ask, isAlive, runToEnd } from '../helpers/program.js';
import { KEYS, startScreen } from '../helpers/screen.js';

const FAILURE = `${numbered(99)}a.c:1:1: warning: early\n${numbered(50)}a.c:2:1: error: the cause\n${numbered(99)}`;

function start(files, args = ['cat out; exit $(cat status)']) {
  const folder = makeFolder({ 'a.c': '', status: '1', ...files });
  folder.write('../editor', '#!/bin/sh\necho "$@" >> ../opened', 0o755);
  const screen = startScreen(folder, args, { env: { EDITOR: `${folder.parent}/editor` } });
  const expectOpened = (...places) =>
    expect.poll(() => folder.read('../opened').replaceAll(`${folder.path}/`, '')).toBe(`${places.join('\n')}\n`);
  return { folder, screen, expectOpened };
}

test('a failed run ends on its first error, Enter opens that, and a pass returns to the top', async () => {
  const { folder, screen, expectOpened } = start({ out: FAILURE });
  await screen.expectRow('a.c:2:1: error: the cause');
  await screen.expectStatus('1 error, 1 warning (e, L)');
  screen.type('\r');
  await expectOpened('+2 a.c');
  folder.write('status', '0');
  await screen.expectStatus('success');
  await screen.expectTop('line 0');
});

test('both the message and the place of a stack are in view', async () => {
  const { screen } = start({
    out: `${numbered(99)}Error: no good\n${numbered(15)}    at f (a.c:3:1)\n${numbered(99)}`,
  });
  await screen.expectText(/Error: no good[^]*at f/);
});

test('without a place a failure ends on its end, but not with -c or an explicit flag', async () => {
  await start({}, ['seq 99; exit 1']).screen.expectStatus('77-99/99');
  await start({}, ['-c', 'seq 99; exit 1']).screen.expectStatus(/exit 1.*1-23\/99/);
  await start({}, ['--no-follow-tail', 'seq 99; exit 1']).screen.expectStatus(/exit 1.*1-23\/99/);
});

test('output that trickles is followed, and going to its top is not undone', async () => {
  const { folder, screen } = start({}, [
    `for n in $(seq 12); do seq 9; sleep 0.2; done; echo listening; ${GATE} echo more; sleep 999`,
  ]);
  await screen.expectRow('listening');
  screen.type('g');
  await screen.expectStatus('1-23/109');
  folder.write('../go', '');
  await screen.expectStatus('1-23/110');
});

test('a reader who has scrolled keeps their place until Escape', async () => {
  const { folder, screen } = start({ out: FAILURE, status: '0' });
  await screen.expectStatus('success');
  screen.type('jjj');
  await screen.expectTop('line 3');
  folder.write('status', '1');
  await screen.expectStatus('exit 1');
  expect(screen.top()).toBe('line 3');
  screen.type(KEYS.escape);
  await screen.expectRow('a.c:2:1: error: the cause');
});

test('long lines wrap, and where they are cut the bar says what to press', async () => {
  const { screen } = start({}, ["printf '%090d' 0"]);
  await screen.expectTop('0'.repeat(80), '0'.repeat(10));
  screen.type('w');
  await screen.expectStatus('w wraps');
});

test('the list holds the problems of all jobs, errors first', async () => {
  const jobs =
    '[jobs.lint]\ncommand = "echo a.c:7:1: warning: untidy"\n[jobs.build]\ncommand = "echo a.c:9:1: error: broken"';
  const { folder, screen, expectOpened } = start({ 'trackit.toml': jobs }, []);
  await screen.expectText(/lint success.*build success/);
  // Problems are found a moment after a run has ended, and an answer waits for them.
  await ask(folder, ['--json']);
  screen.type('L');
  await screen.expectTop('> build  a.c:9:1  error: broken', '  lint  a.c:7:1  warning: untidy');
  screen.type('\r');
  await expectOpened('+9 a.c');
  await screen.expectStatus('Enter opens');
  screen.type(`j${KEYS.escape}`);
  await screen.expectTop('a.c:7:1: warning: untidy');
});

test('a name that fits two files is opened only after saying so', async () => {
  const { screen, expectOpened } = start({ 'a/x.c': '', 'b/x.c': '', out: 'x.c:4: error: which\n' });
  await screen.expectStatus('1 error');
  screen.type('\r');
  await screen.expectStatus('2 files match');
  screen.type('e\r');
  await expectOpened('+4 b/x.c');
});

test('a silent run says so, and the title carries the verdict until trackit leaves', async () => {
  const { screen } = start({}, ['false']);
  const titles = [];
  screen.terminal.onTitleChange((title) => titles.push(title));
  screen.terminal.write('\x1b]2;before\x07');
  await screen.expectTop('(no output)');
  await expect.poll(() => titles.at(-1)).toBe('failed: false - trackit');
  screen.type('q');
  await expect.poll(() => titles.at(-1)).toBe('before');
});

test('a change that waits behind a first run earns a hint', async () => {
  const { folder, screen } = start({}, ['echo up; sleep 999']);
  await screen.expectTop('up');
  folder.write('a.c', 'new');
  await screen.expectStatus('space restarts; see --server, --restart');
});

test.each(['SIGTERM', 'SIGKILL'])('the editor does not outlive a trackit that gets %s', async (signal) => {
  const { folder, screen } = start({ out: 'a.c:1:1: error\n' });
  folder.write('../editor', '#!/bin/sh\ntrap "" HUP; echo $$ > ../pid; exec sleep 999');
  await screen.expectStatus('1 error');
  screen.type('\r');
  await expect.poll(() => folder.lines('../pid')).toHaveLength(1);
  // The editor can run before trackit has told the guardian its pid. An answer shows that trackit is past that point.
  await ask(folder);
  screen.child.kill(signal);
  await expect.poll(() => isAlive(folder.lines('../pid')[0])).toBe(false);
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
