import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitWords, withArguments } from '../../../source/run/process/added-arguments.js';
import { makeFolder } from '../../helpers/folder.js';

const SCRIPTS = { test: 'jest', unit: 'npm run test', logged: 'jest | tee log', away: 'jest &' };
const project = () => makeFolder({ 'package.json': JSON.stringify({ scripts: SCRIPTS }) }).path;
const textWith = (label, words, cwd = project()) =>
  withArguments({ program: 'sh', args: ['-c', label], label, cwd }, words)?.args[1];

test.each([
  ['pytest', '-k "cart and not slow"', "pytest -k 'cart and not slow'"],
  ['pytest', String.raw`it\ works \"`, `pytest 'it works' '"'`],
  ['make && ./app;\n', '$(id); `id`', "make && ./app '$(id);' '`id`';\n"],
  ['pytest # all of them', '-x', 'pytest -x # all of them'],
  ['pytest 2>&1 > log', '-x', 'pytest -x 2>&1 > log'],
  ["grep ' #' a", 'b', "grep ' #' a b"],
  ['CI=1 npm test', '-t cart', 'CI=1 npm test -- -t cart'],
  ['env -u A CI=1 timeout 60 npm test', '-t', 'env -u A CI=1 timeout 60 npm test -- -t'],
  ['time npm test', '-t', 'time npm test -- -t'],
  ['node --run test', '-t', 'node --run test -- -t'],
  ['npm exec vitest', '-t', 'npm exec vitest -- -t'],
  ['npm run unit', '-t', 'npm run unit -- -- -t'],
  ['pnpm test', '-t', 'pnpm test -t'],
  ['npm test -- --run', 'cart', 'npm test -- --run cart'],
  ['npm ci && jest', 'cart', 'npm ci && jest cart'],
  [`sh -c 'jest "$@"' sh`, 'cart', `sh -c 'jest "$@"' sh cart`],
])('%j with %j is %j', (label, typed, text) => {
  expect(textWith(label, splitWords(typed))).toBe(text);
});

test.each([
  ...['true &', 'jest | tail', 'jest || echo failed', 'jest; echo done', 'for n in 1 2; do jest; done', '(jest)'],
  ...['A=1', 'exec 2>&1', 'env', 'timeout 5', 'find . | xargs', 'xargs', 'eval jest', 'ssh host jest', 'jest "'],
  ...['sh -c jest', `bash -c 'jest "$@"'`, 'npm run logged', 'npm run away'],
])('%j takes no arguments', (label) => {
  expect(textWith(label, ['touch', 'made'])).toBeUndefined();
});

test('an open quote gives no words', () => {
  expect(splitWords('-k "cart')).toBeUndefined();
});

test.each([
  [
    ['cargo', 'test'],
    ['test', 'a b'],
  ],
  [
    ['npm', 'test'],
    ['test', '--', 'a b'],
  ],
  [
    ['env', 'CI=1', 'npm', 'test'],
    ['CI=1', 'npm', 'test', '--', 'a b'],
  ],
  [['sh', '-c', 'jest'], undefined],
])('%j gets the words as they are', ([program, ...args], expected) => {
  expect(withArguments({ program, args, label: '', cwd: project() }, ['a b'])?.args).toEqual(expected);
});

test('any words reach the program as they are', () => {
  const word = fc.string({ unit: fc.constantFrom(...'a \'"\\$`;&|<>()#*~\n') });
  const label = fc.constantFrom(...['', ';', ' # note', ' 2>&1', '\n'].map((end) => `A=1 printf '[%s]'${end}`));
  const arrive = (text, words) =>
    execFileSync('sh', ['-c', textWith(text, words, '/')], { encoding: 'utf8' }) === `[${words.join('][')}]`;
  fc.assert(fc.property(label, fc.array(word, { minLength: 1, maxLength: 3 }), arrive), { numRuns: 60 });
});
