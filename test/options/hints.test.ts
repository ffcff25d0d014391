import { expect, test } from 'vitest';
import { hintAtMeaning } from '../../source/options/hints.js';
import { adviseOnFlag } from '../../source/options/other-tools.js';
import { makeFolder } from '../helpers/folder.js';

const NPM = { 'package.json': JSON.stringify({ scripts: { test: 'a', dev: 'b', lint: 'c' } }) };

test.each([
  ['help', {}, 'trackit --help'],
  ['init', {}, 'trackit.toml'],
  ['test', {}, 'as in "trackit npm test"'],
  ['test', { 'Cargo.toml': '' }, 'mean "trackit cargo test"'],
  ['dev', NPM, 'mean "trackit npm run dev"'],
  ['lint', NPM, 'mean "trackit npm run lint"'],
  ['dev', { ...NPM, 'trackit.toml': '[jobs.dev]\ncommand = "a"' }, 'mean "trackit --job dev"'],
  ['dev', { ...NPM, 'node_modules/.bin/dev': '' }, undefined],
  ['test -f a', NPM, undefined],
  ['ls', NPM, undefined],
  ['constructor', NPM, undefined],
])('trackit %s beside %j', async (text, files, hint) => {
  expect(await hintAtMeaning(text.split(' '), makeFolder(files).path)).toEqual(hint && expect.stringContaining(hint));
});

test.each([
  ['no-color', /NO_COLOR=1/],
  ['no-ptty', /--no-pty\?/],
  ['no-clutter', /^$/],
])('the advice on --%s', (name, advice) => {
  expect(adviseOnFlag(name)).toMatch(advice);
});
