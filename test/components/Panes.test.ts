import { stripVTControlCharacters as strip } from 'node:util';
import { expect, test } from 'vitest';
import { Panes } from '../../source/components/Panes.js';
import { draw, statusWith } from '../helpers/components.js';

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

test.each([
  [[], ['  no problems', '']],
  [
    [
      { place: 'a.c:1', message: 'no \x1b[2J name', severity: 'error', isSelected: true },
      { job: 'cc', place: 'b.c:2', message: 'warning: a text that is too long', severity: 'warning' },
    ],
    ['> a.c:1  error: no ?[2J name', '  cc  b.c:2  warning: a text …'],
  ],
])('the list of problems %#', (problems, rows) => {
  expect(rowsOf({ panes: [{ area, rows: [], problems }] })).toEqual(rows);
});

test('panes side by side have a line between them, also beside wide characters', () => {
  const paneAt = (index, x, rows) => ({ ...paneOf(index, 'a', rows), area: { x, columns: 14, rows: 2 } });
  expect(rowsOf({ panes: [paneAt(0, 0, ['日本', '']), paneAt(1, 15, ['b', 'c'])] })).toEqual([
    '──[1:a up]────│── 2:a up ────',
    '日本          │b',
    '              │c',
  ]);
});
