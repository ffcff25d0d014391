import fc from 'fast-check';
import { expect, test } from 'vitest';
import { paintRow } from '../../../source/output/display/paint.js';
import { rowsOf } from '../../../source/screen/reading/rows.js';
import { moveViewport, TOP, visibleRows } from '../../../source/screen/reading/viewport.js';
import { numbered, outputOf } from '../../helpers/output.js';

const START = { top: TOP, left: 0, wrap: false, follow: 'off' };

function geometry(output, { wrap }) {
  const reaches = (line, column) => output.line(line).reaches(column);
  return { rows: rowsOf(output, undefined, wrap ? 10 : undefined), width: 10, height: 4, reaches };
}

const apply = (output, start, ...moves) =>
  moves.reduce((view, move) => moveViewport(view, move, geometry(output, view)), start);
const shown = (output, view) =>
  visibleRows(view, geometry(output, view)).map(({ line, column }) => `${line}:${column}`);

test('after any moves the view is a full stretch of the rows, also of another output', () => {
  const lengths = fc.array(fc.nat(35), { maxLength: 15 });
  const move = fc.record({
    type: fc.constantFrom('scroll', 'scroll', 'shift', 'top', 'bottom', 'follow', 'wrap'),
    by: fc.integer({ min: -9, max: 9 }),
  });
  const make = (list) => outputOf(list.map((length) => `${'x'.repeat(length)}\n`));
  fc.assert(
    fc.property(lengths, fc.array(move), lengths, (first, moves, second) => {
      const view = apply(make(first), START, ...moves);
      const all = second.flatMap((length, line) =>
        Array.from({ length: view.wrap ? Math.max(1, Math.ceil(length / 10)) : 1 }, (_, row) => `${line}:${row * 10}`),
      );
      const rows = shown(make(second), view);
      expect(rows).toEqual(all.slice(all.indexOf(rows[0])).slice(0, 4));
      expect(rows).toHaveLength(Math.min(4, all.length));
    }),
  );
});

test('following yields to scrolling up, and resumes at the bottom', () => {
  const output = outputOf(numbered(20));
  const yielded = apply(output, { ...START, follow: 'on' }, { type: 'scroll', by: -1 });
  expect(shown(outputOf(numbered(30)), yielded)[0]).toBe('15:0');
  expect(shown(outputOf(numbered(30)), apply(output, yielded, { type: 'scroll', by: 1 }))[0]).toBe('26:0');
});

test('a wide character that does not fit starts the next row', () => {
  expect(shown(outputOf('123456789日本'), { ...START, wrap: true })).toEqual(['0:0', '0:9']);
});

test('wrapping shows all of a line of many blocks, forwards and backwards', () => {
  const text = 'abc日'.repeat(40_000);
  const output = outputOf(`before\n${text}\nafter`);
  const rows = rowsOf(output, undefined, 500);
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
  const pane = { ...geometry(outputOf(numbered(100)), START), height: 20 };
  expect(moveViewport(START, { type: 'frame', messageLine, placeLine }, pane).top.line).toBe(topLine);
});
