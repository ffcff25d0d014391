import { expect, test } from 'vitest';
import { LoopGuard } from '../../../source/run/own-writes/loop-guard.js';

function scene(isOpenEnded = false) {
  const guard = new LoopGuard();
  let now = 0;
  let count = 0;
  const change = (path, kind = 'modified') =>
    guard[kind === 'same' ? 'noteRewrite' : 'admits']({ path, kind, at: now });
  return {
    saveWhileIdle(path, kind = undefined) {
      now += 1000;
      return change(path, kind);
    },
    /** Runs until no change is admitted, and returns how many runs that took. */
    settle(writes, { delay = () => 100, limit = 50 } = {}) {
      for (let runs = 1; ; runs++) {
        guard.runStarted((now += 200), { byChange: true, isOpenEnded });
        now += delay(runs);
        const admitted = writes(++count).map((args) => change(...args));
        guard.runEnded((now += 50), { wasStopped: isOpenEnded, hasLeftovers: false });
        if (!admitted.includes(true) || runs === limit) return runs;
      }
    },
  };
}

test('a fixed name settles in five runs, and then each save costs one', () => {
  const { settle, saveWhileIdle } = scene();
  expect(settle(() => [['report']])).toBe(5);
  saveWhileIdle('source');
  expect(settle(() => [['report']])).toBe(1);
});

test('ever new names settle in five runs', () => {
  expect(scene().settle((run) => [[`log-${run}`, 'created']])).toBe(5);
});

test('names that take turns settle in five runs', () => {
  expect(scene().settle((run) => [[`log-${run % 2}`]])).toBe(5);
});

test('a path that has changed while nothing ran is a person at work', () => {
  const { settle, saveWhileIdle } = scene();
  saveWhileIdle('source');
  expect(settle(() => [['source']], { limit: 15 })).toBe(15);
});

test('the later events of one save are not taken for a compiler giving the same bytes again', () => {
  expect(scene().settle(() => [['source'], ['source', 'same']], { limit: 4 })).toBe(4);
});

test('even such a path cannot loop for ever', () => {
  const { settle, saveWhileIdle } = scene();
  saveWhileIdle('stamp');
  expect(settle(() => [['stamp']])).toBe(20);
});

test('deleting an output by hand does not make it a source', () => {
  const { settle, saveWhileIdle } = scene();
  settle(() => [['report']]);
  expect(saveWhileIdle('report', 'deleted')).toBe(true);
  expect(settle(() => [['report', 'created']])).toBe(5);
});

test('a save of another file gets through at the moment a loop is cut', () => {
  expect(scene().settle((run) => (run === 5 ? [['report'], ['source']] : [['report']]))).toBe(6);
});

test("a server's writes at start-up settle, and a person's saves at any pace never do", () => {
  expect(scene(true).settle(() => [['pid']])).toBe(5);
  expect(scene(true).settle(() => [['source']], { delay: (run) => 2000 + (run % 3) * 3000 })).toBe(50);
});
