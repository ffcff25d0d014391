import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UnseenChanges } from '../../source/run/unseen-changes.js';

const all = () => true;

/** The changes are dated from the start of a run. */
function after(changes) {
  const unseen = new UnseenChanges();
  unseen.add([{ path: 'before', kind: 'modified', at: performance.now() }]);
  unseen.addUnknown(performance.now());
  unseen.clear();
  const start = Math.ceil(performance.now());
  unseen.add(changes.map((change) => ({ path: 'a', kind: 'modified', ...change, at: start + change.at })));
  return { unseen, start };
}

test.each([
  ['nothing', [], undefined],
  ['a save', [{ at: 5 }], 5],
  ['two saves', [{ at: 5 }, { at: 9 }], 9],
  ['a save that is reported late', [{ at: -5000 }], -5000],
  ['a file that came and went in the run', [{ at: 5, isFleeting: true }], 5],
  ['a file that was gone before the run', [{ at: -5000, isFleeting: true }], undefined],
])('after %s, the last unseen change is dated %j', (_, changes, latestAt) => {
  const { unseen, start } = after(changes);
  expect(unseen.find(all)?.latestAt).toBe(latestAt && start + latestAt);
});

// A process counts as outdated from the date of the report that its job was given, which may be any of them.
test('a path is unseen from the date of each of its reports, in whatever order they are dated', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -20, max: 20 }), { minLength: 1 }), (dates) => {
      const { unseen, start } = after(dates.map((at) => ({ at })));
      const [{ firstAt }] = unseen.byPath(all);
      expect(firstAt - start).toBe(Math.min(...dates));
      expect(firstAt).toBeLessThanOrEqual(unseen.find(all).latestAt);
    }),
  );
});

test('a change that does not count is left out', () => {
  const { unseen } = after([{ at: 1 }, { at: 2, path: 'log' }]);
  const counts = ({ path }) => path !== 'log';
  expect([unseen.find(counts).changes, unseen.byPath(counts)]).toMatchObject([[{ path: 'a' }], [{ path: 'a' }]]);
});

test('past its limit, a change is unseen although its path is forgotten', () => {
  const { unseen, start } = after(Array.from({ length: 10_002 }, (_, at) => ({ path: `${at}`, at })));
  expect(unseen.find(() => false)).toEqual({ changes: [], latestAt: start + 10_001 });
  expect(unseen.byPath(() => false)).toEqual([{ firstAt: start + 10_000, lastAt: start + 10_001 }]);
});

test.each([
  [{ kind: 'created' }, { kind: 'deleted' }, true],
  [{ isFleeting: true }, { isFleeting: true }, true],
  [{ kind: 'created' }, { kind: 'modified' }, false],
  [{ kind: 'modified' }, { kind: 'deleted' }, false],
  [{ kind: 'deleted' }, { kind: 'created' }, false],
  [{ isFolder: true }, { isFolder: true }, true],
])('%j and then %j leaves no file to speak of: %s', (first, last, isNoFile) => {
  const { unseen, start } = after([
    { ...first, at: 1 },
    { ...last, at: 2 },
  ]);
  const [{ firstAt, lastAt, ...path }] = unseen.byPath(all);
  expect([firstAt - start, lastAt - start, Boolean(path.isNoFile)]).toEqual([1, 2, isNoFile]);
});
