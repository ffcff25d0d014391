import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { ProblemIndex } from '../../source/jobs/problem-index.js';

afterEach(() => vi.useRealTimers());

test('output that has waited while trackit was busy is no pause, and the scan comes at the next real one', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  const scan = vi.fn(() => [].values());
  const index = new ProblemIndex({ scan }, () => undefined);
  const entry = { output: { isComplete: false }, problems: [] };

  index.scanSoon(entry);
  vi.advanceTimersByTime(100);
  index.scanSoon(entry);
  await nextTurn();
  expect(scan).not.toHaveBeenCalled();

  vi.advanceTimersByTime(100);
  await nextTurn();
  expect(scan).toHaveBeenCalledOnce();
});

test('only the entries in use keep their problems, and another scan finds the others again', async () => {
  const finder = { scan: () => ({ next: () => ({ done: true, value: ['a problem'] }) }), forget: vi.fn() };
  const index = new ProblemIndex(finder, () => undefined);
  const [old, newest] = [1, 2].map((id) => ({ output: { id, isComplete: true }, problems: [] }));
  await index.scan(old);
  await index.scan(newest);

  index.forgetAllBut([newest]);
  index.forgetAllBut([newest]);
  expect([old.problems, newest.problems]).toEqual([[], ['a problem']]);
  expect(finder.forget.mock.calls).toEqual([[old.output]]);

  await index.scan(old);
  expect(old.problems).toEqual(['a problem']);
});
