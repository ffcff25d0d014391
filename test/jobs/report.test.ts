import { expect, test } from 'vitest';
import { briefReport, decisiveEntry, exitStatusOf, formatReports } from '../../source/jobs/report.js';

const reportsOf = (text) =>
  text.split(' ').map((word, index) => {
    const [state, code] = word.split(':');
    return { name: `job${index}`, state, exitCode: code === undefined ? null : Number(code) };
  });

test.each([
  ['passed:0', 0, 0],
  ['up', 0, 0],
  ['failed:7', 7, 1],
  ['failed:0', 1, 1],
  ['failed', 1, 1],
  ['skipped', 1, 1],
  ['skipped:0', 1, 1],
  ['unknown', 3, 3],
  ['passed:0 up failed:2', 2, 1],
  ['failed:7 unknown', 3, 3],
])('%s exits %d as a command, and %d as named jobs', (text, ...statuses) => {
  const reports = reportsOf(text);
  expect([exitStatusOf(reports, false), exitStatusOf(reports, true)]).toEqual(statuses);
  expect(JSON.parse(formatReports(reports)).passed).toBe(statuses[0] === 0);
});

test('no jobs have not passed, and jobs are listed in the order of their file', () => {
  expect(JSON.parse(formatReports([])).passed).toBe(false);
  const { jobs } = JSON.parse(formatReports(reportsOf('up up up'), ['job2', 'job0']));
  expect(jobs.map(({ name }) => name)).toEqual(['job2', 'job0', 'job1']);
});

const result = { code: 2, durationMs: 4.4 };
const live = { name: 'live' };
const ended = { name: 'ended', result };
const recordWith = (verdict, cause) => ({
  spec: { name: 'a', command: { label: 'make' } },
  job: { verdict, state: { phase: { name: 'settling', pending: { cause } } } },
  // What the bar shows has no part in it.
  state: 'success',
  status: { fault: '500' },
  history: { entries: [{ result: { code: 0 } }, ended, live] },
  result,
  live,
});

test.each([
  ['failed', undefined, ended, { exitCode: 2, durationMs: 4, reason: '500' }],
  ['passed', undefined, ended, { durationMs: 4, reason: undefined }],
  ['up', undefined, live, { exitCode: null, durationMs: null }],
  ['unknown', undefined, live, { exitCode: null, reason: undefined }],
  ['skipped', 'order', undefined, { exitCode: null }],
  ['skipped', 'outage', live, { exitCode: null }],
])('the verdict %s, with a run due for %s, rests on %j', (state, cause, entry, fields) => {
  const record = recordWith(state, cause);
  expect(decisiveEntry(record)).toBe(entry);
  expect(briefReport(record)).toMatchObject({ name: 'a', command: 'make', state, ...fields });
});
