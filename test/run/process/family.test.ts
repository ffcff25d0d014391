import { expect, onTestFinished, test, vi } from 'vitest';
import { Family } from '../../../source/run/process/family.js';
import { platform } from '../../../source/run/process/platform/index.js';

const row = (pid, parent, group, startedAt, session = group) => ({ pid, parent, group, session, startedAt, name: 'a' });
const LEADER = { leader: 10, leaderStartedAt: 100, mark: 'mark' };
const EXITED = { ...LEADER, leaderExitedAt: 200 };

function withMarked(marked) {
  const spy = vi
    .spyOn(platform, 'withMark')
    .mockImplementation((_, pids) => pids.filter((pid) => marked.includes(pid)));
  onTestFinished(() => spy.mockRestore());
}

const pidsOf = (family, table) =>
  family
    .members(table)
    .map(({ pid }) => pid)
    .sort();

test.each([
  ['its group', LEADER, [row(10, 1, 10, 100), row(11, 1, 10, 110), row(20, 1, 20, 110)], [], [10, 11]],
  ['its session', LEADER, [row(10, 1, 10, 100), row(11, 1, 11, 110, 10)], [], [10, 11]],
  [
    'descendants elsewhere',
    LEADER,
    [row(12, 11, 12, 120), row(11, 10, 11, 110), row(10, 1, 10, 100)],
    [],
    [10, 11, 12],
  ],
  ["no stranger with the leader's number", LEADER, [row(10, 1, 10, 900), row(11, 10, 10, 910)], [], []],
  ['no namesake of a leader that has exited', EXITED, [row(10, 1, 10, 100)], [], []],
  ['what the leader has left behind', EXITED, [row(11, 1, 10, 150), row(12, 1, 10, 900)], [], [11, 12]],
  ['no group that began after its exit', EXITED, [row(11, 1, 10, 900)], [], []],
  ['such a group if it has the mark', EXITED, [row(11, 1, 10, 900)], [11], [11]],
  ['daemons by the mark', { mark: 'mark' }, [row(30, 1, 30, 1), row(31, 30, 31, 1), row(40, 1, 40, 1)], [30], [30, 31]],
  ['never trackit itself', { mark: 'mark' }, [row(process.pid, 1, 1, 1)], [process.pid], []],
])('a family is %s', (_, identity, table, marked, members) => {
  withMarked(marked);
  expect(pidsOf(new Family(identity), table)).toEqual(members);
});

test.each([
  ['an orphan that was seen before', 110, [11]],
  ['a stranger that has got its number', 900, []],
])('once the leader is gone, %s', (_, startedAt, members) => {
  withMarked([]);
  const family = new Family(LEADER);
  family.members([row(10, 1, 10, 100), row(11, 10, 11, 110)]);
  expect(pidsOf(family, [row(11, 1, 11, startedAt)])).toEqual(members);
});
