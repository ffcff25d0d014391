import { expect, test } from 'vitest';
import { chooseCommit, showsHashes } from '../../../source/screen/git/commit-of-row.js';
import { makeFolder } from '../../helpers/folder.js';

const candidate = (word, mentions = '') => ({
  word,
  hash: word.padEnd(40, '0'),
  shortHash: word.padEnd(7, '0'),
  mentions,
});

test.each([
  ['alone', [candidate('aaaaaaa')], 'aaaaaaa'],
  ['after a year that begins another hash', [candidate('2024'), candidate('aaaaaaa')], 'aaaaaaa'],
  ['after a subject that names another', [candidate('bbbbbbb'), candidate('aaaaaaa', 'Revert bbbbbbb')], 'aaaaaaa'],
  ['after its parent', [candidate('bbbbbbb'), candidate('aaaaaaa', `${'b'.repeat(40)} Mend`)], 'aaaaaaa'],
  ['shortened to four', [candidate('aaaa')], 'aaaa'],
  ['missing', [], undefined],
])("a row's own hash %s", (_, candidates, word) => {
  expect(chooseCommit(candidates)?.word).toBe(word);
});

test.each([
  ['log --graph', true],
  ['log --oneline', true],
  ['log --format=%ad %h %s', true],
  ['log --pretty=format:%C(red)%H', true],
  ['log --format=%s --oneline', true],
  ['log --format=%ad %s', false],
  ['log --format=%ad %s --date=format:%H:%M', false],
  ['log --format=100%%h', false],
  ['log --graph --pretty=bare', false],
])('git %s shows hashes: %s', (spelling, expected) => {
  const folder = makeFolder({});
  folder.sh('git init -q && git config pretty.bare %s');
  expect(showsHashes({ call: { folder: folder.path }, spelling })).toBe(expected);
});
