import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { numbered } from '../helpers/output.js';
import { GATE } from '../helpers/program.js';
import { showFile, startWithEditor } from '../helpers/scenes.js';
import { KEYS, startScreen } from '../helpers/screen.js';

const FAILURE = `${numbered(99)}a.c:1:1: warning: early\n${numbered(50)}a.c:2:1: error: the cause\n${numbered(99)}`;

test('a failed run ends on its first error, Enter opens that, and a pass returns to the top', async () => {
  const { folder, screen, expectOpened } = startWithEditor({ out: FAILURE });
  await screen.expectRow('a.c:2:1: error: the cause');
  await screen.expectStatus('1 error, 1 warning (e, L)');
  screen.type('\r');
  await expectOpened('+2 a.c');
  folder.write('status', '0');
  await screen.expectStatus('success');
  await screen.expectTop('line 0');
});

test('both the message and the place of a stack are in view', async () => {
  const { screen } = startWithEditor({
    out: `${numbered(99)}Error: no good\n${numbered(15)}    at f (a.c:3:1)\n${numbered(99)}`,
  });
  await screen.expectText(/Error: no good[^]*at f/);
});

test('without a place a failure ends on its end, but not with -c or an explicit flag', async () => {
  await startWithEditor({}, ['seq 99; exit 1']).screen.expectStatus('77-99/99');
  await startWithEditor({}, ['-c', 'seq 99; exit 1']).screen.expectStatus(/exit 1.*1-23\/99/);
  await startWithEditor({}, ['--no-follow-tail', 'seq 99; exit 1']).screen.expectStatus(/exit 1.*1-23\/99/);
});

test('output that trickles is followed, and going to its top is not undone', async () => {
  const { folder, screen } = startWithEditor({}, [
    `for n in $(seq 12); do seq 9; sleep 0.2; done; echo listening; ${GATE} echo more; sleep 999`,
  ]);
  await screen.expectRow('listening');
  screen.type('g');
  await screen.expectStatus('1-23/109');
  folder.write('../go', '');
  await screen.expectStatus('1-23/110');
});

test('a reader who has scrolled keeps their place until Escape', async () => {
  const { folder, screen } = startWithEditor({ out: FAILURE, status: '0' });
  await screen.expectStatus('success');
  screen.type('jjj');
  await screen.expectTop('line 3');
  folder.write('status', '1');
  await screen.expectStatus('exit 1');
  expect(screen.top()).toBe('line 3');
  screen.type(KEYS.escape);
  await screen.expectRow('a.c:2:1: error: the cause');
});

test.each([
  ['false', 'w-1-'],
  ['echo "ld: error: no main"; false', 'no main'],
])('after sixty warnings and %j, the view opens on %s', async (ending, wanted) => {
  const screen = startScreen(makeFolder({ 'a.c': '' }), [`seq 60 | sed "s/.*/a.c:&:1: warning: w-&-/"; ${ending}`]);
  await screen.expectStatus('60 warnings');
  await screen.expectText(wanted);
});

const commits = (name, count) => `for n in $(seq ${count}); do git commit -q --allow-empty -m ${name}$n; done`;

async function showGraph() {
  const folder = makeFolder();
  folder.sh(`git init -q; git checkout -qb main; ${commits('c', 70)}; git branch old HEAD~60`);
  const screen = startScreen(folder, 'git log --graph --all --oneline --decorate --date-order'.split(' '), {
    columns: 140,
  });
  await screen.expectStatus(/success.*\/70/);
  return { folder, screen };
}

test('the commit being read stays in place when the graph gains a column', async () => {
  const { folder, screen } = await showGraph();
  screen.type('f');
  await expect.poll(screen.top).toMatch(/^\* \w+ c47$/);
  folder.sh(`git checkout -q old; export GIT_COMMITTER_DATE='2090-01-01 00:00'; ${commits('side', 10)}`);
  await screen.expectStatus('/81');
  await expect.poll(screen.top).toMatch(/^\| \* \w+ c47$/);
});

test("the end stays in view after G, and the bar names the branch in place of git's files", async () => {
  const { folder, screen } = await showGraph();
  screen.type('G');
  await screen.expectStatus('48-70/70');
  folder.sh('git branch topic');
  await screen.expectStatus('after git: topic');
  folder.sh(commits('new', 1));
  await screen.expectStatus(/success.*49-71\/71/);
});

test.each(['/', '&'])('Escape clears %s in place, and a second Escape gives the view back', async (key) => {
  const screen = startScreen(makeFolder({ log: numbered(300) }), ['cat', 'log']);
  await screen.expectTop('line 0');
  screen.type(`${key}line 177\r`);
  await screen.expectStatus(/1 (?:match|line)/);
  screen.type(KEYS.escape);
  await screen.expectStatus(/^(?!.*line 177)/);
  expect(screen.rows()).toEqual(expect.arrayContaining(['line 177', 'line 178']));
  screen.type(KEYS.escape);
  await screen.expectTop('line 0');
});

test('wrapping keeps the style and the place', async () => {
  const { screen } = await showFile(numbered(50, (number) => `\x1b[32m${number}`.padEnd(125, '.') + 'END'));
  screen.type('jjjw');
  await screen.expectTop('3'.padEnd(120, '.'), 'END');
  expect(screen.style(1, 0)).toBe('fg2');
});

test('the view holds on to the line being read, except at the top', async () => {
  const { screen, save } = await showFile(numbered(99));
  await save(`new 1\n${numbered(99)}`);
  await screen.expectTop('new 1');
  screen.type('jjjjj');
  await screen.expectTop('line 4');
  await save(`new 3\nnew 2\nnew 1\n${numbered(99)}`);
  await screen.expectStatus('8-30/102');
  expect(screen.top()).toBe('line 4');
});
