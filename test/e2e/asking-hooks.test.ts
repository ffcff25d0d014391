import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { CLI, configOf } from '../helpers/program.js';

const HOOK = `#!/bin/sh\nexec '${CLI}' --wait\n`;

test.each(['.', '../linked'])('a hook in %s does not hand its repository to the tests', (where) => {
  const tests = 'mkdir ../scratch; cd ../scratch; git init -q; touch fixture; git add fixture; git commit -qnm fixture';
  const folder = makeFolder({ 'trackit.toml': configOf({ tests }) });
  folder.sh('git init -q; git add .; git commit -qm first; git worktree add -q ../linked');
  folder.write('.git/hooks/pre-commit', HOOK, 0o755);
  folder.sh(`cd ${where}; echo >> trackit.toml; git commit -qam mine`);
  expect(folder.sh(`cd ${where}; git log --format=%s; git ls-files; git config core.bare`)).toBe(
    'mine\nfirst\ntrackit.toml\nfalse\n',
  );
  expect(folder.sh('git -C ../scratch log --format=%s')).toBe('fixture\n');
});

test('a hook of a bare repository of dotfiles keeps that repository', () => {
  const folder = makeFolder({ 'trackit.toml': configOf({ list: 'git ls-files > ../listed' }) });
  folder.sh('git init -q --bare ../dots');
  folder.write('../dots/hooks/pre-commit', HOOK, 0o755);
  folder.sh('export GIT_DIR=$PWD/../dots GIT_WORK_TREE=$PWD; git add trackit.toml; git commit -qm first');
  expect(folder.read('../listed')).toBe('trackit.toml\n');
});
