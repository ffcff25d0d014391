import { expect, test } from 'vitest';
import { withArguments } from '../../../source/run/process/added-arguments.js';
import { splitWords } from '../../../source/support/shell-text.js';

test.each([
  ['pytest', '-k "cart and not slow"', "pytest -k 'cart and not slow'"],
  ['make && ./app;\n', '$(id); `id`', "make && ./app '$(id);' '`id`'"],
  ['pytest # all of them', '-x', 'pytest -x'],
  ["grep ' #' a", 'b', "grep ' #' a b"],
  ['CI=1 npm test', '-t cart', 'CI=1 npm test -- -t cart'],
  ['npm test -- --run', 'cart', 'npm test -- --run cart'],
  ['npm ci && jest', 'cart', 'npm ci && jest cart'],
])('%j with %j is %j', (label, typed, text) => {
  expect(withArguments({ program: 'sh', args: ['-c', label], label }, splitWords(typed)).args).toEqual(['-c', text]);
});

test.each([
  ['cargo', ['test', 'a b']],
  ['npm', ['test', '--', 'a b']],
])('%s test gets the words as they are', (program, args) => {
  expect(withArguments({ program, args: ['test'], label: '' }, ['a b']).args).toEqual(args);
});
