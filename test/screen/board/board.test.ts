import { expect, test } from 'vitest';
import { reduceBoard } from '../../../source/screen/board/board.js';
import { INITIAL_BOARD } from '../../../source/screen/board/state.js';

const jobsOf = (...verdicts) => verdicts.map((verdict, index) => ({ name: 'abc'[index], verdict, isRunning: false }));
const FACTS = {
  now: 0,
  jobs: jobsOf('passed', 'passed', 'passed'),
  isInHistory: false,
  pageRows: 10,
  helpRows: 25,
  hasProblems: true,
  hasCommand: true,
};

/** Plays keys and events, and returns the last board with every effect. */
function play(inputs, facts = {}, start = INITIAL_BOARD) {
  return inputs.reduce(
    ({ board, effects }, input) => {
      const step = reduceBoard(board, typeof input === 'string' ? { type: 'key', key: input } : input, {
        ...FACTS,
        ...facts,
      });
      return { board: step.board, effects: [...effects, ...(step.effect ? [step.effect] : [])] };
    },
    { board: start, effects: [] },
  );
}

test.each([
  [['Tab'], 'b'],
  [['Shift-Tab'], 'c'],
  [['3', 'Tab'], 'a'],
  [['2', '9'], 'b'],
])('%j brings job %s to the front', (keys, front) => {
  expect(play(keys).board.front).toBe(front);
});

test('the help scrolls within its length, Escape only closes it, and another key also does its work', () => {
  expect(play(['?', 'G', 'j', 'k'])).toMatchObject({ board: { stack: [{ list: { top: 14 } }] }, effects: [] });
  expect(play(['?', 'Escape'])).toMatchObject({ board: { stack: [] }, effects: [] });
  expect(play(['?', 'x'])).toMatchObject({ board: { stack: [] }, effects: [{ action: 'stop' }] });
});

const OPEN = { type: 'row-opened' };
const click = (view, row) => ({ type: 'mouse', action: 'click', target: { view, row } });
const wheel = (view) => ({ type: 'mouse', action: 'wheel down', target: { view, row: 1 } });

test.each([
  [[OPEN, 'j'], {}, ['opened row'], ['act down']],
  [[OPEN, 'Escape'], {}, [], []],
  [[OPEN, 'Escape'], { hasFilter: true }, ['opened row'], ['act back']],
  [[OPEN, 'q'], {}, [], []],
  [[OPEN, 'q', 'q'], {}, [], ['act quit']],
  [[OPEN, 'Q'], {}, [], ['act quit']],
  [[OPEN, 'Ctrl-C'], {}, [], ['act quit']],
  [[OPEN, OPEN, 'Escape'], {}, [], []],
  [[OPEN, '?', 'Escape'], {}, ['opened row'], []],
  [[OPEN, 'L', 'q'], {}, [], []],
  [[OPEN, 'Tab'], {}, [], []],
  [[OPEN, { type: 'reloaded' }], {}, [], ['pause']],
  [[OPEN, wheel('opened row'), wheel('job a')], {}, ['opened row'], ['scroll opened row', 'scroll job a']],
  [[OPEN, click('job a', 3)], {}, ['opened row'], ['click job a']],
  [[OPEN, click('job b')], {}, [], []],
  [['L', 'j', 'z', 'Enter'], {}, ['problems'], ['act-in-list down', 'act-in-list fold', 'act-in-list open']],
  [['L', 'Escape'], {}, [], ['act-in-list back']],
  [['L', 'Space', '?', 'Escape'], {}, ['problems'], ['act rerun']],
  [['L', 'w'], {}, [], ['act wrap']],
  [['L', 'q'], {}, [], ['act quit']],
  [['L', wheel('problems')], {}, ['problems'], ['act-in-list down']],
  [['Space', 'x', 'i', ':', 'j'], { hasCommand: false }, [], ['act down']],
])('%j with %j leaves the views %j, and does %j', (inputs, facts, stack, done) => {
  const { board, effects } = play(inputs, facts);
  expect(board.stack.map(({ id }) => id)).toEqual(stack);
  expect(effects.map(({ type, action, view }) => [type, action ?? view].filter(Boolean).join(' '))).toEqual(done);
});

test('in a prompt keys are text, and only a change of the text is passed on', () => {
  const { board, effects } = play(['/', 'q', 'Left', { type: 'paste', text: 'x' }, 'Enter']);
  expect(board.input.name).toBe('keys');
  expect(effects.map(({ stage, prompt }) => `${stage} ${prompt.text}`)).toEqual([
    'edited q',
    'edited xq',
    'accepted xq',
  ]);
  expect(play(['&', 'Backspace']).effects).toMatchObject([{ stage: 'cancelled' }]);
});

test('the list opens only with a problem, and while it has none the keys go to the output', () => {
  const none = { hasProblems: false };
  expect(play(['L'], none).board).toMatchObject({ stack: [], message: { text: 'no problems' } });
  const { board } = play(['L']);
  expect(play(['j'], none, board)).toMatchObject({
    board: { stack: [{ id: 'problems' }] },
    effects: [{ type: 'act' }],
  });
  expect(play(['L'], none, board).board).toMatchObject({ stack: [], message: undefined });
});

test('a message does not outlive the run that it was about', () => {
  const after = (job) =>
    play([
      { type: 'say', text: 'no problems', job: 'a' },
      { type: 'run-changed', job },
    ]).board.message?.text;
  expect([after('a'), after('b')]).toEqual([undefined, 'no problems']);
});

test('outside a prompt a paste does nothing', () => {
  expect(play([{ type: 'paste', text: 'q' }])).toEqual({ board: INITIAL_BOARD, effects: [] });
});

test.each([
  ['nobody is looking', [], {}, 'b'],
  ['the user has just scrolled', ['j'], { now: 4000 }, undefined],
  ['the user scrolled long ago', ['j'], { now: 6000 }, 'b'],
  ['a prompt is open', ['/'], { now: 6000 }, undefined],
  ['a row is open', [OPEN], { now: 6000 }, undefined],
  ['history is being read', [], { isInHistory: true }, undefined],
])('when a job fails and %s', (_, keys, facts, front) => {
  const failure = { type: 'verdict', job: 'b', verdict: 'failed' };
  const { board } = play([failure], { jobs: jobsOf('passed', 'failed', 'failed'), ...facts }, play(keys).board);
  expect(board.front).toBe(front);
});

test('a reload closes a prompt, and pauses the new jobs if the old were paused', () => {
  const { board, effects } = play(['p', '/', { type: 'reloaded' }]);
  expect([board.input.name, effects.at(-1)]).toEqual(['keys', { type: 'pause', paused: true }]);
});

test.each([
  [['S'], 'all'],
  [['S', 'S'], undefined],
  [['S', 's'], 'failing'],
  [['s', 's'], undefined],
])('after %j the jobs with a pane are %s', (keys, split) => {
  expect(play(keys).board.split).toBe(split);
});

test.each([
  [['Up'], 'b'],
  [['Up', 'Up', 'Up'], 'a'],
  [['Up', 'Up', 'Down'], 'b'],
  [['Up', 'Down', 'Down'], ''],
])('in a search, %j recalls %j', (keys, text) => {
  const earlier = ['/', 'a', 'Enter', '/', 'b', 'Enter', '&', 'c', 'Enter', '/', 'd', 'Escape'];
  expect(play([...earlier, '/', ...keys]).board.input.prompt.text).toBe(text);
});

test('arguments take effect only when they are accepted', () => {
  expect(play([':', 'a', 'Escape', ':', 'b', 'Enter']).effects).toEqual([{ type: 'add-arguments', text: 'b' }]);
});
