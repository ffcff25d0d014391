import { stripVTControlCharacters as strip } from 'node:util';
import { expect, test } from 'vitest';
import { StatusBar } from '../../source/components/StatusBar.js';
import { textWidth } from '../../source/output/display/width.js';
import { draw, statusWith } from '../helpers/components.js';

const run = {
  cause: 'change',
  summary: 'src/日本\x1b]0;x\x07.ts and 2 more',
  isStartSeen: true,
  startedAt: new Date(2020, 0, 1, 9, 5, 7),
};
const FAILED = {
  job: { hasPendingChanges: true },
  start: run,
  result: { ...run, code: 3, signal: null, durationMs: 1234 },
};

const styledBar = (status, columns = 80, hasColour = true) =>
  draw(StatusBar, { columns, hasColour, statusBar: { status: statusWith(status) } });
const barOf = (...args) => strip(styledBar(...args));
const promptOf = (prompt, columns) =>
  draw(StatusBar, { columns, statusBar: { prompt: { kind: 'search', ...prompt }, feedback: '3 matches' } });

test('the least useful parts give way first', () => {
  const at = (columns) => barOf(FAILED, columns).trim().split(/ {2,}/);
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

test.each([
  ['src/shop/checkout/cart.ts', 'src/shop/checkout/cart.ts', 80, 'after src/shop/checkout/cart.ts'],
  ['src/shop/checkout/cart.ts', 'src/shop/checkout/cart.ts', 50, 'after cart.ts'],
  ['src/shop/checkout/cart.ts', 'src/shop/checkout/cart.ts and 2 more', 52, 'after cart.ts and 2 more'],
  ['.git/HEAD', 'feature/the-new-checkout', 50, 'after feature/the-new-c…'],
])('after %s as "%s", a bar of %i columns says "%s"', (firstPath, summary, columns, expected) => {
  const parts = barOf({ start: { ...run, firstPath, summary } }, columns).split(/ {2,}/);
  expect(parts.map((part) => part.trim())).toContain(expected);
});

test('the bar fills its row at any width, and a prompt is never wider', () => {
  for (let columns = 1; columns < 130; columns++) {
    expect(textWidth(barOf(FAILED, columns))).toBe(columns);
    const prompt = promptOf({ text: '日本語 and a long query', cursor: 12, isRegExp: true }, columns);
    expect([textWidth(strip(prompt)) <= columns, prompt.includes('\n')]).toEqual([true, false]);
  }
});

test('errors, warnings and the rest each look different, and every cell has both its colours set', () => {
  const bar = styledBar({ ...FAILED, reading: { problems: '2 errors, 1 warning (e, L)' } }, 140);
  const colours = ['2 errors', '1 warning', ' make', ' 1.2s'].map(
    (text) => new RegExp(`38;5;(\\d+)m${text}`).exec(bar)[1],
  );
  expect(new Set(colours).size).toBe(4);
  expect(strip(bar.replace(/\x1b\[48;5;\d+m.*?(?:\x1b\[49m|$)/g, ''))).toBe('');
});

test('a failure is red, and without colour still bold and inverse', () => {
  expect(styledBar(FAILED)).toMatch(/^\x1b\[1m\x1b\[48;5;160m\x1b\[38;5;231m failed/);
  expect(styledBar(FAILED, 80, false)).toMatch(/^(?:\x1b\[[17]m){2} failed/);
});

test('no advice pushes out the state, the error count or the position', () => {
  const held = `held ${'x'.repeat(28)}: try -x ${'y'.repeat(40)}`;
  const job = { held, advice: '--server, --restart', notices: ['z'.repeat(70)] };
  const reading = { problems: '168 errors, 1 warning (e, L)', position: { first: 1000, last: 1022, total: 5000 } };
  expect(barOf({ job, reading, isRunning: true })).toMatch(/^ running .*168 errors, 1 warning.* 1000-1022\/5000/);
});

test.each([
  ['a signal that a shell has passed on', { result: { ...run, code: 139, durationMs: 5 } }, /exit 139 \(SIGSEGV\)/],
  [
    'a cycle whose start was not seen',
    { result: { ...run, code: 1, isCycle: true, isStartSeen: false } },
    /^ failed {2}at 09/,
  ],
  ['the branch', { repository: { head: 'main' }, result: { ...run, code: 0, durationMs: 5 } }, /^ success {2}main /],
  [
    'a rebase in place of a success',
    { repository: { head: 'main', operation: 'rebasing' }, result: { ...run, code: 0, durationMs: 5 } },
    /^ rebasing {2}main /,
  ],
  ['that a history has more', { reading: { hasMore: true } }, / 1-23\/500\+ /],
  ['that a newer output waits', { isBehind: true, isRunning: true }, /^ running {2}older output.* 1-23\/500/],
  ['when the output has changed', { changedAt: run.startedAt }, /changed 09:05:07/],
  ['the end of a pipe', { result: { ...run, code: 0, durationMs: 5, isEndOfPipe: true } }, /^ ended /],
  ['an interval', { intervalMs: 2500 }, /every 2\.5s/],
  [
    "a monitor's time beside a long command",
    { intervalMs: 1, label: 'x'.repeat(99), messages: ['y'.repeat(99)], shownAt: run.startedAt },
    /at 09:05:07/,
  ],
  ['the seconds of a run', { isRunning: true, runningSeconds: 7 }, /^ running 7s /],
  ['the minutes of a long one', { isRunning: true, runningSeconds: 65 }, /^ running 1m05s /],
  ['no seconds of an endless one', { isRunning: true, runningSeconds: 7300 }, /^ running 2h1m /],
  ["a server's ports", { state: 'up', job: { ports: [3000, 5173] } }, /^ up :3000 :5173 /],
  [
    'both remedies for held data',
    { state: 'up', job: { held: 'held a.csv: try -x a.csv', mayBeSave: true } },
    /space restarts.*-x a\.csv/,
  ],
  ['codes in a name as text', { label: 'a\x1b[8mb\nc' }, /a\?\[8mb c/],
])('the bar shows %s', (_, status, expected) => {
  expect(barOf(status)).toMatch(expected);
});

test('a prompt takes the place of the bar, with its cursor and its count', () => {
  expect(promptOf({ text: 'cart', cursor: 1 }, 20)).toBe('/c\x1b[7ma\x1b[27mrt      3 matches');
});
