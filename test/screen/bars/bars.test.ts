import { stripVTControlCharacters as strip } from 'node:util';
import { expect, test } from 'vitest';
import { textWidth } from '../../../source/output/display/width.js';
import { paintBar } from '../../../source/screen/bars/bar.js';
import { paintJobRow } from '../../../source/screen/bars/job-row.js';
import { paintPrompt } from '../../../source/screen/bars/prompt-row.js';
import { statusParts } from '../../../source/screen/bars/status.js';

const run = {
  cause: 'change',
  firstPath: 'src/日本\x1b]0;x\x07.ts',
  pathCount: 3,
  startedAt: new Date(2020, 0, 1, 9, 5, 7),
};
const parts = statusParts({
  job: { phase: 'settling', hasPendingChanges: true, paused: false, notices: [] },
  label: 'make',
  start: run,
  result: { ...run, code: 3, signal: null, durationMs: 1234 },
  messages: [],
  reading: { position: { first: 1, last: 23, total: 500 }, left: 0, droppedLines: 0, droppedBytes: 0 },
});
const tabs = Array.from({ length: 12 }, (_, index) => ({
  name: `job${index}`,
  state: index === 0 ? 'failed' : 'success',
  isInFront: index === 8,
}));

test('the status bar drops the least useful parts first', () => {
  const at = (width) =>
    strip(paintBar(parts, width, true))
      .trim()
      .split(/ {2,}/);
  expect(at(120)).toEqual([
    'failed: exit 3',
    'changes pending',
    '1.2s at 09:05:07',
    'src/日本?]0;x?.ts and 2 more',
    'make',
    '1-23/500',
    '? help',
  ]);
  expect(at(44)).toEqual(['failed: exit 3', 'changes pending', 'make']);
  expect(at(17)).toEqual(['failed: exit 3']);
});

test('a job row that is too narrow keeps the job in front and counts the failures out of sight', () => {
  expect(paintJobRow(tabs, 70, false)).toMatch(/<\d more, 1 failed .*\[9:job8 ✓].* >\d more/);
});

test('six names of seven letters fit in 80 columns, and the calm states give up their words first', () => {
  const six = (name) => tabs.slice(0, 6).map((tab) => ({ ...tab, name }));
  expect(paintJobRow(six('codegen'), 80, false).match(/codegen [✓✗]/g)).toHaveLength(6);
  expect(paintJobRow(six('build'), 80, false)).toMatch(/^ 1:build failed {2}2:build ✓/);
});

test('no bar is ever wider than the screen', () => {
  const prompt = { kind: 'search', text: '日本語 and a long query', cursor: 12, isRegExp: true };
  for (let width = 1; width < 130; width++) {
    expect(textWidth(strip(paintBar(parts, width, true)))).toBe(width);
    expect(textWidth(strip(paintJobRow(tabs, width, true)))).toBeLessThanOrEqual(width);
    expect(textWidth(strip(paintPrompt(prompt, '3 matches', width)))).toBeLessThanOrEqual(width);
  }
});
