import { stripVTControlCharacters as strip } from 'node:util';
import { expect, test } from 'vitest';
import { Panes } from '../../source/components/Panes.js';
import { draw, statusWith } from '../helpers/components.js';
import { screenOf } from '../helpers/xterm.js';

const area = { x: 0, columns: 30, rows: 2 };
const rowsOf = (frame) =>
  strip(draw(Panes, { columns: 30, paneLefts: frame.panes.map((pane) => pane.area.x), ...frame })).split('\n');
const paneOf = (index, name, rows) => ({ area, rows, title: { index, name, state: 'up', isInFront: index === 0 } });

test('each of several panes has a title', () => {
  expect(rowsOf({ panes: [paneOf(0, 'web', ['a', '']), paneOf(1, 'a\x07pi', ['b', 'c'])] })).toEqual([
    '──[1:web up]──────────────────',
    'a',
    '',
    '── 2:a?pi up ─────────────────',
    'b',
    'c',
  ]);
});

test('without a status bar, what cannot be missed covers the end of the last row', () => {
  const corner = { status: statusWith({ job: { paused: true } }) };
  expect(rowsOf({ panes: [{ area, rows: ['a', 'b'.repeat(30)] }], corner })).toEqual([
    'a',
    `${'b'.repeat(22)} paused `,
  ]);
});

const BLOCK = { number: 1, place: 'a.c:1', severity: 'error', isSelected: true, rows: [], cutLines: 0 };

test.each([
  [
    'blocks, of which the last is cut off',
    [
      { ...BLOCK, rows: ['a.c:1: error: no name'], cutLines: 12 },
      { ...BLOCK, number: 2, isSelected: false, rows: ['first', 'second'] },
    ],
    ['> 1 error  a.c:1', 'a.c:1: error: no name', '… 12 more lines', '', '  2 error  a.c:1', 'first'],
  ],
  [
    'folded',
    [
      { ...BLOCK, message: 'no \x1b[2J' },
      { ...BLOCK, number: 2, isSelected: false, job: 'cc', severity: 'warning', message: 'a text that is too long' },
    ],
    ['> 1 error  a.c:1  no ?[2J', '  2 warning  cc  a.c:1  a tex…', '', '', '', ''],
  ],
])('the list of problems: %s', (_, problems, rows) => {
  expect(rowsOf({ panes: [{ area: { ...area, rows: 6 }, problems }] }).map((row) => row.trimEnd())).toEqual(rows);
});

test('panes side by side have a line between them, also beside wide characters', async () => {
  const paneAt = (index, x, rows) => ({ ...paneOf(index, 'a', rows), area: { x, columns: 14, rows: 2 } });
  const panes = [paneAt(0, 0, ['日本', '']), paneAt(1, 15, ['b', 'c'])];
  const drawn = draw(Panes, { columns: 30, paneLefts: [0, 15], panes });
  // Only the compositor that ships jumps to a column.
  expect(drawn).toContain('\x1b[16G');
  expect((await screenOf(drawn, 30)).rows).toEqual([
    '──[1:a up]────│── 2:a up ────',
    '日本          │b',
    '              │c',
  ]);
});
