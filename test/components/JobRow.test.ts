import { stripVTControlCharacters as strip } from 'node:util';
import { expect, test } from 'vitest';
import { JobRow } from '../../source/components/JobRow.js';
import { textWidth } from '../../source/output/display/width.js';
import { draw } from '../helpers/components.js';

const tabs = Array.from({ length: 12 }, (_, index) => ({
  index,
  name: `job${index}`,
  state: index === 0 ? 'failed' : 'success',
  isInFront: index === 8,
}));
const rowOf = (shown, columns, hasColour = false) => draw(JobRow, { tabs: shown, columns, hasColour });

test('a row that is too narrow keeps the job in front and counts the failures out of sight', () => {
  expect(rowOf(tabs, 70)).toMatch(/<\d more, 1 failed .*\[9:job8 ✓].* >\d more/);
});

test('six names of seven letters fit in 80 columns, and the calm states give up their words first', () => {
  const six = (name) => tabs.slice(0, 6).map((tab) => ({ ...tab, name }));
  expect(rowOf(six('codegen'), 80).match(/codegen [✓✗]/g)).toHaveLength(6);
  expect(rowOf(six('build'), 80)).toMatch(/^ 1:build failed {2}2:build ✓/);
});

test('a failure is bold and red, and a success green', () => {
  expect(rowOf(tabs.slice(0, 2), 80, true)).toMatch(/^(?:\x1b\[3?1m){2} 1:job0 failed .*\x1b\[32m 2:job1 success/);
});

test('the row is never wider than the screen', () => {
  for (let columns = 1; columns < 130; columns++)
    expect(textWidth(strip(rowOf(tabs, columns, true)))).toBeLessThanOrEqual(columns);
});
