import fc from 'fast-check';
import { expect, test } from 'vitest';
import { kindOfFile } from '../../../source/run/file-kinds.js';
import { momentOf } from '../../../source/run/loop-guard/moment.js';
import { Streaks } from '../../../source/run/loop-guard/streaks.js';

const START_UP_MS = 600;
const word = fc.stringMatching(/^[g-z]{2,8}$/);
const anyFolder = fc.array(fc.oneof(word, fc.constantFrom('sessions', 'uploads', 'media', 'tmp', 'logs', 'results')), {
  maxLength: 3,
});
const pathOf = (folders, names, extensions) =>
  fc
    .tuple(folders, names, fc.constantFrom(...extensions))
    .map(([folder, name, end]) => [...folder, name + end].join('/'));
const anyName = fc.oneof(word, fc.constantFrom('report', 'results', '20260101093000-add-cart'));
const source = pathOf(anyFolder, anyName, ['.ts', '.py', '.erb', '.html', '.sql', '.yml', '.md']);
const unlisted = pathOf(fc.constantFrom([], ['app'], ['app', 'sessions']), fc.constantFrom('cart', 'fr'), [
  '.json',
  '.txt',
  '.xyz',
]);
const store = pathOf(anyFolder, word, ['.db', '.sqlite-wal', '.log', '.pid', '.mdb.lock', '.png']);

/** The loop guard of a server that is restarted for each change that it lets through. */
function server() {
  const streaks = new Streaks();
  let run = { number: 0, startedAt: 0 };
  const start = (at) => {
    streaks.runStarted(false, at - run.startedAt);
    run = { number: run.number + 1, startedAt: at, upAt: at + START_UP_MS, isServer: true };
  };
  start(0);
  /** Returns whether the change has restarted it. */
  return (path, offsetMs, facts) => {
    const at = run.startedAt + offsetMs;
    const known = { path: `/shop/${path}`, at, fileKind: kindOfFile(path), moment: momentOf(run, at), author: run };
    const isServed = ['run', 'delay'].includes(streaks.judge({ ...known, ...facts }).action);
    if (isServed) start(at + 200);
    return isServed;
  };
}

const kindOf = (isNew, index) => (isNew && index === 0 ? 'created' : 'modified');
const offsets = fc.array(fc.integer({ min: START_UP_MS, max: 20_000 }), { minLength: 8, maxLength: 40 });

test('each save of source is served, under any name and at any times', () => {
  fc.assert(
    fc.property(source, offsets, (path, times) => {
      const change = server();
      expect(times.filter((offsetMs) => !change(path, offsetMs, { kind: 'modified' }))).toEqual([]);
    }),
  );
});

test("each save of any other file is served, new or not, unless five in a row are in step with the server's starts", () => {
  const isInStep = (times, index) => index > 0 && Math.abs(times[index] - times[index - 1]) <= 1000;
  fc.assert(
    fc.property(fc.oneof(source, unlisted), fc.boolean(), offsets, (path, isNew, times) => {
      fc.pre(!times.some((_, index) => [0, 1, 2, 3].every((back) => isInStep(times, index - back))));
      const change = server();
      expect(times.filter((offsetMs, index) => !change(path, offsetMs, { kind: kindOf(isNew, index) }))).toEqual([]);
    }),
  );
});

test('steady saves of code are served, also where a busy machine has one fall into a start', () => {
  const change = server();
  const offsets = Array.from({ length: 30 }, (_, index) => START_UP_MS + (index === 25 ? -100 : 100));
  expect(offsets.filter((offsetMs) => !change('server.js', offsetMs, { kind: 'modified' }))).toEqual([]);
});

test.each([
  ['a store', store, () => ({ kind: 'modified' }), 0],
  ['the same bytes', fc.oneof(source, unlisted), () => ({ kind: 'modified', sameBytes: 'rewritten' }), 1],
  ['a file that it has made', fc.oneof(source, unlisted), (index) => ({ kind: kindOf(true, index) }), 4],
  ['a file that is no source', unlisted, () => ({ kind: 'modified' }), 4],
])('a server that writes %s after each start comes to rest', (_, paths, factsAt, mostRestarts) => {
  const delays = fc.array(fc.nat(450), { minLength: 30, maxLength: 30 });
  fc.assert(
    fc.property(paths, fc.nat(30_000), delays, (path, offsetMs, lateness) => {
      const change = server();
      const restarts = lateness.findIndex((lateMs, index) => !change(path, offsetMs + lateMs, factsAt(index)));
      expect(restarts).toBeGreaterThanOrEqual(0);
      expect(restarts).toBeLessThanOrEqual(mostRestarts);
    }),
  );
});
