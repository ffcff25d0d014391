import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { COUNT, expectRuns, startPlain } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';

const inside = (folder, name) => ({ path: folder.resolve(name) });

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

test('in an ignored folder the whole work tree is watched, and in another the bar says that it is not', async () => {
  const folder = makeFolder({ '.gitignore': 'build', 'build/x': '', 'src/a': 'one' });
  folder.sh('git init -q');
  const [building, reading] = ['build', 'src'].map((name) => startScreen(inside(folder, name), ['cat', '../src/a']));
  await building.expectTop('one');
  // The hint shows before the first run, and a save made that early is no change.
  await reading.expectTop('one');
  await reading.expectStatus('-w .. widens it');
  folder.write('src/a', 'two');
  await building.expectTop('two');
  await reading.expectTop('two');
  expect(reading.status()).not.toContain('widens');
});

test.each([
  ['after a branch switch', '.', 'git switch -q topic'],
  ['in a nested repository', 'nested', 'git -C nested switch -q topic'],
])('a tracked file that a rule ignores is watched %s', async (_, top, command) => {
  const folder = makeFolder({ [`${top}/.gitignore`]: 'lib/' });
  folder.sh(`git init -q; cd ${top}; git init -q; git add .gitignore; git commit -qm a; git switch -qc topic
    mkdir lib; echo 1 > lib/u.js; git add -f lib; git commit -qm b; git switch -q -`);
  startPlain(folder, ['-s', '600', COUNT]);
  await expectRuns(folder, 1);
  folder.sh(command);
  await expectRuns(folder, 2);
  folder.write(`${top}/lib/u.js`, '2');
  await expectRuns(folder, 3);
});

test('GIT_DIR and core.ignoreCase are obeyed, and --include wins for a file that it names', async () => {
  const folder = makeFolder({ '.gitignore': '*.log\n.env', 'kept.log': '' });
  folder.sh(
    'export GIT_DIR=../state GIT_WORK_TREE=.; git init -q; git config core.ignoreCase true; git add -f kept.log',
  );
  startPlain(folder, ['--include', '.env', '--include', '*.*', COUNT], {
    env: { ...process.env, GIT_DIR: '../state' },
  });
  await expectRuns(folder, 1);
  folder.write('OTHER.LOG', '');
  await expectRuns(folder, 1);
  folder.write('kept.log', 'new');
  await expectRuns(folder, 2);
  folder.write('.env', '');
  await expectRuns(folder, 3);
});

test('it says so when git refuses to answer', async () => {
  const folder = makeFolder();
  folder.sh('git init -q');
  const run = startPlain(folder, ['true'], { env: { ...process.env, GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' } });
  await expect.poll(() => run.stderr).toContain('git refuses (safe.directory)');
});
