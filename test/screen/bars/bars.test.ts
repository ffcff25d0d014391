import { stripVTControlCharacters as strip } from 'node:util';
import { expect, test } from 'vitest';
import { textWidth } from '../../../source/output/display/width.js';
import { paintBar } from '../../../source/screen/bars/bar.js';
import { paintJobRow } from '../../../source/screen/bars/job-row.js';
import { paintPrompt } from '../../../source/screen/bars/prompt-row.js';
import { statusParts } from '../../../source/screen/bars/status.js';

const run = {
  cause: 'change',
  summary: 'src/日本\x1b]0;x\x07.ts and 2 more',
  isStartSeen: true,
  startedAt: new Date(2020, 0, 1, 9, 5, 7),
};
const parts = statusParts({
  job: { ports: [], hasPendingChanges: true, paused: false, notices: [] },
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
    'after src/日本?]0;x?.ts and 2 more',
    'make',
    '1-23/500',
    '? help',
  ]);
  expect(at(46)).toEqual(['failed: exit 3', 'changes pending', '1-23/500']);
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

const barOf = (status, width = 80) =>
  strip(
    paintBar(
      statusParts({
        job: { ports: [], notices: [], ...status.job },
        label: 'make',
        messages: [],
        ...status,
        reading: { position: { first: 1000, last: 1022, total: 5000 }, left: 0, ...status.reading },
      }),
      width,
      true,
    ),
  );

test('no advice pushes out the state, the error count or the position', () => {
  const job = { ports: [], held: `held ${'x'.repeat(28)}: try -x ${'y'.repeat(40)}`, notices: ['z'.repeat(70)] };
  const advice = 'space restarts; see --server, --restart';
  const reading = { problems: '168 errors, 1 warning (e, L)' };
  expect(barOf({ job, advice, reading, isRunning: true })).toMatch(
    /^ running .*168 errors, 1 warning.* 1000-1022\/5000/,
  );
});

test.each([
  ['a signal that a shell has passed on', { result: { ...run, code: 139, durationMs: 5 } }, /exit 139 \(SIGSEGV\)/],
  [
    'a cycle whose start was not seen',
    { result: { ...run, code: 1, isCycle: true, isStartSeen: false } },
    /^ failed {2}at 09/,
  ],
  ['an interval', { intervalMs: 2500 }, /every 2\.5s/],
  ["a server's ports", { state: 'up', job: { ports: [3000, 5173], notices: [] } }, /^ up :3000 :5173 /],
])('the bar shows %s', (_, status, expected) => {
  expect(barOf(status)).toMatch(expected);
});
