import { expect, test } from 'vitest';
import { Reactions } from '../../source/run/reactions.js';

const SAVE = Symbol('save');
const NO_NEW_PROCESS = { spawnedAt: 0 };

/** A server that starts at 0 and is up at 1000. Each event is a time, and a save or a line. */
function play(events) {
  const reactions = new Reactions(0);
  reactions.noteOutput('listening', 200);
  reactions.noteUp(1000);
  let savedAt;
  for (const [at, event] of events.toSorted((one, other) => one[0] - other[0])) {
    if (event === SAVE) reactions.noteSave((savedAt = at));
    else reactions.noteOutput(event, at);
  }
  return { reactions, savedAt };
}

const beat = (gapMs, count, textOf) => Array.from({ length: count }, (_, n) => [200 + gapMs * (n + 1), textOf(n)]);
const polls = () => 'polled the queue';
const saveAt = (at) => [at, SAVE];

test.each([
  ['silence', [saveAt(5000)], false],
  ['a line before the save', [[4000, 'reloaded'], saveAt(5000)], false],
  ['any line after it', [saveAt(5000), [5200, 'loaded']], true],
  ['a late line', [saveAt(5000), [19_000, 'done']], true],
  ['a request', [saveAt(5000), [5200, 'GET /cart 200']], false],
  [
    'the same line for each of steady saves',
    [3000, 4000, 5000].flatMap((at) => [saveAt(at), [at + 50, 'loaded']]),
    true,
  ],
  ['a progress bar', [saveAt(5000), ...[1, 2, 3, 4].map((n) => [5000 + 100 * n, `building ${n}%`])], true],
  ['a heartbeat', [...beat(2800, 2, polls), saveAt(5000)], false],
  ['a heartbeat that first comes after the save', [...beat(2800, 2, polls), saveAt(1500)], false],
  ['a heartbeat with new words', [...beat(4000, 3, (n) => `order ${'abc'[n]}`), saveAt(11_000)], false],
  ['a heartbeat that speaks of changes', [...beat(2800, 3, (n) => `${n} changes`), saveAt(7000)], false],
  ['a quick one that does so', [...beat(200, 40, () => 'no changes'), saveAt(5100)], false],
  ['chatter', [[4100, 'one'], [4900, 'two'], saveAt(5000), [5300, 'three']], false],
  ['a word of reloading in chatter', [[4900, 'two'], saveAt(5000), [5300, 'Reloading']], true],
  ['a line between heartbeats', [...beat(5000, 3, polls), saveAt(13_500), [13_600, 'loaded']], true],
])('whether %s is a reaction', (_, events, isReaction) => {
  const { reactions, savedAt } = play(events);
  expect(reactions.reactionTo(savedAt, NO_NEW_PROCESS) >= savedAt).toBe(isReaction);
});

test.each([{ spawnedAt: 5100 }, { spawnedAt: 0, cycleAt: 5100 }])('%j is a reaction', (processes) => {
  expect(play([saveAt(5000)]).reactions.reactionTo(5000, processes)).toBe(5100);
});

test.each([
  ['before it is up', 500, true, false],
  ['just after that', 1030, true, false],
  ['later', 5000, true, true],
  ['before it is up, when all of its servers watch', 500, false, true],
])('whether what its start brings answers a save %s', (_, at, hasUnwatchedPort, isReaction) => {
  const { reactions } = play([saveAt(at), [at + 20, 'Local: http://localhost:5173/']]);
  const processes = { spawnedAt: at + 5, cycleAt: 990, hasUnwatchedPort };
  expect(reactions.reactionTo(at, processes) >= at).toBe(isReaction);
});

test.each([
  ['a line of reloading', [[1050, '[vite] page reload a.ts']], {}],
  ['a cycle', [], { cycleAt: 1050 }],
])('%s answers a save as soon as it is up', (_, lines, processes) => {
  const { reactions } = play([saveAt(1030), ...lines]);
  expect(reactions.reactionTo(1030, { spawnedAt: 0, hasUnwatchedPort: true, ...processes })).toBe(1050);
});

test('a reaction is remembered through any number of later lines', () => {
  const { reactions } = play([saveAt(5000), [5100, 'loaded']]);
  reactions.reactionTo(5000, NO_NEW_PROCESS);
  for (let line = 0; line < 1000; line++) reactions.noteOutput('GET / 200', 6000 + line);
  expect(reactions.reactionTo(5000, NO_NEW_PROCESS)).toBe(5100);
});

test.each([
  ['a request', [saveAt(5000), [5200, 'GET /cart 200']], true],
  ['a heartbeat', [...beat(2800, 2, polls), saveAt(5000)], false],
])('whether %s ends an error', (_, events, expected) => {
  expect(play(events).reactions.hasSpokenSince(5000)).toBe(expected);
});

test.each([
  [['index.html'], true, true],
  [['index.html', 'api.js'], true, false],
  [['index.html', 'api.js'], false, true],
  [['index.html', 'src/cart2.js'], true, true],
])(
  'whether the reload of a page answers the save of %j, beside an unwatched port: %s',
  (paths, hasUnwatchedPort, is) => {
    const { reactions } = play([]);
    reactions.noteSave(5000, paths);
    reactions.noteOutput('[vite] page reload index.html\n[vite] hmr update /src/cart2.js', 5100);
    expect(reactions.reactionTo(5000, { spawnedAt: 0, hasUnwatchedPort }) >= 5000).toBe(is);
  },
);
