import { expect, test } from 'vitest';
import { Matches } from '../../../source/output/search/matches.js';
import { complete, numbered, outputOf } from '../../helpers/output.js';

function search(text, query, isRegExp = false, within = undefined) {
  const matches = new Matches(outputOf(text), { text: query, isRegExp }, within);
  complete(matches.scan());
  return matches;
}

test.each([
  ['across a colour change', 'a \x1b[31mnee\x1b[mdle', 'needle', false, 1],
  ['any case for a lower-case query', 'Word word', 'word', false, 2],
  ['exact case for a query with a capital', 'Word word', 'Word', false, 1],
  ['literally', 'a.c abc', 'a.c', false, 1],
  ['a tab as the spaces that it shows', 'abcdef\tg', 'f  g', false, 1],
  ['not what was overwritten', 'old\rnew', 'old', false, 0],
  ['by a regular expression', 'a1 b22\nc', '\\d+', true, 2],
  ['any case despite \\S', 'ABC', 'a\\S', true, 1],
  ['never across lines', 'a\nb', 'a\\sb', true, 0],
  ['an empty line once', 'a\n\nb\n', '^$', true, 1],
])('finds %s', (_, text, query, isRegExp, count) => {
  expect(search(text, query, isRegExp).summarise().matches).toBe(count);
});

test('steps through all blocks in both directions, and round the ends', () => {
  const matches = search(numbered(50_000), '0000');
  const walk = (direction) => {
    let at = 0;
    return Array.from({ length: 5 }, () => (at = complete(matches.seek(at, direction))).line);
  };
  expect(walk(1)).toEqual([10_000, 20_000, 30_000, 40_000, 10_000]);
  expect(walk(-1)).toEqual([40_000, 30_000, 20_000, 10_000, 40_000]);
  expect(matches.summarise(complete(matches.seek(25_000, 1)))).toMatchObject({
    before: 2,
    matches: 4,
    isComplete: true,
  });
  expect([matches.nearestLine(10_001, 1), matches.nearestLine(19_999, -1)]).toEqual([20_000, 10_000]);
});

test('a line of many blocks counts once', () => {
  expect(search(`${'ab'.repeat(100_000)}\nb\n`, 'b').summarise().lines).toBe(2);
});

test('lines that the filter hides are passed over', () => {
  expect(search('warn x\ninfo x\n', 'x', false, { text: 'warn', isRegExp: false }).summarise().matches).toBe(1);
});

test('a bad regular expression and a runaway one are reported', () => {
  expect(search('a', '(', true).error).toMatch(/bad regular expression: unterminated group/);
  expect(search(`${'a'.repeat(60)}!`, '(a+)+$', true).error).toMatch(/too slow/);
});
