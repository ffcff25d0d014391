import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GitIgnore } from '../../../source/watch/filter/git-ignore.js';
import { makeFolder } from '../../helpers/folder.js';

const FILES = [
  'x.log',
  'X.LOG',
  'keep.log',
  'out/f',
  '#h',
  '!n',
  'sp ace',
  'Icon\r',
  'a/Icon/f',
  'a/x.log',
  'a/keep.log',
  'a/out/f',
  'a/b/out',
  'a/b/x.log',
  'a/b/c/f',
  '[d]/x.log',
  '[d]/out/f',
];
const RULE_FILES = ['.gitignore', 'a/.gitignore', 'a/b/.gitignore', '[d]/.gitignore', '.git/info/exclude', '../global'];
// prettier-ignore
const PATTERNS = [
  '*', '*/', '*.log', 'keep.log', '/x.log', 'out', 'out/', '/out', 'out/*', 'out/**', 'a', 'a/b', 'b/', 'b/*', '**/out', 'a/**/f',
  '**/b/**', '?.log', '[a-k]*', '[!x].log', '\\#h', '#h', '\\!n', 'sp ace', 'f  ', 'out/ ', '\\[d\\]', '', 'c/f', '/**', '**',
  'out\r', 'out\r\r', 'Icon\r\r', 'Icon[\r]', 'out \r', 'out\r ', 'out/\r\r', 'out\t', '\r\r',
];

function repository(files) {
  const folder = makeFolder(files);
  folder.sh('git init -q; git config core.excludesFile "$PWD/../global"');
  return folder;
}

async function ignoredBy(folder, root, paths) {
  const ignore = await loadRules(folder.resolve(root));
  return paths.filter((path) => ignore.ignores(folder.resolve(path), statSync(folder.resolve(path)).isDirectory()));
}

test('random rules in all of their files give what git check-ignore gives', async () => {
  const folder = repository(Object.fromEntries(FILES.map((name) => [name, ''])));
  const paths = readdirSync(folder.path, { recursive: true })
    .filter((path) => !path.startsWith('.git'))
    .sort();
  const rule = fc.tuple(fc.constantFrom('', '', '!'), fc.constantFrom(...PATTERNS)).map((parts) => parts.join(''));
  const rules = fc.tuple(...RULE_FILES.map(() => fc.array(rule, { maxLength: 3 })));
  await fc.assert(
    fc.asyncProperty(rules, async (lists) => {
      for (const [index, file] of RULE_FILES.entries()) folder.write(file, lists[index].join('\n'));
      const git = spawnSync('git', ['check-ignore', '-z', '--stdin'], {
        cwd: folder.path,
        input: paths.join('\0'),
        encoding: 'utf8',
      });
      expect(await ignoredBy(folder, '.', paths)).toEqual(git.stdout.split('\0').slice(0, -1));
    }),
  );
});

test('a tracked file is not ignored', async () => {
  const folder = repository({ '.gitignore': 'out', 'out/kept': '', 'out/other': '' });
  folder.sh('git add -f out/kept');
  expect(await ignoredBy(folder, '.', ['out', 'out/kept', 'out/other'])).toEqual(['out/other']);
});

test('a root that git ignores is watched all the same', async () => {
  expect(await ignoredBy(repository({ '.gitignore': 'out', 'out/f': '' }), 'out', ['out/f'])).toEqual([]);
});

test('a repository inside another has only its own rules', async () => {
  const folder = repository({ '.gitignore': '*.log', 'in/.gitignore': '*.tmp', 'in/a.log': '', 'in/a.tmp': '' });
  folder.sh('git init -q in');
  expect(await ignoredBy(folder, '.', ['in/a.log', 'in/a.tmp'])).toEqual(['in/a.tmp']);
});

test("a worktree has its repository's info/exclude", async () => {
  const folder = repository({});
  folder.sh(
    'git commit -q --allow-empty -m one; git worktree add -q ../tree; mkdir -p .git/info; echo mine > .git/info/exclude; touch ../tree/mine',
  );
  expect(await ignoredBy(folder, '../tree', ['../tree/mine'])).toHaveLength(1);
});

test('a file with a BOM, CRLF and a broken pattern still works, also outside a repository', async () => {
  const folder = makeFolder({ '.gitignore': '\ufeffa\r\n[z-a]\r\nb\r\n', a: '', b: '', c: '' });
  expect(await ignoredBy(folder, '.', ['a', 'b', 'c'])).toEqual(['a', 'b']);
});

async function loadRules(root) {
  const ignore = new GitIgnore(root);
  await ignore.reload();
  return ignore;
}
