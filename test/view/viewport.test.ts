import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rowsOf } from '../../source/view/rows.js';
import { moveViewport, TOP, visibleRows } from '../../source/view/viewport.js';
import { numbered, outputOf } from '../helpers/output.js';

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

test('wrapping reaches the end of a line of many blocks, and steps back through it', () => {
  const output = outputOf('x'.repeat(200_000));
  const bottom = apply(output, { ...START, wrap: true }, { type: 'bottom' });
  expect(bottom.top.column).toBeGreaterThan(199_950);
  expect(apply(output, bottom, { type: 'scroll', by: -20_010 }).top).toEqual(TOP);
});
