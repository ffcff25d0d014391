import { expect, test } from 'vitest';
import { paintRow, paintUnmarkedRow } from '../../../source/output/display/paint.js';
import { clipText, textWidth } from '../../../source/output/display/width.js';
import { outputOf, paint } from '../../helpers/output.js';

test.each([
  ['abc', 3],
  ['日本', 4],
  ['e\u0301', 1],
  ['👍🏽', 2],
  ['👨‍👩‍👧', 2],
  ['🇸🇪', 2],
  ['✔️', 2],
  ['✓─⠋', 3],
  ['한글', 4],
])('%s takes %i cells', (text, width) => {
  expect(textWidth(text)).toBe(width);
});

test('clipping never cuts a character', () => {
  expect(clipText('a日本', 4)).toBe('a日');
});

test('half of a wide character at either edge is a space', () => {
  expect(paint(outputOf('日本語'), 0, 1, 4)).toBe(' 本 ');
});

test('a style carries across lines and sideways, and is closed on each row', () => {
  expect(paint(outputOf('\x1b[1;31mone\ntwo\x1b[22m!'), 1, 1)).toBe('\x1b[0;1;31mwo\x1b[0;31m!\x1b[0m');
});

test('a link takes no width, and stays a link when cut', () => {
  const output = outputOf('a\x1b]8;id=1;https://example.com/é\x07link\x1b]8;;\x07b');
  expect(paint(output, 0, 2, 2)).toBe('\x1b]8;;https://example.com/%C3%A9\x1b\\in\x1b]8;;\x1b\\');
});

test('erasing with a background colours the rest of the row', () => {
  expect(paint(outputOf('\x1b[42mab\x1b[K\x1b[m'), 0, 0, 5)).toBe('\x1b[0;42mab   \x1b[0m');
});

test('curly underlines and their colours are kept', () => {
  expect(paint(outputOf('\x1b[4:3;58;2;1;2;3mx'), 0)).toBe('\x1b[0;4:3;58:2::1:2:3mx\x1b[0m');
});

test('a mark lies over the style and shifts nothing', () => {
  const row = paintRow(outputOf('\x1b[31mab日d').line(0), { left: 0, right: 9, width: 9 }, () => [
    { start: 1, end: 3, sgr: '7' },
  ]);
  expect(row).toBe('\x1b[0;31ma\x1b[0;7;31mb日\x1b[0;31md\x1b[0m');
});

test('any stretch of a line of many blocks is painted right', () => {
  const unit = '\x1b[32m0123\x1b[39m日本é9';
  const output = outputOf(`${unit.repeat(20_000)}\nnext`);
  for (let left = 0; left < 199_000; left += 1490) {
    expect(paint(output, 0, left, 1000).replace(/\x1b.*?m/g, '')).toBe('0123日本é9'.repeat(100));
  }
  expect(paint(output, 1)).toBe('next');
});

test('lines share their painted rows only if they look alike', () => {
  const output = outputOf('same\n\x1b[31mred\nsame\n\x1b[mplain\nsame\n');
  const [plain, red, again] = [0, 2, 4].map((line) =>
    paintUnmarkedRow(output.line(line), { left: 0, right: 9, width: 9 }),
  );
  expect([plain, again]).toEqual(['same', 'same']);
  expect(red).toMatch(/31.*same/);
});
