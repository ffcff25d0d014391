import { expect, test } from 'vitest';
import { findGitUse } from '../../source/options/git-command.js';
import { makeFolder } from '../helpers/folder.js';

const ALIASES = `[alias]
  lg = log --graph
  all = lg --all
  st = -c color.ui=always status
  sh = !git log --oneline
  both = "!git log; git status"
  fn = "!f() { git log $1; }; f"
  tree = "!f() { git log --graph $1; }; f"
  top = !git log --oneline | head
  loop = loop
`;

function kindOf(command) {
  const folder = makeFolder({ 'sub/a': '' });
  folder.sh('git init -q');
  folder.write('.git/config', folder.read('.git/config') + ALIASES);
  const use = findGitUse(command, folder.path);
  return use ? use.reach + (use.hasLinePerCommit ? ' in rows' : '') : 'no git';
}

test.each([
  [['git', 'log', '--graph', '--all', '--oneline'], 'history in rows'],
  [['git', '--no-pager', '-C', 'sub', 'log', '--format=%h %s'], 'history in rows'],
  [['git', 'log', '-p'], 'history and attributes'],
  ['git log --graph --stat', 'history and attributes in rows'],
  [['git', 'all'], 'history in rows'],
  [['git', 'sh'], 'history in rows'],
  [['env', '-u', 'A', 'TZ=UTC', 'timeout', '-s', 'KILL', '5s', 'git', 'log'], 'history'],
  [['nice', 'bash', '-ec', 'cd sub && git branch -v | head -n 5'], 'history'],
  ['date; git log | grep fix | delta --dark', 'history'],
  ['git status', 'work tree'],
  ['git st', 'work tree'],
  ['git both', 'work tree'],
  ['git fn', 'work tree'],
  ['git tree', 'work tree in rows'],
  ['git top', 'work tree in rows'],
  ['git loop', 'work tree'],
  ['git show :a', 'work tree'],
  ['git log --oneline; git diff', 'work tree in rows'],
  ['git log; cat TODO', 'work tree and files'],
  ['git log; grep -rn TODO', 'work tree and files'],
  ['git log | grep -r TODO', 'work tree and files'],
  ['git log | grep -f words', 'work tree and files'],
  ['git log "$(cat branch)"', 'work tree and files'],
  ['make && git log --oneline', 'anything'],
  ['timeout 5 make', 'no git'],
])('%j shows %s', (command, kind) => {
  expect(kindOf(command)).toBe(kind);
});
