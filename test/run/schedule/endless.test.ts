import { expect, test } from 'vitest';
import { seemsEndless } from '../../../source/run/schedule/endless.js';
import { JobModel } from '../../helpers/job-model.js';

/** Has the run in progress listen for so many seconds, with this much silence before each of its lines. */
function serves(job, seconds, silentSeconds = seconds) {
  const silence = { nowMs: silentSeconds * 1000, longestMs: silentSeconds * 1000 };
  return job
    .shows({ ports: [3000], servedMs: seconds * 1000, silence })
    .wait(1000)
    .asks()
    .send({ type: 'answered' });
}
const fresh = (...times) => serves(new JobModel({}), ...times);
const timedOut = (job, timeoutMs) => job.send({ type: 'timed-out', timeoutMs });

test.each([
  ['has been up for 30 seconds', () => fresh(30), undefined, true],
  ['has been up for less', () => fresh(29), undefined, false],
  ['has been up for less than the timeout', () => fresh(200), 300_000, false],
  ['has been up for the timeout', () => fresh(10), 10_000, true],
  ['has been up for a very short timeout', () => fresh(3), 500, false],
  ['was long up before a restart, and is up again', () => serves(fresh(30).saves('a.js'), 2), undefined, true],
  ['was long up before a restart, and is not up yet', () => fresh(30).saves('a.js').wait(9000), undefined, false],
  ['was long up before a restart, and prints', () => serves(fresh(30).saves('a.js'), 9, 1), undefined, false],
  ['was long up before a crash', () => serves(fresh(30).exits(1).saves('a.js'), 2), undefined, true],
  ['prints now and then', () => fresh(200, 10), undefined, false],
  ['has printed for five minutes', () => fresh(300, 1), undefined, true],
  ['has passed before', () => serves(new JobModel({}).exits(0).saves('a.js'), 200), undefined, false],
  ['was up when a question timed out', () => timedOut(fresh(50), 60_000), 60_000, true],
  ['had hardly come up when a question timed out', () => timedOut(fresh(9), 60_000), 60_000, false],
])('a command that %s', (_, story, timeoutMs, isEndless) => {
  expect(seemsEndless(story().state, timeoutMs)).toBe(isEndless);
});
