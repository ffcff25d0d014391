import fc from 'fast-check';
import { expect, test } from 'vitest';
import { updateScreen } from '../../../source/screen/terminal/screen-update.js';
import { feed, makeTerminal, styleOf } from '../../helpers/xterm.js';

const SIZE = { cols: 30, rows: 10 };
const rowOf = (number) =>
  ['', 'same', `\x1b[0;4${number % 8}m日本 row ${number} of the log\x1b[0m`, `${number}`.padEnd(30, '=')][
    Math.min(number % 7, 2 + (number % 2))
  ];

/** Two panes that scroll by themselves, and a bar. */
const picture = fc
  .record({
    upper: fc.nat(12),
    lower: fc.nat(6),
    height: fc.constantFrom(9, 9, 4),
    bar: fc.nat(2),
    cursor: fc.option(fc.record({ x: fc.nat(29), y: fc.nat(9) }), { nil: undefined }),
  })
  .map(({ upper, lower, height, bar, cursor }) => ({
    rows: [...Array.from({ length: 9 }, (_, y) => rowOf(y < height ? upper + y : 50 + lower + y)), `bar ${bar}`],
    cursor,
  }));

const columnRow = (number) =>
  ['', 'same', `\x1b[4${number % 8}m日本 ${number}\x1b[0m`, `${number}`.padEnd(12, '=')][number % 4];

/** Two panes side by side, as the compositor joins them. */
const pictureOfColumns = fc
  .record({ left: fc.nat(5), right: fc.nat(5), line: fc.constantFrom(13, 13, 13, 16) })
  .map(({ left, right, line }) => ({
    rows: Array.from({ length: SIZE.rows }, (_, y) => {
      const rightRow = columnRow(right + y * y);
      return `${columnRow(left + y)}\x1b[${line}G│${rightRow && `\x1b[${line + 1}G${rightRow}`}`;
    }),
  }));

function cellsOf(terminal) {
  const { active } = terminal.buffer;
  const cellAt = (x, y) => active.getLine(active.baseY + y).getCell(x);
  return Array.from({ length: SIZE.rows }, (_, y) =>
    Array.from({ length: SIZE.cols }, (_, x) => `${cellAt(x, y).getChars()} ${styleOf(cellAt(x, y))}`).join(),
  );
}

async function terminalAfter(pictures) {
  const terminal = makeTerminal(SIZE);
  await feed(
    terminal,
    `\x1b[?1049h\x1b[?7l${pictures.map((next, index) => updateScreen(pictures[index - 1], next)).join('')}`,
  );
  return terminal;
}

test.each([
  ['panes above each other', picture],
  ['panes side by side', pictureOfColumns],
  ['either kind', fc.oneof(picture, pictureOfColumns)],
])('after any pictures of %s, the screen equals a full repaint of the last', async (_, anyPicture) => {
  await fc.assert(
    fc.asyncProperty(fc.array(anyPicture, { minLength: 2, maxLength: 8 }), async (pictures) => {
      const terminal = await terminalAfter(pictures);
      const last = pictures.at(-1);
      expect(cellsOf(terminal)).toEqual(cellsOf(await terminalAfter([last])));
      if (last.cursor)
        expect({ x: terminal.buffer.active.cursorX, y: terminal.buffer.active.cursorY }).toEqual(last.cursor);
    }),
  );
});

test.each([1, -1, 5])('scrolling by %i writes only the rows that are new', (distance) => {
  const from = (top) => ({ rows: [...Array.from({ length: 40 }, (_, y) => `line ${top + y} of the log`), 'bar'] });
  expect(updateScreen(from(100), from(100 + distance)).match(/line/g)).toHaveLength(Math.abs(distance));
  expect(updateScreen(from(100), from(100))).toBe('');
});

test('a pane that has not changed is not written again for the one beside it', () => {
  const from = (top) => ({ rows: Array.from({ length: 40 }, (_, y) => `left ${top + y}\x1b[20G│right ${y}`) });
  const codes = updateScreen(from(100), from(101));
  expect([codes.match(/left/g).length, codes.includes('right')]).toEqual([40, false]);
});

test('the right pane is written again after a left row that the terminal takes for wider', async () => {
  const family = '👨‍👩‍👧‍👦';
  const pictures = ['plain', `abc${family}${family}`, 'plain'].map((left) => ({ rows: [`${left}\x1b[9G│right`] }));
  const terminal = makeTerminal({ cols: 30, rows: 2 });
  for (const [index, picture] of pictures.entries()) {
    await feed(terminal, updateScreen(pictures[index - 1], picture));
    expect(terminal.buffer.active.getLine(0).translateToString(true, 8).trimEnd()).toBe('│right');
  }
});
