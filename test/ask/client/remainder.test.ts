import { expect, test, vi } from 'vitest';
import { splitRemainder } from '../../../source/ask/client/remainder.js';

vi.mock('../../../source/program/streams.js');

const job = (name, schedule) => ({ name, command: { label: name }, schedule });
const build = job('build', {});
const serve = job('serve', { after: ['build'], isServer: true });
const e2e = job('e2e', { after: ['serve'] });

test.each([
  ['passed', 0, {}, 'serve e2e', '', 0],
  ['failed', 1, {}, '', 'skipped skipped', 1],
  ['unknown', 3, {}, '', 'skipped skipped', 3],
  ['unknown', 124, {}, '', 'unknown unknown', 124],
  ['passed', 0, { mayRun: false }, '', 'unknown unknown', 3],
  ['passed', 0, { mayServe: true }, '', 'unknown unknown', 3],
])('after a build that is %s with %d, and %j, the asker runs %j', (state, status, how, names, states, finalStatus) => {
  const demand = { plan: { jobs: [build, serve, e2e] }, mayRun: how.mayRun ?? true };
  const answered = { status, reports: [{ name: 'build', state }], order: [] };
  const { jobs, verdicts } = splitRemainder(demand, answered, [serve, e2e], how.mayServe ?? false);
  const others = verdicts.reports.slice(1).map((report) => report.state);
  expect([jobs.map(({ name }) => name).join(' '), others.join(' '), verdicts.status]).toEqual([
    names,
    states,
    finalStatus,
  ]);
  expect(jobs.map(({ schedule }) => schedule.after)).toEqual(names ? [undefined, ['serve']] : []);
});
