import fc from 'fast-check';
import { expect, test } from 'vitest';
import { itemsInView, LIST_START, selectIn } from '../../../source/screen/board/scrolled-list.js';

test.each([
  [{ selected: 0, top: 0 }, 2, { selected: 2, top: 0 }],
  [{ selected: 2, top: 0 }, 3, { selected: 3, top: 1 }],
  [{ selected: 5, top: 4 }, 1, { selected: 1, top: 1 }],
  [{ selected: 0, top: 0 }, Infinity, { selected: 9, top: 7 }],
  [{ selected: 40, top: 38 }, 40, { selected: 9, top: 7 }],
  [{ selected: 5, top: 4 }, -Infinity, LIST_START],
])('from %j, selecting %s gives %j', (list, wanted, expected) => {
  expect(selectIn(list, wanted, { count: 10, room: 3 })).toEqual(expected);
});

test('the selected item is wholly in view, whatever the heights', () => {
  const heights = fc.array(fc.integer({ min: 1, max: 8 }), { minLength: 1, maxLength: 20 });
  fc.assert(
    fc.property(heights, fc.array(fc.integer({ min: -9, max: 9 })), (rows, moves) => {
      const shape = { count: rows.length, room: 8, heightOf: (index) => rows[index] };
      const list = moves.reduce((before, by) => selectIn(before, before.selected + by, shape), LIST_START);
      expect(itemsInView(list, shape)).toContain(list.selected);
      expect(rows.slice(list.top, list.selected + 1).reduce((sum, height) => sum + height)).toBeLessThanOrEqual(8);
    }),
  );
});

test('of a long list, only the items near the view are measured', () => {
  const measured = new Set();
  const heightOf = (index) => measured.add(index) && 4;
  selectIn(LIST_START, 5000, { count: 10_000, room: 20, heightOf });
  expect(measured.size).toBeLessThan(10);
});
