import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { INITIAL_GUARD } from '../../../source/run/own-writes/guard-state.js';
import { judge, noteEnd, noteStart } from '../../../source/run/own-writes/loop-guard.js';

/** A job whose every date is off by the next of `errors`. Nothing is known exactly. */
function jobWith({ isOpenEnded = false, errors = [0] } = {}) {
  let [state, now, count, dates] = [INITIAL_GUARD, 0, 0, 0];
  const files = new Set(['source', 'old', 'old-0', 'old-1', 'old-2']);
  const dated = (at) => at + errors[dates++ % errors.length];
  const change = (path, at, rest = {}) => {
    const kind = files.has(path) ? 'modified' : 'created';
    files.add(path);
    const step = judge(state, [{ path, kind, at: dated(at), ...rest }]);
    state = step.state;
    return step.rules[0].action;
  };
  return {
    saveWhileIdle: (path, rest = {}) => change(path, (now += 11_000), rest),
    /** Runs until no change causes a run, and returns how many runs that took. Writes are `[path, delay, rest]`. */
    settle(writesOf, { duration = 100, limit = 50 } = {}) {
      for (let runs = 1; ; runs++) {
        const began = (now += 300);
        state = noteStart(state, { at: began, byHand: false, isOpenEnded });
        const writes = writesOf(++count);
        if (!isOpenEnded) state = noteEnd(state, { at: (now += duration), isOpenEnded });
        const rule = ([path, delay = 0, rest = {}]) =>
          ['run', 'delay'].includes(change(path, ((now = Math.max(now, began + delay)), began + delay), rest));
        // A server gets no further than the write that restarts it.
        const goesOn = isOpenEnded ? writes.some(rule) : writes.map(rule).includes(true);
        if (!goesOn || runs === limit) return runs;
      }
    },
  };
}

const errors = fc.array(fc.integer({ min: -50, max: 50 }), { minLength: 1, maxLength: 30 });
const names = fc.constantFrom(
  () => 'report',
  () => 'old',
  (run) => `log-${run}`,
  (run) => `old-${run % 3}`,
);
const moments = (max) => fc.array(fc.oneof(fc.constantFrom(0, max), fc.nat(max)), { minLength: 1, maxLength: 25 });

test('whatever a command writes, and whenever, it stops within five runs', () => {
  fc.assert(
    fc.property(errors, fc.array(fc.tuple(names, moments(400)), { minLength: 1, maxLength: 3 }), (errors, writers) => {
      const writesOf = (run) => writers.map(([nameOf, delays]) => [nameOf(run), delays[run % delays.length]]);
      expect(jobWith({ errors }).settle(writesOf, { duration: 400 })).toBe(5);
    }),
  );
});

test('a server stops within five runs for a file that it created, and twenty for any other', () => {
  fc.assert(
    fc.property(errors, names, moments(10_000), (errors, nameOf, delays) => {
      const runs = jobWith({ errors, isOpenEnded: true }).settle((run) => [[nameOf(run), delays[run % delays.length]]]);
      expect(runs).toBe(nameOf(1).startsWith('old') ? 20 : 5);
    }),
  );
});

test('a write that is dated far too late passes for a save, and its loop still ends', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 5 }), fc.integer({ min: 301, max: 1000 }), (wrongRun, error) => {
      const runs = jobWith().settle((run) => [['report', run === wrongRun ? 100 + error : 50]]);
      expect(runs).toBe(wrongRun + 20);
    }),
  );
});

test('a person who saves between runs, or during fewer than twenty in a row, is never held', () => {
  fc.assert(
    fc.property(errors, fc.boolean(), fc.array(fc.integer({ min: 1, max: 19 })), (errors, isOpenEnded, streaks) => {
      const { settle, saveWhileIdle } = jobWith({ errors, isOpenEnded });
      settle(() => []);
      for (const limit of streaks) {
        expect(saveWhileIdle('source')).toBe('run');
        expect(settle(() => [['source', 60]], { limit })).toBe(limit);
      }
    }),
  );
});

test('a path that follows each run at once is held: a log within five runs, and any other within twenty', () => {
  const following = (path, delay, sizeOf) => (run) => [[path, 100 + delay, { cameAfterExit: true, size: sizeOf(run) }]];
  expect(jobWith().settle(following('out.log', 1, (run) => run))).toBe(4);
  expect(jobWith().settle(following('stamp', 1, () => 9))).toBe(19);
  expect(jobWith().settle(following('main.c', 1, (run) => run))).toBe(19);
  expect(jobWith().settle(following('source', 400, (run) => run))).toBe(50);
});

test('a file whose first save has followed a run at once may still be a person’s', () => {
  const savesOf = (run) => [run === 1 ? ['source', 150, { cameAfterExit: true }] : ['source', 60]];
  expect(jobWith().settle(savesOf, { limit: 15 })).toBe(15);
});

test('once a path is known to be the command’s own, each save costs one run', () => {
  const { settle, saveWhileIdle } = jobWith();
  settle(() => [['report']]);
  saveWhileIdle('source');
  expect(settle(() => [['report']])).toBe(1);
});

test('a compiler that gives the same bytes again is known by the second run', () => {
  const { settle, saveWhileIdle } = jobWith();
  expect(settle((run) => [['built', 0, { sameBytes: run > 1 ? 'rewritten' : undefined }]])).toBe(2);
  saveWhileIdle('source');
  expect(settle(() => [['built']])).toBe(1);
});

test('the later events of one save are not taken for a compiler giving the same bytes again', () => {
  expect(jobWith().settle(() => [['source'], ['source', 0, { sameBytes: 'rewritten' }]], { limit: 4 })).toBe(4);
});

describe.each([false, true])('not taken for a compiler either (beside a server: %s)', (isOpenEnded) => {
  test.each([
    ['an event of a save that comes only in the next run', 'new', 'reported again'],
    ['a second press of save', 'old', 'rewritten'],
  ])('%s', (_, path, sameBytes) => {
    const save = [path, 60];
    const savesOf = (run) => (run === 1 ? [save] : [[path, 0, { sameBytes }], save]);
    expect(jobWith({ isOpenEnded }).settle(savesOf, { limit: 4 })).toBe(4);
  });
});

test.each([false, true])(
  'output from before the launch is known after one save (beside a server: %s)',
  (isOpenEnded) => {
    const { settle, saveWhileIdle } = jobWith({ isOpenEnded });
    const compile = (run) => [['old', 0, { sameBytes: run % 2 === 1 ? 'rewritten' : undefined }]];
    const runsOfSave = () => (saveWhileIdle('source'), settle(compile));
    expect([settle(compile), runsOfSave(), runsOfSave()]).toEqual([1, 2, 1]);
  },
);

test('a file that a server formats as it starts still counts once the server has started up', () => {
  const { settle, saveWhileIdle } = jobWith({ isOpenEnded: true });
  const formatting = ['old', 0, { sameBytes: 'rewritten' }];
  settle((run) => (run === 1 ? [formatting] : []));
  settle((run) => (run === 2 ? [['old', 5000]] : [formatting]));
  expect(saveWhileIdle('old')).toBe('run');
});

test('beside a server, a save that shows as a deletion and then a creation may be a person’s', () => {
  const halfOfSave = (run) => [['old', 60, { kind: run % 2 === 1 ? 'deleted' : 'created' }]];
  expect(jobWith({ isOpenEnded: true }).settle(halfOfSave, { limit: 15 })).toBe(15);
});

test('even a path that a person has saved cannot loop for ever', () => {
  const { settle, saveWhileIdle } = jobWith();
  saveWhileIdle('stamp');
  expect(settle(() => [['stamp']])).toBe(20);
});

test('deleting an output by hand does not make it a source', () => {
  const { settle, saveWhileIdle } = jobWith();
  settle(() => [['report']]);
  expect(saveWhileIdle('report', { kind: 'deleted' })).toBe('run');
  expect(settle(() => [['report', 0, { kind: 'created' }]])).toBe(5);
});

test('a save of another file gets through at the moment a loop is cut', () => {
  expect(jobWith().settle((run) => (run === 5 ? [['report'], ['source']] : [['report']]))).toBe(6);
});

test("a server's second file, which it reaches only once the first is held, costs no more runs", () => {
  expect(
    jobWith({ isOpenEnded: true }).settle(() => [
      ['pid', 100],
      ['log', 3000],
    ]),
  ).toBe(5);
});

test('saves that come over ten seconds into a server’s run never make a chain', () => {
  expect(jobWith({ isOpenEnded: true }).settle(() => [['source', 11_000]])).toBe(50);
});

test('two jobs that set each other off stop, but one long run beside a person holds nothing back', () => {
  const during = (depthOf) => (run) => [
    ['report', 5000, { neighbour: { depth: depthOf(run), isOpenEnded: false, relation: 'beside' } }],
  ];
  expect(jobWith().settle(during((run) => run))).toBe(5);
  expect(jobWith().settle(during(() => 1))).toBe(50);
});
