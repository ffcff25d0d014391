import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { memoryGauge } from '../helpers/memory.js';
import { numbered } from '../helpers/output.js';
import { GATE } from '../helpers/program.js';
import { showFile } from '../helpers/scenes.js';
import { KEYS, startScreen } from '../helpers/screen.js';

test('search finds as one types, marks, counts and steps', async () => {
  const { screen } = await showFile(
    `${numbered(99)}a \x1b[31mNee\x1b[mdle\n${numbered(99_999)}${'.'.repeat(300)}needle\n`,
  );
  screen.type('/needl');
  await screen.expectRow('a Needle');
  expect(screen.marked(screen.rows().indexOf('a Needle'))).toBe('..Needl.');
  screen.type('e\r');
  await screen.expectStatus('1/2 matches /needle');
  screen.type('n');
  await screen.expectText(/\.needle/);
  screen.type('N');
  await screen.expectRow('a Needle');
});

test('the prompt takes a paste, reports a bad expression, and Escape puts the view back', async () => {
  const { screen } = await showFile(numbered(200));
  screen.type(`\x1b[200~q\x1b[201~/${KEYS.ctrl('r')}\x1b[200~e (15\\d\n\x1b[201~`);
  await screen.expectStatus(/regexp \/e \(15\\d +bad regular expression/);
  screen.type(')');
  await screen.expectStatus('1/10 matches');
  screen.type(KEYS.escape);
  await screen.expectTop('line 0');
});

test('a filter stays on across runs until Escape', async () => {
  const { screen, save } = await showFile('warn a\ninfo b\n');
  screen.type('&warn\r');
  await screen.expectTop('warn a', '');
  await save('info c\nwarn d\ninfo e\nwarn f\n');
  await screen.expectTop('warn d', 'warn f', '');
  screen.type(KEYS.escape);
  await screen.expectTop('info c');
});

test('a filter applies to lines as they stream in', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['-ifc', `echo a77; ${GATE} seq 100000; sleep 999`]);
  await screen.expectTop('a77');
  screen.type('&7777\r');
  await screen.expectStatus('no match');
  folder.write('../go', '');
  await screen.expectStatus('19 lines &7777');
  await screen.expectTop('7777', '17777');
});

test('differences mark new lines and changed words', async () => {
  const { screen, save } = await showFile('one\n12 tests passed\n', ['--diff']);
  await save('one\ninserted\n13 tests passed\n');
  await screen.expectStatus('+2 -1');
  expect([0, 1, 2].map(screen.marked)).toEqual(['...', 'inserted', '13.............']);
  screen.type('d');
  await expect.poll(() => screen.marked(1)).toBe('........');
});

test('history steps through outputs, shares equal ones, and keeps the reader where they are', async () => {
  const { screen, save } = await showFile('one');
  for (const text of ['two', 'two', 'three']) await save(text);
  screen.type('[');
  await screen.expectStatus(/history 2\/3 +success.* x2 +after f/);
  await save('four');
  screen.type('[');
  await screen.expectTop('one');
  screen.type(']');
  await screen.expectTop('two');
  screen.type(KEYS.escape);
  await screen.expectTop('four');
});

test('earlier outputs do not keep their problems in memory, and have them again when they are read', async () => {
  const folder = makeFolder({ 'a.c': '', '../count': '2000' });
  const { env, measure } = memoryGauge(folder);
  const screen = startScreen(folder, ['seq -f a.c:%g:1:\\ warning:\\ unused $(cat ../count)'], { env });
  await screen.expectStatus('2000 warnings');
  const runUpTo = async (first, last) => {
    for (let count = first; count <= last; count++) {
      folder.write('../count', `${count}`);
      screen.type(' ');
      await screen.expectStatus(`${count} warnings`);
    }
    return measure(screen.child);
  };
  const [early, late] = [await runUpTo(2001, 2005), await runUpTo(2006, 2025)];
  // The twenty outputs themselves take about 1 MiB, and their problems would take over 30.
  expect(late - early).toBeLessThan(8 * 2 ** 20);
  screen.type('[[[[[');
  await screen.expectStatus(/history.*2020 warnings/);
});

test.each([
  ['tmux', 'TMUX', "copied 1 line to tmux's buffer"],
  ['wl-copy', 'WAYLAND_DISPLAY', /copied 1 line {2}/],
])('y uses %s where that is at hand', async (program, variable, message) => {
  const tools = makeFolder();
  for (const name of ['pbcopy', program])
    tools.write(name, name === program ? `#!/bin/sh\ncat > ${tools.path}/got` : 'exit 1', 0o755);
  const { screen } = await showFile('text\n', [], {
    env: { [variable]: 'set', PATH: `${tools.path}:${process.env.PATH}` },
  });
  screen.type('y');
  await screen.expectStatus(message);
  expect(tools.read('got')).toBe('text\n');
});

test('otherwise y asks the terminal to copy plain text, or says that there is too much', async () => {
  const { screen, save } = await showFile('\x1b[31mred\x1b[m\té\n', [], { env: { SSH_TTY: '/dev/pts/0' } });
  screen.type('y');
  await screen.expectStatus('asked the terminal to copy 1 line');
  expect(screen.written).toContain(`\x1b]52;c;${Buffer.from('red\té\n').toString('base64')}\x07`);
  await save(numbered(20_000));
  screen.type('y');
  await screen.expectStatus('too large');
});

test('y copies what the filter shows', async () => {
  const screen = startScreen(makeFolder({ log: 'first\nhttp://a\nlast\nhttp://b\n' }), ['cat', 'log']);
  await screen.expectTop('first');
  screen.type('&http\ry');
  await screen.expectStatus('copy 2 lines');
  expect(screen.written).toContain(`]52;c;${btoa('http://a\nhttp://b\n')}\x07`);
});
