import { expect, test } from 'vitest';
import { healthOf } from '../../../source/run/schedule/health.js';
import { verdictOfJob } from '../../../source/run/schedule/verdict.js';
import { JobModel } from '../../helpers/job-model.js';

const passed = () => new JobModel({}).exits(0);
const narrowed = () => passed().send({ type: 'narrow', isNarrowed: true }).send({ type: 'rerun' });
const off = (job = passed()) => job.send({ type: 'turn off' });

test.each([
  ['a pass with added arguments', () => narrowed().exits(0), 2, 'pending', 'unknown'],
  ['a question after it', () => narrowed().exits(0).asks().exits(1), 3, 'bad', 'failed'],
  ['a question during it', () => narrowed().asks().exits(0).exits(0), 3, 'good', 'passed'],
  [
    'a save after that',
    () => narrowed().exits(0).asks().exits(0).send({ type: 'answered' }).saves('a').exits(0),
    4,
    'pending',
    'unknown',
  ],
  ['a job that is off', () => off().saves('a').asks().wait(9000), 1, 'bad', 'unknown'],
  [
    'a server that is off',
    () =>
      off(new JobModel({ isServer: true }).wait(3000))
        .saves('a')
        .wait(9000),
    1,
    'bad',
    'unknown',
  ],
  ['a timer that is off', () => off(new JobModel({ intervalMs: 1000 }).exits(0)).wait(9000), 1, 'bad', 'unknown'],
  ['space after that', () => off().saves('a').send({ type: 'rerun' }).exits(0), 2, 'good', 'passed'],
])('%s', (_, story, ...expected) => {
  const { starts, spec, state } = story();
  expect([starts.length, healthOf(spec, state), verdictOfJob(spec, state)]).toEqual(expected);
});
