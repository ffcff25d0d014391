import { expect, test } from 'vitest';
import { paintRow } from '../../../source/output/display/paint.js';
import { rowsOf, TOP } from '../../../source/screen/reading/rows.js';
import { rowsFrom, topToFrame } from '../../../source/screen/reading/viewport.js';
import { numbered, outputOf } from '../../helpers/output.js';

const shown = (output, choice, top = TOP) =>
  rowsFrom(top, { rows: rowsOf(output, choice), height: 4 }).map(
    ({ line, column, gone }) => `${line}:${gone === undefined ? column : `gone ${gone}`}`,
  );

test('a wide character that does not fit starts the next row', () => {
  expect(shown(outputOf('123456789日本'), { wrapWidth: 10 })).toEqual(['0:0', '0:9']);
});

test('a header does not scroll', () => {
  expect(shown(outputOf(numbered(4)), { firstLine: 2 })).toEqual(['2:0', '3:0']);
  expect(shown(outputOf(numbered(4)), { firstLine: 2 }, 'end')).toEqual(['2:0', '3:0']);
});

test.each([
  [{ 0: [0] }, ['0:gone 0', '0:0', '1:0']],
  [{ 1: [1, 2] }, ['0:0', '1:gone 0', '1:gone 1', '1:0']],
  [{ 2: [2] }, ['0:0', '1:0', '2:gone 0']],
])('lines that have gone from above %j keep their place', (gone, rows) => {
  const choice = { goneAbove: (line) => gone[line] ?? [] };
  expect([TOP, 'end'].map((top) => shown(outputOf(numbered(2)), choice, top))).toEqual([rows, rows]);
});

test('wrapping shows all of a line of many blocks, forwards and backwards', () => {
  const text = 'abc日'.repeat(40_000);
  const output = outputOf(`before\n${text}\nafter`);
  const rows = rowsOf(output, { wrapWidth: 500 });
  const walk = (row, direction) => (row ? [row, ...walk(rows.step(row, direction), direction)] : []);
  const forwards = walk(rows.at(TOP), 1);
  const paint = (row) =>
    paintRow(output.wrappedLine(row.line), { left: row.column, right: rows.endOf(row), width: 500 });
  expect(forwards.map(paint).join('')).toBe(`before${text}after`);
  expect(walk(rows.last(), -1).reverse()).toEqual(forwards);
});

test.each([
  ['on one line, as from gcc', 50, 50, 47],
  ['right under its message, as from rustc', 50, 51, 47],
  ['far under its message, as from a test runner', 50, 59, 45],
  ['above its message, as in a traceback', 51, 50, 41],
  ['more than a screen under its message', 50, 90, 49],
  ['more than a screen above its message', 50, 10, 36],
  ['near the top', 7, 7, 0],
])('the view of a place %s', (_, messageLine, placeLine, topLine) => {
  const pane = { rows: rowsOf(outputOf(numbered(100))), height: 20 };
  expect(topToFrame({ messageLine, placeLine }, pane).line).toBe(topLine);
});
