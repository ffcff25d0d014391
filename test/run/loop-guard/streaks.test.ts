import { expect, test } from 'vitest';
import { momentOf } from '../../../source/run/loop-guard/moment.js';
import { Streaks } from '../../../source/run/loop-guard/streaks.js';

const RUN_GAP_MS = 100_000;
const NEVER = 150;

/** One job's guard. Each change is dated `offsetMs` after the start of the last run. */
function guard() {
  const streaks = new Streaks();
  let author = { number: 0, startedAt: 0, isServer: false };
  const start = (isByHand = false, cutShortAtMs = Infinity) => {
    streaks.runStarted(isByHand, cutShortAtMs);
    author = { ...author, number: author.number + 1, startedAt: author.startedAt + RUN_GAP_MS };
  };
  const judge = ({ offsetMs = 100, ...facts }) =>
    streaks.judge({
      path: '/shop/report.txt',
      kind: 'modified',
      fileKind: 'other',
      moment: 'run',
      author,
      at: author.startedAt + offsetMs,
      ...facts,
    }).action;
  /** The number of runs until what each of them writes causes no other. */
  const runsOf = (factsIn) => {
    for (let run = 1; run < NEVER; run++) {
      start();
      if (!['run', 'delay'].includes(judge(factsIn(run)))) return run;
    }
    return NEVER;
  };
  return { start, judge, runsOf, streaks };
}

const SOURCE = { path: '/shop/cart.js', fileKind: 'source' };
const PAGE = { path: '/shop/status.html', fileKind: 'source' };
const madeIn = (run) => (run === 1 ? 'created' : 'modified');
const word = (run) => 'x'.repeat(run);

test.each([
  ['a report', () => ({}), 5],
  ['a report with a number in its name', (run) => ({ path: `/shop/log-${run}.txt`, kind: 'created' }), 5],
  ['a file with a made-up name', (run) => ({ path: `/shop/${word(run)}`, kind: 'created' }), 5],
  ['a file in a made-up folder', (run) => ({ path: `/shop/${word(run)}/a`, kind: 'created' }), 20],
  ['two files in turn', (run) => ({ path: `/shop/${word(1 + (run % 2))}` }), 20],
  ['a log', () => ({ fileKind: 'record' }), 1],
  ['a bundle in an output folder', (run) => ({ path: `/shop/dist/${word(run)}`, outputFolder: '/shop/dist' }), 2],
  ['source that it stamps', () => SOURCE, 5],
  ['source that it stamps, later in its first run', (run) => ({ ...SOURCE, offsetMs: run === 1 ? 1500 : 400 }), 6],
  ['source at uneven moments', (run) => ({ ...SOURCE, offsetMs: (run % 2) * 900 }), 20],
  ['source that was once far out of step', (run) => ({ ...SOURCE, offsetMs: run === 2 ? 9000 : 100 }), 20],
  ['source while another job runs', () => ({ ...SOURCE, isDuringOtherRun: true }), 20],
  ['source while another job runs, and then this one', (run) => ({ ...SOURCE, isDuringOtherRun: run < 7 }), 20],
  [
    'source in start-ups, and then in runs that end',
    (run) => ({ ...SOURCE, moment: run < 7 ? 'start-up' : 'run' }),
    20,
  ],
  ['source that it has made', (run) => ({ ...SOURCE, kind: madeIn(run) }), 5],
  ['the same bytes', () => ({ sameBytes: 'rewritten' }), 1],
  ['a by-product', () => ({ isByProduct: true }), 1],
  ['a file that it keeps open', () => ({ isOpenInRun: true, moment: 'idle' }), 1],
  ['a scratch file', () => ({ isScratchWork: true }), 2],
  ['a growing file just after its end', (run) => ({ moment: 'just after', size: run }), 5],
  [
    'a growing file once just after its end, and then within it',
    (run) => ({ moment: run === 2 ? 'just after' : 'run', size: run }),
    5,
  ],
  ['a log that was once written late', (run) => ({ fileKind: 'record', moment: run === 1 ? 'idle' : 'just after' }), 2],
  ['a file of one size just after its end', () => ({ moment: 'just after', size: 9 }), 20],
  ['data beside a server', () => ({ fileKind: 'data', moment: 'serving' }), 1],
  ['a file that a server makes', (run) => ({ moment: 'serving', kind: madeIn(run), offsetMs: 9000 }), 5],
  ['a file on a timer, on a busy machine', (run) => ({ moment: 'serving', offsetMs: 3000 + (run % 2) * 400 }), 5],
  ['a file on a timer that was once saved', (run) => ({ moment: 'serving', offsetMs: run === 1 ? 60_000 : 3000 }), 21],
  ['source in the start-up of a server', () => ({ ...SOURCE, moment: 'start-up' }), 20],
  ['source that a server makes as it starts', (run) => ({ ...SOURCE, moment: 'start-up', kind: madeIn(run) }), 5],
  ['source that a server makes', (run) => ({ ...SOURCE, moment: 'serving', kind: madeIn(run) }), 5],
  ['source with the same bytes beside a server', () => ({ ...SOURCE, moment: 'serving', sameBytes: 'rewritten' }), 2],
  ['a page that is touched beside a server', () => ({ ...PAGE, moment: 'serving', sameBytes: 'touched' }), 20],
  ['a page in step with the starts of a server', () => ({ ...PAGE, moment: 'serving' }), 20],
  ['code in step with them', () => ({ ...SOURCE, moment: 'serving' }), 100],
  ['a page that git does not track', () => ({ ...PAGE, moment: 'serving', mayBeReport: () => true }), 5],
  [
    'source under new names',
    (run) => ({ ...SOURCE, path: `/${word(run)}.js`, moment: 'serving', kind: 'created' }),
    20,
  ],
  ['source out of step with them', (run) => ({ ...SOURCE, moment: 'serving', offsetMs: (run % 2) * 900 }), NEVER],
  ['any file out of step with the starts', (run) => ({ moment: 'serving', offsetMs: (run % 2) * 9000 }), NEVER],
  ['anything while nothing runs', () => ({ moment: 'idle' }), NEVER],
  ["an earlier job's product", () => ({ isByEarlierJob: true, isByProduct: true }), NEVER],
])('the runs of a command with which there changes %s', (_, factsIn, runs) => {
  expect(guard().runsOf(factsIn)).toBe(runs);
});

test('a file that was saved while nothing ran gets twenty runs, of which the last three wait for a pause', () => {
  const { start, judge } = guard();
  judge({ moment: 'idle' });
  const actions = Array.from({ length: 20 }, () => (start(), judge({})));
  expect(actions.slice(15)).toEqual(['run', 'delay', 'delay', 'delay', 'hold']);
});

test('stamped source waits for a pause before its last run, and then costs no run until somebody saves it', () => {
  const { start, judge, runsOf } = guard();
  const actions = Array.from({ length: 5 }, () => (start(), judge(SOURCE)));
  expect(actions).toEqual(['run', 'run', 'run', 'delay', 'hold']);
  expect(runsOf(() => ({ ...SOURCE, offsetMs: 1500 }))).toBe(1);
  judge({ ...SOURCE, moment: 'idle' });
  expect(runsOf(() => SOURCE)).toBe(20);
});

test('a save of source that is undone during a run waits for no pause', () => {
  const { start, judge } = guard();
  start();
  expect(judge({ ...SOURCE, isScratchWork: true })).toBe('run');
});

test('saves during the runs of a formatter are not taken for stamps', () => {
  const { start, judge } = guard();
  const formatted = { ...SOURCE, sameBytes: 'rewritten' };
  const actions = [formatted, SOURCE, formatted, SOURCE, SOURCE].map((facts) => (start(), judge(facts)));
  expect(actions).toEqual(['drop', 'run', 'drop', 'run', 'run']);
});

test('quick saves of a new source file beside a server wait for a pause before any is held', () => {
  const { start, judge } = guard();
  const actions = [];
  let offsetMs = 0;
  for (let save = 1; save <= 100; save++) {
    const isRestarted = actions.at(-1) !== 'delay' || save % 10 === 0;
    if (isRestarted) start();
    offsetMs = isRestarted ? 1000 : offsetMs + 1000;
    actions.push(judge({ ...SOURCE, moment: 'serving', kind: madeIn(save), offsetMs: save === 1 ? 30_000 : offsetMs }));
  }
  expect(new Set(actions)).toEqual(new Set(['run', 'delay']));
});

test('a known report costs no further run, even after a run that did not write it, until somebody saves it', () => {
  const { start, judge, runsOf } = guard();
  runsOf(() => ({}));
  start();
  expect(runsOf(() => ({}))).toBe(1);
  judge({ moment: 'idle' });
  expect(runsOf(() => ({}))).toBe(20);
});

test('a streak ends with a run in which the path does not change, unless that run was cut short before its time', () => {
  const lengthAfter = (cutShortAtMs) => {
    const { start, judge, runsOf } = guard();
    for (let run = 0; run < 3; run++) {
      start();
      judge({ offsetMs: 5000 });
    }
    start();
    start(false, cutShortAtMs);
    return judge({ offsetMs: 5000 }) === 'run' && runsOf(() => ({ offsetMs: 5000 }));
  };
  expect([lengthAfter(9000), lengthAfter(1000)]).toEqual([4, 1]);
});

test.each([
  ['a report that has changed during a run', [{}], true],
  ['a report that was then saved while nothing ran', [{}, { moment: 'idle' }], false],
  ['source that has changed during a run', [{ fileKind: 'source' }], false],
  ['source that a run has made', [{ fileKind: 'source', kind: 'created' }], true],
  ['new source beside a server', [{ fileKind: 'source', kind: 'created', moment: 'serving' }], false],
  ['source in an output folder', [{ fileKind: 'source', outputFolder: '/shop' }], true],
])("whether %s seems to be the command's own", (_, changes, seemsOwn) => {
  const { start, judge, streaks } = guard();
  start();
  changes.forEach(judge);
  expect(streaks.seemsOwn('/shop/report.txt')).toBe(seemsOwn);
});

test('a file on a timer that is held stays so after the restart for a save', () => {
  const { start, judge, runsOf } = guard();
  runsOf(() => ({ moment: 'serving', offsetMs: 3000 }));
  expect([6000, 9000].map((offsetMs) => judge({ moment: 'serving', offsetMs }))).toEqual(['hold', 'hold']);
  start();
  expect(judge({ moment: 'serving', offsetMs: 3000 })).toBe('hold');
});

test.each(['start-up', 'serving'])('a hold that began in %s ends with a change after a far longer pause', (moment) => {
  const { judge, runsOf } = guard();
  runsOf(() => ({ moment, offsetMs: 2000 }));
  expect([4000, 11_000].map((offsetMs) => judge({ moment: 'serving', offsetMs }))).toEqual(['hold', 'run']);
});

test('a server that writes a file as it starts and then each minute is restarted for the timer only once', () => {
  const { start, judge, runsOf } = guard();
  runsOf(() => ({ moment: 'start-up' }));
  expect(judge({ moment: 'serving', offsetMs: 60_000 })).toBe('run');
  start();
  expect([judge({ moment: 'start-up' }), judge({ moment: 'serving', offsetMs: 60_000 })]).toEqual(['hold', 'hold']);
});

test('many changes during one run count once', () => {
  const { start, judge } = guard();
  start();
  expect(new Set(Array.from({ length: 30 }, () => judge({})))).toEqual(new Set(['run']));
});

test.each([
  ['that a run has made', 'created', 'hold'],
  ['that a person saves twice', 'modified', 'run'],
])('after new bytes and then the same again, the next change to a file %s', (_, kind, action) => {
  const { start, judge } = guard();
  for (const facts of [{ kind }, { sameBytes: 'rewritten' }]) {
    start();
    judge(facts);
  }
  start();
  expect(judge({})).toBe(action);
});

test('beside a server, a touch asks for a restart, and space forgets what was held', () => {
  const { start, judge, runsOf } = guard();
  start();
  expect(judge({ ...SOURCE, moment: 'start-up', sameBytes: 'touched' })).toBe('run');
  runsOf(() => ({ moment: 'serving' }));
  start(true);
  expect(judge({ moment: 'serving' })).toBe('run');
});

test.each([
  [{}, 9e9, 'run'],
  [{ endedAt: 1000 }, 1010, 'run'],
  [{ endedAt: 1000 }, 1200, 'just after'],
  [{ endedAt: 1000 }, 1400, 'idle'],
  [{ endedAt: 1000, hasLeftovers: true }, 9000, 'left behind'],
  [{ endedAt: 1000, hasLeftovers: true }, 12_000, 'idle'],
  [{ isServer: true, upAt: 2000 }, 1900, 'start-up'],
  [{ isServer: true, upAt: 2000 }, 2100, 'serving'],
  [{ isServer: true }, 61_000, 'serving'],
])('in a run %j, the moment at %d is %s', (run, at, moment) => {
  expect(momentOf({ number: 1, startedAt: 0, isServer: false, ...run }, at)).toBe(moment);
});
