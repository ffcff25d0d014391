import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, awaitRuns, COUNT, expectRuns, expectRunsUnasked, GATE, onLinux } from '../helpers/program.js';
import { showFile, startWithEditor } from '../helpers/scenes.js';
import { KEYS, startScreen } from '../helpers/screen.js';

test('a live listing, in colour, with the result and the trigger in the status bar', async () => {
  const folder = makeFolder({ alpha: '' });
  const screen = startScreen(folder, ['-gd.', '-c', String.raw`printf '\033[34m'; ls; exit 3`], { columns: 120 });
  await screen.expectTop('alpha', '');
  folder.write('beta', '');
  await screen.expectTop('alpha', 'beta');
  await screen.expectStatus(/exit 3 .*s at \d\d:\d\d:\d\d +after beta .*Update count: 2 +1-2\/2 +\? help/);
  expect([screen.style(1, 0), screen.isAlternate()]).toEqual(['fg4', true]);
});

test('every scrolling key works, also when several arrive in one read', async () => {
  const screen = startScreen(makeFolder(), ['-c', 'seq 500']);
  await screen.expectTop('1');
  const steps = [
    [`jj${KEYS.down}${KEYS.down}k${KEYS.up}j`, '4'],
    [KEYS.ctrl('d'), '15'],
    [KEYS.pageDown, '38'],
    [`${KEYS.ctrl('u')}j${KEYS.ctrl('u')}`, '17'],
    ['G', '478'],
    [KEYS.pageUp, '455'],
    [KEYS.home, '1'],
    [`${KEYS.end}jjk`, '477'],
    ['g\x1bOB', '2'],
  ];
  for (const [keys, top] of steps) {
    screen.type(keys);
    await screen.expectTop(top);
  }
});

test('sideways by half a screen, on a line of 20 MB', async () => {
  const screen = startScreen(makeFolder(), [
    '-c',
    String.raw`printf '%040dMIDDLE' 0; head -c 20000000 /dev/zero | tr '\0' x; echo END`,
  ]);
  await screen.expectText(/^0{40}MIDDLE/);
  screen.type(KEYS.right);
  await screen.expectText(/^MIDDLEx{74}\n/);
  screen.type('/END\r');
  await screen.expectText(/^x+END\n/);
});

test('the old output stays until the run ends, and "running" shows meanwhile', async () => {
  const folder = makeFolder({ f: 'old', '../go': '' });
  const screen = startScreen(folder, ['-t.', '-c', `cat f; ${GATE}`]);
  await screen.expectTop('old');
  folder.sh('rm ../go; echo new > f');
  await screen.expectStatus('running');
  expect(screen.top()).toBe('old');
  folder.write('../go', '');
  await screen.expectTop('new');
  await screen.expectStatus(/^ success/);
});

test("under -i the old output stays until the reader's place is found in the new", async () => {
  const folder = makeFolder({ f: 'old', '../go': '', '../more': '' });
  const command = `${GATE} seq -f "$(cat f) %g" 5; until [ -e ../more ]; do sleep 0.02; done; seq -f "$(cat f) %g" 6 99`;
  const screen = startScreen(folder, ['-it.', '-c', command]);
  await screen.expectStatus('success');
  screen.type('jjjjjjjjj');
  await screen.expectTop('old 10');
  folder.sh('rm ../go ../more; echo new > f');
  await screen.expectStatus('running');
  expect(screen.top()).toBe('old 10');
  folder.write('../go', '');
  await screen.expectStatus('older output');
  expect(screen.top()).toBe('old 10');
  folder.write('../more', '');
  await screen.expectTop('new 10');
});

test('following the tail, an unfinished line, and F', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['-ifc', `seq 50; printf working; ${GATE} seq 50`]);
  await screen.expectRow('working');
  await screen.expectStatus('tail');
  screen.type('F');
  await expect.poll(screen.status).not.toContain('tail');
  folder.write('../go', '');
  await screen.expectStatus('29-51/100');
  screen.type('F');
  await screen.expectStatus('78-100/100');
});

test('with nothing watched, space re-runs and the status bar says so', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['-c', COUNT]);
  await screen.expectStatus(/success.*space re-runs/);
  screen.type(' ');
  await awaitRuns(folder, 2);
});

test('--no-status gives the row to the output, with the count in its corner', async () => {
  const screen = startScreen(makeFolder(), ['--no-status', '-gc', 'seq 99']);
  await screen.expectStatus(/^24 +Update count: 1$/);
});

test('any size repaints cleanly, and the scrollback is never erased', async () => {
  const screen = startScreen(makeFolder(), ['-c', 'seq 99']);
  await screen.expectTop('1');
  for (const [columns, rows] of [
    [2, 1],
    [2, 2],
    [30, 5],
    [120, 40],
  ])
    screen.resize(columns, rows);
  await screen.expectStatus('1-39/99');
  expect(screen.rows().slice(0, 39)).toEqual(Array.from({ length: 39 }, (_, row) => `${row + 1}`));
  expect(screen.written).not.toMatch(/\x1b\[[23]J/);
});

test('nothing is drawn while idle, and NO_COLOR leaves the bar without colour', async () => {
  const screen = startScreen(makeFolder(), ['-t.', '-c', 'echo shown'], {
    env: { NO_COLOR: '1', CI: 'true', DEV: 'true' },
  });
  await screen.expectStatus('success');
  // The first frame comes before Ink's, and only Ink answers a key.
  screen.type('p');
  await screen.expectStatus(/paused.*help$/);
  const { written } = screen;
  await sleep(1200);
  expect(screen.written).toBe(written);
  expect(screen.style(23, 1)).toBe('Bold Inverse');
});

test('the first lines of a run in progress never show without the status bar', async () => {
  // They are long enough to be written as one update, with a code at its end.
  const screen = startScreen(makeFolder(), ['-ic', 'seq -f %070g 20; sleep 60']);
  await screen.expectStatus(/running.*1-20\/20/);
  const [untilFirstLines] = screen.written.split('\x1b[?2026l');
  expect(untilFirstLines).toContain('0'.repeat(60));
  expect(untilFirstLines).toContain('? help');
});

test('neither output nor a file name can drive the terminal', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, [
    '-t.',
    '-c',
    String.raw`printf '\033]2;title\007\033]52;c;eA==\007\033[?1049l\033[6nshown'`,
  ]);
  await screen.expectTop('shown');
  folder.write('\x1b]2;name\x07', '');
  await screen.expectStatus('?]2;name?');
  expect(screen.written).not.toMatch(/\x1b(]2;(title|name)|]52|\[6n|\[\?1049l)/);
});

test('keys answer during a flood, and the status bar says what was dropped', async () => {
  const screen = startScreen(makeFolder(), ['-if', '--max-output', '1', '-c', 'yes']);
  await screen.expectStatus(/\d+ lines dropped/);
  screen.type('q');
  expect(await screen.exited).toBe(0);
});

test('long lines wrap, and where they are cut the bar says what to press', async () => {
  const { screen } = startWithEditor({}, ["printf '%090d' 0"]);
  await screen.expectTop('0'.repeat(80), '0'.repeat(10));
  screen.type('w');
  await screen.expectStatus('w wraps');
});

test('a silent run says so, and the title carries the verdict until trackit leaves', async () => {
  const { screen } = startWithEditor({}, ['false']);
  const titles = [];
  screen.terminal.onTitleChange((title) => titles.push(title));
  screen.terminal.write('\x1b]2;before\x07');
  await screen.expectTop('(no output)');
  await expect.poll(() => titles.at(-1)).toBe('failed: false - trackit');
  screen.type('q');
  await expect.poll(() => titles.at(-1)).toBe('before');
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

test('changes wait while paused', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['-t.', '-c', COUNT]);
  await screen.expectStatus('success');
  screen.type('p');
  await screen.expectStatus('paused');
  folder.write('f', '');
  await screen.expectStatus('pending');
  await expectRunsUnasked(folder, 1);
  screen.type('p');
  await expectRuns(folder, 2);
});

test('the keys fit on a standard screen, and Ctrl-L mends a spoiled one', async () => {
  const { screen } = await showFile('output', [], { columns: 80 });
  screen.type('?');
  await screen.expectText(/^trackit keys[^]*quit.*Search[^]*Follow the tail[^]*go back/);
  expect(screen.text()).not.toContain('Split');
  screen.type(KEYS.escape);
  await screen.expectTop('output');
  screen.terminal.write('\x1b[Hspoiled');
  await screen.expectTop('spoiled');
  screen.type(KEYS.ctrl('l'));
  await screen.expectTop('output');
});

test('--notify speaks only when the result turns', async () => {
  const folder = makeFolder({ f: 'exit 0' });
  const screen = startScreen(folder, ['-gt.', '--notify', '-c', 'sh f']);
  for (const [index, code] of [1, 2, 0].entries()) {
    await screen.expectStatus(`count: ${index + 1}`);
    folder.write('f', `exit ${code}`);
  }
  await screen.expectStatus('count: 4');
  expect([...screen.written.matchAll(/\x07\x1b].*?sh f (\w+)\x07/g)].map((match) => match[1])).toEqual([
    'failed',
    'passed',
  ]);
});

test.each([
  [{ CI: 'true', FORCE_COLOR: '0' }, true],
  [{ NO_COLOR: '1', FORCE_COLOR: '3' }, false],
])('with %j, the bar has colour: %s, and is else inverse', async (env, hasColour) => {
  const screen = startScreen(makeFolder(), ['false'], { env });
  await screen.expectStatus('failed');
  const cell = screen.terminal.buffer.active.getLine(23).getCell(1);
  expect([screen.marked(23).includes('failed'), !cell.isFgDefault()]).toEqual([!hasColour, hasColour]);
});
