import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, isAlive } from '../helpers/program.js';
import { KEYS, startScreen } from '../helpers/screen.js';

const GRAPH = ['git', 'log', '--graph', '--all', '--oneline'];

/** Commit n has the subject `change n.`, and adds the line `body n.`. */
function repositoryOf(count) {
  const folder = makeFolder();
  const commit = (n) =>
    `commit refs/heads/main\ncommitter T <t@example.com> ${1e9 + n} +0000\ndata <<E\nchange ${n}.\nE\n` +
    `M 644 inline f\ndata <<E\nbody ${n}.\nE\n\n`;
  folder.sh('git init -q -b main');
  const input = Array.from({ length: count }, (_, index) => commit(index + 1)).join('');
  execFileSync('git', ['fast-import', '--quiet'], { cwd: folder.path, input });
  folder.sh('git checkout -qf main');
  return folder;
}

async function show(folder, args = GRAPH, options = {}) {
  folder.write('../bin/xclip', `#!/bin/sh\ncat > ${folder.parent}/copied`, 0o755);
  folder.sh('ln -sf xclip ../bin/pbcopy');
  const env = { PATH: `${folder.parent}/bin:${process.env.PATH}`, DISPLAY: ':99' };
  const screen = startScreen(folder, args, { env, ...options });
  await screen.expectStatus(/\d+-\d+\/\d+/);
  return screen;
}

test('Enter opens the selected commit, J and K go on, and q leaves the graph as it was', async () => {
  const folder = repositoryOf(40);
  const screen = await show(folder);
  screen.type('jj');
  await expect.poll(() => screen.marked(2)).toContain('change 38.');
  const graph = screen.rows().slice(0, -1);
  screen.type('\r');
  await screen.expectRow('+body 38.');
  screen.type('J');
  await screen.expectRow('+body 37.');
  screen.type('KY');
  await screen.expectRow('+body 38.');
  await expect.poll(() => folder.read('../copied')).toBe(folder.sh('git rev-parse HEAD~2').trim());
  screen.type('q');
  await screen.expectTop(...graph);
  screen.type('\rQ');
  expect(await screen.exited).toBe(0);
});

test('on a wide screen the commit is beside the graph, stays through new commits, and follows a click', async () => {
  const folder = repositoryOf(40);
  const screen = await show(folder, ['--mouse', ...GRAPH], { columns: 170 });
  screen.type('j\r');
  await screen.expectText(/change 30\. +│.*\+body 39\./s);
  folder.sh('git commit -q --allow-empty -m newest');
  await screen.expectText(/newest.*\+body 39\./s);
  expect(screen.marked(2)).toContain('change 39.');
  screen.type('\x1b[<0;5;6M');
  await screen.expectText('+body 36.');
});

test('a merge shows its change against its first parent, also behind an alias and -C', async () => {
  const folder = repositoryOf(2);
  folder.sh('git switch -qc side HEAD~; echo new > g; git add g; git commit -qm side; git switch -q main');
  folder.sh('git merge -q --no-edit side; git config alias.lg "log --graph --format=\'%ad <%an> %h %s\'"');
  const screen = await show({ ...folder, path: folder.parent }, ['git', '-C', 'work', 'lg']);
  screen.type('\r');
  await screen.expectRow('+new');
  expect(screen.text()).not.toContain('body');
});

test.each([
  ['%s %h', 'Revert'],
  ['%s', 'needs %h'],
])('with the format %s, a hash in the subject is not taken for the commit', async (format, text) => {
  const folder = repositoryOf(2);
  folder.sh('git commit -q --allow-empty -m "Revert $(git rev-parse --short HEAD~)"');
  const screen = await show(folder, ['git', 'log', `--format=${format}`]);
  screen.type('\r');
  await screen.expectText(format === '%s' ? text : `    ${text}`);
});

test('the bar names the branch, and a rebase that has stopped is no success', async () => {
  const folder = repositoryOf(2);
  const screen = await show(folder);
  await screen.expectStatus(/^ success {2}main /);
  folder.sh('git switch -qc side HEAD~; echo other > f; git commit -qam other; git rebase main || true');
  await screen.expectStatus(/^ rebasing {2}side /);
  folder.sh('git rebase --abort; git switch -q --detach');
  await screen.expectStatus(/^ success {2}HEAD detached /);
});

test('a long history is read as far as it is needed, and a new commit does not wait for its end', async () => {
  const folder = repositoryOf(30_000);
  const screen = await show(folder);
  await screen.expectStatus(/^ main .* 1-23\/1\d{4}\+/);
  folder.sh('git commit -q --allow-empty -m newest');
  await screen.expectText('newest');
  await screen.expectStatus(/^ main .* 1-23\/1\d{4}\+/);
  screen.type('/change 17\\.\x12\r');
  await screen.expectText('change 17.');
  screen.type(`${KEYS.escape}g `);
  await screen.expectStatus(/1-23\/1\d{4}\+/);
  screen.type('G');
  await screen.expectStatus(/^ success .*30001\/30001 /);
  expect(screen.marked(22)).toContain('change 1.');
});

test('a copy and --wait get the whole of a history that was partly read', async () => {
  const folder = repositoryOf(30_000);
  const screen = await show(folder);
  await screen.expectStatus(/\d\+/);
  screen.type('y');
  await expect.poll(() => folder.lines('../copied').length).toBe(30_000);
  screen.type(' ');
  await screen.expectStatus(/\d\+/);
  const { status, stdout, stderr } = await ask(folder, GRAPH);
  expect(stderr).not.toContain('nobody to ask');
  expect([status, stdout.includes('change 1.')]).toEqual([0, true]);
});

test('--open gives the words of a row to the shell as text, and Y copies the row', async () => {
  const folder = makeFolder({ rows: 'NAME   STATE\nweb    up\n$(touch${IFS}made);x down\n' });
  const screen = await show(folder, ['--header', '1', '--open', 'echo "[$1] is [$2]"; exit 3', 'cat rows']);
  screen.type('\r');
  await screen.expectTop('[web] is [up]');
  await screen.expectStatus('failed: exit 3');
  screen.type('JY');
  await screen.expectTop('[$(touch${IFS}made);x] is [down]');
  await expect.poll(() => folder.read('../copied')).toBe('$(touch${IFS}made);x down');
  screen.type(KEYS.escape);
  await screen.expectStatus('success');
  expect(folder.sh('ls')).toBe('rows\n');
});

test.each([
  ['its view', KEYS.escape],
  ['trackit', 'Q'],
])('what a row has opened answers no question, and ends with %s', async (_, key) => {
  const folder = makeFolder();
  const screen = await show(folder, ['--open', 'echo $$ > ../pid; echo following; exec sleep 99', 'echo web']);
  screen.type('\r');
  await screen.expectTop('following');
  expect((await ask(folder)).stdout.trim()).toBe('web');
  screen.type(key);
  await expect.poll(() => isAlive(folder.read('../pid').trim())).toBe(false);
});
