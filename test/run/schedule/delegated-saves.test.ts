import { expect, test } from 'vitest';
import { unreloadedFileOf } from '../../../source/run/schedule/delegated-saves.js';
import { verdictOfJob } from '../../../source/run/schedule/verdict.js';
import { JobModel } from '../../helpers/job-model.js';

const NODEMON = { ports: [3000], hasWatches: true };
const up = (sample, spec = {}) => new JobModel(spec).shows(sample).wait(3000);
const talker = () => up({ ports: [3000] }).prints('Watching for changes in the orders collection');

function saves(job, relativePath) {
  const save = { relativePath, at: job.now, isSetUp: relativePath === '.env' };
  return job.send({ type: 'change', at: job.now, save: relativePath === 'README.md' ? undefined : save });
}

test.each([
  ['source that draws a reaction', () => saves(up(NODEMON), 'a.js').wait(2500).reacts(), 'left'],
  ['source that draws none', () => saves(up(NODEMON), 'a.js'), 'a.js'],
  ['source that draws a late one', () => saves(up(NODEMON), 'a.js').wait(9000).reacts(), 'left'],
  ['prose', () => saves(up(NODEMON), 'README.md'), 'left'],
  ['.env', () => saves(up(NODEMON), '.env'), 'restarted'],
  ['.env that draws a reaction', () => saves(up(NODEMON), '.env').wait(500).reacts(), 'left'],
  ['.env under a job of a config file', () => saves(up(NODEMON, { restartPolicy: 'never' }), '.env'), '.env'],
  [
    'source beside a port that no watcher has',
    () => saves(up({ ...NODEMON, hasUnwatchedPort: true }), 'a.js'),
    'restarted',
  ],
  ['source of a server that only speaks of watching', () => saves(talker(), 'a.js'), 'restarted'],
  ['the same once it has reacted', () => saves(saves(talker(), 'a.js').reacts().wait(9000), 'b.js'), 'b.js'],
])('a save of %s', (_, story, expected) => {
  const { starts, state } = story().wait(9000);
  expect(starts.length > 1 ? 'restarted' : (unreloadedFileOf(state) ?? 'left')).toBe(expected);
});

test.each([
  ['has drawn a reaction', {}, (job) => job.wait(500).reacts(), 'up'],
  ['has drawn none', {}, (job) => job, 'unknown'],
  [
    'has drawn only what turns out to be a beat',
    {},
    (job) => job.reacts().wait(900).shows({ reactedAt: 0 }),
    'unknown',
  ],
  ['has drawn none, beside an address that answers', { readyUrl: 'http://a' }, (job) => job, 'up'],
])('a marked server whose save %s', (_, more, story, verdict) => {
  const spec = { isServer: true, restartPolicy: 'lasting server', ...more };
  const job = story(saves(new JobModel(spec).replies('good').shows(NODEMON).wait(3000), 'a.js')).wait(9000);
  expect(verdictOfJob(job.spec, job.state)).toBe(verdict);
});
