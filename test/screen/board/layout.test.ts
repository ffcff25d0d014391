import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layOut } from '../../../source/screen/board/layout.js';

const areasOf = (columns, rows, panes, sideBySide = true) =>
  layOut({ columns, rows }, { statusBar: true, jobs: panes, panes, sideBySide }).areas;

test.each([
  [80, 2, [0, 0]],
  [120, 2, [0, 61]],
  [200, 3, [0, 67, 134]],
  [200, 4, [0, 0, 101, 101]],
])('in %d columns, %d panes begin at %j', (columns, panes, lefts) => {
  expect(areasOf(columns, 24, panes).map(({ x }) => x)).toEqual(lefts);
});

test('panes, their titles and the lines between them cover each cell above the bars once', () => {
  const sizes = [fc.integer({ min: 1, max: 300 }), fc.integer({ min: 3, max: 60 }), fc.integer({ min: 2, max: 12 })];
  fc.assert(
    fc.property(...sizes, fc.boolean(), (columns, rows, panes, sideBySide) => {
      const areas = areasOf(columns, rows, panes, sideBySide);
      const cells = Array(columns * (rows - 2)).fill(0);
      for (const area of areas)
        for (let y = area.y - Number(areas.length > 1); y < area.y + area.rows; y++)
          for (let x = Math.max(0, area.x - 1); x < area.x + area.columns; x++) cells[y * columns + x]++;
      expect(new Set(cells)).toEqual(new Set([1]));
    }),
  );
});
