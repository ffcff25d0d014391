// A git graph, a monitor and a followed build, as their users have them.

import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { numbered } from '../helpers/output.js';
import { KEYS, startScreen } from '../helpers/screen.js';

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

test('y copies what the filter shows', async () => {
  const screen = startScreen(makeFolder({ log: 'first\nhttp://a\nlast\nhttp://b\n' }), ['cat', 'log']);
  await screen.expectTop('first');
  screen.type('&http\ry');
  await screen.expectStatus('copy 2 lines');
  expect(screen.written).toContain(`]52;c;${btoa('http://a\nhttp://b\n')}\x07`);
});

test('a failure that names no file leaves its last lines on quitting', async () => {
  const screen = startScreen(makeFolder({ log: `${numbered(50)}the token has expired\n\n` }), ['cat log; exit 1']);
  await screen.expectStatus(/^ failed.*exit 1/);
  screen.type('q');
  await screen.exited;
  await screen.expectText(/failed: exit 1.*\n {2}line 46\n[^]* {2}the token has expired/);
});

test('L shows paths from the working folder, and marks a message that is cut', async () => {
  const folder = makeFolder({ '../core/a.c': '' });
  const screen = startScreen(folder, [`echo ${folder.parent}/core/a.c:1:1: error: ${'word '.repeat(30)}`]);
  await screen.expectStatus('1 error');
  screen.type('L');
  await expect.poll(screen.top).toMatch(/^> \.\.\/core\/a\.c:1:1 {2}error: word.*…$/);
});

test('a build that is busy gets no advice about servers', async () => {
  const folder = makeFolder({ 'a.c': '' });
  const screen = startScreen(folder, ['for n in $(seq 14); do echo compiling $n; sleep 0.5; done; sleep 999'], {
    columns: 140,
  });
  await screen.expectTop('compiling 1');
  folder.write('a.c', 'saved');
  await screen.expectRow('compiling 14');
  expect(screen.status()).toMatch(/^ running +changes pending(?!.*--server)/);
});
