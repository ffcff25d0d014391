import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inside, makeFolder } from '../helpers/folder.js';
import { COUNT, expectRunsUnasked, runToEnd, startPlain } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';

test.each(['.', '../linked'])('git follows commits and the index with no flags, in %s', async (place) => {
  const folder = makeFolder();
  folder.sh('git init -q; git commit -q --allow-empty -m first; git worktree add -q ../linked');
  const screen = startScreen(inside(folder, place), ['git log --all --oneline; git status --short']);
  await screen.expectText('first');
  folder.sh('git commit -q --allow-empty -m second');
  await screen.expectText('second');
  folder.sh(`touch ${place}/f`);
  await screen.expectRow('?? f');
  folder.sh(`git -C ${place} add f`);
  await screen.expectRow('A  f');
});

test('plain git status does not trigger itself, and a commit is seen', async () => {
  const folder = makeFolder({ f: '' });
  folder.sh('git init -q; git add f');
  const screen = startScreen(folder, ['-t.', '-c', `${COUNT} git status`], { env: { LC_ALL: 'C' } });
  await expectRunsUnasked(folder, 1);
  folder.sh('git commit -q -m done');
  await screen.expectText('nothing to commit');
});

test.each(['git diff --name-only', 'git describe --always --dirty'])(
  '%s leaves the index alone, and shows the same',
  (view) => {
    const folder = makeFolder({ same: '1', edited: '1' });
    folder.sh('git init -q; git add .; git commit -qm first; touch -t 202001010000 same; echo 2 > edited');
    const { ino, mtimeMs } = statSync(folder.resolve('.git/index'));
    const { stdout } = runToEnd(folder, ['--once', ...view.split(' ')]);
    expect(statSync(folder.resolve('.git/index'))).toMatchObject({ ino, mtimeMs });
    expect(stdout).toBe(folder.sh(view));
  },
);

test('git add writes the real index', () => {
  const folder = makeFolder({ a: '', b: '' });
  folder.sh('git init -q; git add a');
  runToEnd(folder, ['--once', 'git', 'add', 'b']);
  expect(folder.sh('git ls-files')).toBe('a\nb\n');
});

test('a split index neither loops nor stops the runs', async () => {
  const folder = makeFolder({ a: '' });
  folder.sh('git init -q; git add a; git commit -qm a; git update-index --split-index');
  startPlain(folder, [`${COUNT} git status -s`]);
  await expectRunsUnasked(folder, 1);
  folder.write('b', '');
  await expectRunsUnasked(folder, 2);
});
