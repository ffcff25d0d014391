import { expect, test } from 'vitest';
import { INITIAL_BOARD, reduceBoard } from '../../../source/screen/board/board.js';

const jobsOf = (...verdicts) => verdicts.map((verdict, index) => ({ name: 'abc'[index], verdict, isRunning: false }));
const FACTS = {
  now: 0,
  jobs: jobsOf('passed', 'passed', 'passed'),
  isInHistory: false,
  pageRows: 10,
  helpRows: 25,
  problemCount: 3,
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
  expect(play(['?', 'G', 'j', 'k'])).toMatchObject({ board: { mode: { name: 'help', top: 14 } }, effects: [] });
  expect(play(['?', 'Escape'])).toMatchObject({ board: { mode: { name: 'output' } }, effects: [] });
  expect(play(['?', 'x'])).toMatchObject({ board: { mode: { name: 'output' } }, effects: [{ action: 'stop' }] });
});

test('in a prompt keys are text, and only a change of the text is passed on', () => {
  const { board, effects } = play(['/', 'q', 'Left', { type: 'paste', text: 'x' }, 'Enter']);
  expect(board.mode.name).toBe('output');
  expect(effects.map(({ stage, prompt }) => `${stage} ${prompt.text}`)).toEqual([
    'edited q',
    'edited xq',
    'accepted xq',
  ]);
  expect(play(['&', 'Backspace']).effects).toMatchObject([{ stage: 'cancelled' }]);
});

test('the list stays within the problems, and Escape goes to the selected one', () => {
  const { board, effects } = play(['L', 'j', 'j', 'j', 'Enter', 'k', 'Escape']);
  expect([board.mode.name, effects]).toMatchObject([
    'output',
    [
      { index: 2, opens: true },
      { index: 1, opens: false },
    ],
  ]);
  expect(play(['L'], { problemCount: 0 }).board).toMatchObject({
    mode: { name: 'output' },
    message: { text: 'no problems' },
  });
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
  ['history is being read', [], { isInHistory: true }, undefined],
])('when a job fails and %s', (_, keys, facts, front) => {
  const failure = { type: 'verdict', job: 'b', verdict: 'failed' };
  const { board } = play([failure], { jobs: jobsOf('passed', 'failed', 'failed'), ...facts }, play(keys).board);
  expect(board.front).toBe(front);
});

test('a reload closes a prompt, and pauses the new jobs if the old were paused', () => {
  const { board, effects } = play(['p', '/', { type: 'reloaded' }]);
  expect([board.mode.name, effects.at(-1)]).toEqual(['output', { type: 'pause', paused: true }]);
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
  expect(play([...earlier, '/', ...keys]).board.mode.prompt.text).toBe(text);
});

test('arguments take effect only when they are accepted', () => {
  expect(play([':', 'a', 'Escape', ':', 'b', 'Enter']).effects).toEqual([{ type: 'add-arguments', text: 'b' }]);
});
