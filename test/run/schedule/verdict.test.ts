import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { JobModel } from '../../helpers/job-model.js';
import { PROJECT } from '../../helpers/program.js';

const BEGINS = '6:45:16 AM - Starting compilation in watch mode...';
const AGAIN = '6:45:20 AM - File change detected. Starting incremental compilation...';
const PASSES = '6:45:18 AM - Found 0 errors. Watching for file changes.';
const FAILS = '6:45:17 AM - Found 1 error. Watching for file changes.';
const VITE_READY = '  VITE v8.0.0  ready in 212 ms';
const VITE_ERROR = ['6:45:23 AM [vite] Internal server error: Transform failed', `  File: ${PROJECT}/a.ts:1:7`];
const OWN_ERROR = ['TypeError: no', `    at load (${PROJECT}/cli.tsx:1:1)`];

const TOOLS_ONLY = { isToolsOnly: true };
const tsc = (steps = ['tsc -w'], spec = {}) =>
  new JobModel(spec, steps).shows(TOOLS_ONLY).prints(BEGINS, PASSES).wait(1000);
const vite = (steps = ['vite']) => new JobModel({}, steps).shows(TOOLS_ONLY).prints(VITE_READY).wait(1000);
const brokenVite = (steps) =>
  vite(steps)
    .prints(...VITE_ERROR)
    .wait(1000);
const server = (spec) => new JobModel({ isServer: true, ...spec });
const upServer = (spec, sample) =>
  server(spec)
    .shows({ ports: [3000], ...sample })
    .prints('listening')
    .wait(3000);
const reloader = (spec) => upServer({ restartPolicy: 'lasting server', ...spec }, { hasWatches: true });
const ADDRESS = { readyUrl: 'http://localhost:3000/' };
const LASTING = { ...ADDRESS, restartPolicy: 'lasting server' };
const asked = (reply, spec = ADDRESS, sample = {}) =>
  server(spec)
    .shows({ ports: [3000], ...sample })
    .replies(reply)
    .wait(3000);

// After each story a question comes, and three seconds pass. A restarted command has no verdict yet.
const STORIES = {
  'the exit': [
    ['0', () => new JobModel({}).exits(0), 'passed'],
    ['1', () => new JobModel({}).exits(1), 'failed'],
    ['0 after a save', () => new JobModel({}).saves('a.ts').exits(0), 'restarted'],
    ['0 after a save that was left to it', () => tsc().saves('a.ts').exits(0), 'restarted'],
    ['0 of a marked server', () => upServer().exits(0), 'failed'],
    ['none, of a command that listens', () => new JobModel({}).shows({ ports: [3000] }).wait(9000), 'none'],
    ['none, of a script around a tool', () => new JobModel({}).prints(BEGINS, PASSES), 'none'],
  ],
  'a first cycle': [
    ['that has passed', () => tsc(), 'passed'],
    ['that has failed', () => new JobModel({}).shows(TOOLS_ONLY).prints(BEGINS, FAILS), 'failed'],
    ['that goes on', () => new JobModel({}).shows(TOOLS_ONLY).prints(BEGINS), 'none'],
    ['of one of two builds', () => new JobModel({}).shows(TOOLS_ONLY).prints(BEGINS, BEGINS, PASSES), 'none'],
    ['without the ready line', () => tsc(['tsc -w'], { isServer: true, ready: 'never' }), 'none'],
    [
      'of rollup, whose plugin is still at work',
      () => new JobModel({}).shows({ ...TOOLS_ONLY, isBusy: true }).prints('bundles a → b...', 'created b in 5ms'),
      'none',
    ],
    [
      'of rollup, whose plugin fails late',
      () => new JobModel({}).shows(TOOLS_ONLY).prints('bundles a → b...', 'created b in 5ms', '[!] Error: no'),
      'failed',
    ],
    [
      'of vite build, whose first format has failed',
      () =>
        new JobModel({})
          .shows(TOOLS_ONLY)
          .prints(
            'watching for file changes...',
            'build started...',
            'Build failed with 1 error:',
            'build started...',
            'built in 5ms.',
          ),
      'failed',
    ],
  ],
  'a later cycle': [
    ['of a lone tsc', () => tsc().saves('a.ts').wait(300).prints(AGAIN, PASSES), 'passed'],
    ['of a lone tsc that has failed', () => tsc().saves('a.ts').wait(300).prints(AGAIN, FAILS), 'failed'],
    ['that never came', () => tsc().saves('a.ts'), 'restarted'],
    ['that began before the save', () => tsc().prints(AGAIN).wait(100).saves('a.ts').prints(PASSES), 'restarted'],
    ['after a save of the config', () => tsc().saves('tsconfig.json').wait(300).prints(AGAIN, PASSES), 'restarted'],
    [
      'after an earlier step',
      () => tsc(['generate', 'tsc -w']).saves('a.ts').wait(300).prints(AGAIN, PASSES),
      'restarted',
    ],
    ['beside another step', () => tsc(['tsc -w', 'check']).saves('a.ts').wait(300).prints(AGAIN, PASSES), 'restarted'],
    ['behind make', () => tsc(['make watch']).saves('a.ts').wait(300).prints(AGAIN, PASSES), 'restarted'],
    [
      'under restart = false',
      () =>
        tsc(['make'], { isServer: true, restartPolicy: 'lasting server' })
          .saves('a.ts')
          .wait(300)
          .prints(AGAIN, PASSES),
      'up',
    ],
  ],
  vite: [
    ['after a save of a source', () => vite().saves('a.ts'), 'up'],
    ['after a save of the manifest', () => vite().saves('package.json'), 'restarted'],
    ['after a save of a config that it reads once', () => vite().saves('postcss.config.js'), 'restarted'],
    ['after a step, and a save', () => vite(['tsc', 'vite']).saves('a.ts'), 'restarted'],
    [
      'with an error, after another reload',
      () => brokenVite().saves('b.ts').prints('6:45:24 AM [vite] page reload b.ts'),
      'failed',
    ],
    ['with an error, after a step and another save', () => brokenVite(['tsc', 'vite']).saves('b.ts'), 'failed'],
    ['with an error whose file is saved', () => brokenVite().saves('a.ts'), 'up'],
    [
      'with a config that it could not load',
      () => vite().prints('6:45:24 AM [vite] server restart failed', '6:45:25 AM [vite] page reload b.ts'),
      'failed',
    ],
  ],
  'a marked server': [
    ['at rest', () => server(), 'up'],
    ['that has listened for a moment, and is at work', () => server().shows({ isBusy: true, ports: [3000] }), 'none'],
    [
      'that has listened for long, and is at work',
      () =>
        server()
          .shows({ isBusy: true, ports: [3000] })
          .wait(3000),
      'up',
    ],
    [
      'with fewer ports than before',
      () =>
        upServer({}, { ports: [3000, 3001] })
          .saves('a.js')
          .shows({ ports: [3000] }),
      'restarted',
    ],
    ['before its ready line', () => server({ ready: 'listening' }).shows({ ports: [3000] }), 'none'],
    [
      'whose reloader keeps its port through an error',
      () =>
        server()
          .shows({ ports: [3000], hasWatches: true })
          .prints(...OWN_ERROR),
      'failed',
    ],
    [
      'that logs an error of its own, and does not watch',
      () =>
        server()
          .shows({ ports: [3000] })
          .prints(...OWN_ERROR),
      'up',
    ],
    ['whose runner has lost a command', () => server().shows({ ports: [3000], hasLostCommand: true }), 'failed'],
    ['that logs an error once it is up', () => reloader().prints(...OWN_ERROR), 'up'],
    [
      'whose error came between two changes',
      () =>
        reloader()
          .prints(...OWN_ERROR)
          .wait(200)
          .send({ type: 'change', at: 3200, since: 2900 }),
      'failed',
    ],
    [
      'whose error came after a write of data',
      () =>
        reloader()
          .prints(...OWN_ERROR)
          .send({ type: 'change', at: 2900, since: Infinity }),
      'up',
    ],
    ['that logs an exit once it is up', () => reloader().shows({ hasLostCommand: true }), 'up'],
    [
      'without a port that logs an error once it is up',
      () => upServer({ ready: 'listening' }, { ports: [], hasWatches: true }).prints('Error: retrying'),
      'up',
    ],
    ['that has lost its port', () => reloader().shows({ ports: [] }), 'failed'],
    [
      'that has closed a later port',
      () =>
        reloader()
          .shows({ ports: [3000, 3001] })
          .wait(3000)
          .shows({ ports: [3000] })
          .prints('Error: x'),
      'up',
    ],
    ['that has crashed under nodemon', () => reloader().prints('[nodemon] app crashed'), 'failed'],
    [
      'that nodemon has started anew',
      () => reloader().prints('[nodemon] app crashed').wait(9).prints('[nodemon] starting `node a.js`'),
      'up',
    ],
    [
      'whose reload has failed',
      () =>
        reloader()
          .saves('a.js')
          .reacts()
          .prints(...OWN_ERROR),
      'failed',
    ],
    [
      'whose reload has printed the ready line too',
      () =>
        reloader({ ready: 'listening' })
          .saves('a.js')
          .reacts()
          .prints('listening', ...OWN_ERROR),
      'up',
    ],
  ],
  'a ready-url': [
    ['that answers', () => asked('good'), 'up'],
    ['that answers while the server is at work', () => asked('good', ADDRESS, { isBusy: true }), 'up'],
    ['that refuses', () => asked('down').wait(100_000), 'none'],
    ['that says not yet', () => asked('starting').wait(100_000), 'none'],
    ['that never answers', () => asked(undefined).wait(100_000), 'none'],
    ['that gives an error at rest', () => asked('bad'), 'failed'],
    ['that gives an error at work', () => asked('bad', ADDRESS, { isBusy: true }), 'none'],
    ['that gives an error, and never rests', () => asked('bad', ADDRESS, { isBusy: true }).wait(70_000), 'failed'],
    ['that answers before the ready line', () => asked('good', { ...ADDRESS, ready: 'listening' }), 'none'],
    ['that refuses after the ready line', () => asked('down', { ...ADDRESS, ready: 'up' }).prints('up'), 'none'],
    ['that has turned bad without a save', () => asked('good').replies('bad'), 'failed'],
    ['that has turned good without a save', () => asked('bad').replies('good'), 'up'],
    ['that has fallen silent', () => asked('good').replies(undefined), 'none'],
    ['of a server that a save restarts', () => asked('good').replies(undefined).saves('a.js'), 'restarted'],
    [
      'that answers only until the reload',
      () => asked('good', LASTING).saves('a.js').wait(1500).replies('bad'),
      'failed',
    ],
    [
      'of a tool whose cycle has passed',
      () => asked('bad', ADDRESS, TOOLS_ONLY).prints(VITE_READY).wait(1000),
      'failed',
    ],
    ['of a tool that has failed', () => asked('good', ADDRESS, TOOLS_ONLY).prints(VITE_READY, ...VITE_ERROR), 'failed'],
    [
      'under a watcher that tells of a crash',
      () => asked('good', LASTING, { hasWatches: true }).prints('[nodemon] app crashed'),
      'failed',
    ],
    [
      'that overrules an error in a reload',
      () =>
        asked('good', LASTING, { hasWatches: true })
          .saves('a.js')
          .prints(...OWN_ERROR),
      'up',
    ],
  ],
};

describe.each(Object.entries(STORIES))('%s', (_, stories) => {
  test.each(stories)('%s', (_, story, expected) => {
    const { verdict, starts } = story().asks().wait(3000);
    expect([verdict, starts.length]).toEqual(expected === 'restarted' ? ['none', 2] : [expected, 1]);
  });
});

describe('a ready-url', () => {
  test.each(['good', 'bad'])('that is %s is asked again only for a question or a save', (reply) => {
    const job = asked(reply, LASTING);
    const { length } = job.requests;
    const more = () => job.wait(100_000).requests.length - length;
    expect([more(), job.asks().wait(9).send({ type: 'answered' }) && more(), job.saves('a.js') && more()]).toEqual([
      0, 1, 2,
    ]);
  });

  test('of a database is not asked for a save', () => {
    const job = asked('good', { ...LASTING, readyUrl: 'tcp://localhost:5432' });
    expect([job.saves('a.js').verdict, job.wait(9000).requests.length]).toEqual(['up', 1]);
  });

  test('gives nothing by a reply to a request from before the save', () => {
    const job = asked(undefined, LASTING).saves('a.js').wait(5000);
    expect(job.repliesLate('good', job.requests[0]).verdict).toBe('none');
    expect(job.repliesLate('good', job.requests[1]).verdict).toBe('up');
  });

  test('that is silent does not hide a failed reload for long', () => {
    const job = asked('good', LASTING, { hasWatches: true })
      .replies(undefined)
      .saves('a.js')
      .prints(...OWN_ERROR);
    expect(job.asks().wait(15_000).verdict).toBe('failed');
  });

  test.each([['down'], [undefined]])('that replies %s is bounded by the timeout, also once it was up', (reply) => {
    const spec = { ...ADDRESS, timeoutMs: 9000 };
    expect(asked(reply, spec).wait(6000).stopReason).toBe('timeout');
    expect(asked('good', spec).replies(reply).asks().wait(9000).stopReason).toBe('timeout');
  });
});

test('saves alone restart a tool only for the sake of a later job', () => {
  const startsAfterSave = (job) => job.saves('a.ts').wait(300).prints(AGAIN, PASSES).wait(9000).starts;
  expect(startsAfterSave(tsc(['make']))).toEqual(['start']);
  expect(startsAfterSave(tsc(['make']).send({ type: 'downstream', hasLaterJobs: true }))).toEqual(['start', 'verdict']);
});

test.each([
  ['paused', { type: 'pause', paused: true }],
  ['after an earlier job has failed', { type: 'upstream', health: 'bad' }],
])('a saved env file restarts no watcher while it is %s', (_, event) => {
  expect(tsc().send(event).send({ type: 'rerun', cause: 'missed' }).wait(9000).starts).toHaveLength(1);
});

test('the timeout ends a command whose tool has passed, if that is no ground', () => {
  expect(new JobModel({ timeoutMs: 5000 }).prints(BEGINS, PASSES).wait(5000).stopReason).toBe('timeout');
});

describe('for any order of events', () => {
  const action = fc.oneof(
    fc.tuple(fc.constant('prints'), fc.constantFrom(AGAIN, PASSES, PASSES, FAILS, '$ tsc --watch', 'Error: x')),
    fc.tuple(fc.constant('saves'), fc.constantFrom('a.ts', 'a.ts', 'tsconfig.json')),
    fc.tuple(fc.constant('wait'), fc.constantFrom(20, 300, 3000)),
    fc.tuple(
      fc.constant('shows'),
      fc.constantFrom(TOOLS_ONLY, { isToolsOnly: false }, { ports: [3000] }, { hasWatches: true }),
    ),
    fc.tuple(fc.constant('exits'), fc.constantFrom(0, 1)),
    fc.tuple(fc.constant('begins')),
    fc.tuple(fc.constant('begins')),
  );
  const world = fc.record({
    isServer: fc.boolean(),
    steps: fc.constantFrom(['tsc -w'], ['generate', 'tsc -w'], ['make']),
    actions: fc.array(action, { minLength: 3, maxLength: 12 }),
  });

  /** Keeps its own notes of each process, so that the check does not lean on the reducer's. */
  function play({ isServer, steps, actions }) {
    const job = new JobModel({ isServer }, steps);
    const notes = [];
    const current = () => (notes[job.starts.length] ??= { saves: [] });
    for (const [name, value] of actions) {
      const run = current();
      job.wait(20);
      if (run !== current() || (!job.isAlive && name !== 'saves' && name !== 'wait')) continue;
      if (name === 'saves') run.saves.push({ name: value, at: job.now });
      if (name === 'exits') run.exit = value;
      if (value === AGAIN) run.cycleAt = job.now;
      // A line of success counts only as the end of a cycle.
      if (value === AGAIN || value === FAILS || (value === PASSES && run.lastLine === AGAIN)) run.lastLine = value;
      if (name !== 'begins') job[name](value);
      else if (!job.reader.signs.cycle) job.shows(TOOLS_ONLY).prints(BEGINS, (run.lastLine = PASSES));
    }
    job.asks().wait(5000);
    return { job, run: current(), notes, isServer, steps };
  }
  const holds = (check) => () =>
    fc.assert(
      fc.property(world, (given) => void check(play(given))),
      { numRuns: 3000 },
    );

  test(
    'no pass is without a ground',
    holds(({ job, run, isServer }) => {
      if (job.verdict !== 'passed') return;
      if (!job.isAlive) expect([run.exit, isServer]).toEqual([0, false]);
      else if (!isServer) expect([job.sample.isToolsOnly, run.lastLine]).toEqual([true, PASSES]);
    }),
  );

  test(
    'no pass comes from a process that is older than a change, but for the fast way',
    holds(({ job, run, steps }) => {
      if (job.verdict !== 'passed' || run.saves.length === 0) return;
      expect([job.isAlive, steps]).toEqual([true, ['tsc -w']]);
      expect(run.saves.filter(({ name, at }) => name !== 'a.ts' || !(at <= run.cycleAt))).toEqual([]);
    }),
  );

  test(
    'no command that has exited is started again without a save since its start',
    holds(({ job, notes }) => {
      const finished = notes.slice(0, job.starts.length).filter(({ exit }) => exit !== undefined);
      expect(finished.filter(({ saves }) => saves.length === 0)).toEqual([]);
    }),
  );
});
