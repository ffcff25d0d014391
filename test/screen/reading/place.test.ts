import fc from 'fast-check';
import { expect, test } from 'vitest';
import { firstPlace, isFollowing, reducePlace, viewOf } from '../../../source/screen/reading/place.js';
import { rowsOf } from '../../../source/screen/reading/rows.js';
import { numbered, outputOf } from '../../helpers/output.js';

const PLAIN = { goesToErrors: true, followsTail: false };
const TAIL = { goesToErrors: true, followsTail: true };
const ORIGINAL = { goesToErrors: false, followsTail: false };
/** Each third line holds only the graph's lines. */
const GRAPH = { ...PLAIN, canSelect: (line) => line % 3 !== 2 };

const scroll = (by, problemLine) => ({ type: 'scroll', by, problemLine });
const step = (direction) => ({ type: 'step', direction });
const aim = (at) => ({ type: 'aim', aim: at });
const errorAt = (line) => ({ messageLine: line, placeLine: line });
const visit = (line) => ({ type: 'visit', problem: errorAt(line) });
const reveal = (line) => ({ type: 'reveal', position: { line, column: 0 } });
const found = (line, selectedLine) => ({ type: 'found', line, selectedLine });
const [TOP, BOTTOM, FOLLOW, ESCAPE, PASSED] = ['top', 'bottom', 'toggle following', 'let go', 'passed'].map((type) => ({
  type,
}));

const geometryOf = (output, { canSelect, wrapWidth }) => ({
  rows: rowsOf(output, { wrapWidth }),
  width: 10,
  height: 10,
  canSelect,
});
const play = (events, habits, output) =>
  events.reduce(
    (place, event) => reducePlace(place, event, { ...habits, geometry: geometryOf(output, habits) }),
    firstPlace(habits),
  );

/** The place after the events in 100 lines, and its top line once there are 120. */
function outcome(events, habits) {
  const place = play(events, habits, outputOf(numbered(100)));
  const { visible, selectedLine } = viewOf(place, geometryOf(outputOf(numbered(120)), habits));
  return [place.name, visible[0].line, selectedLine].filter((part) => part !== undefined).join(' ');
}

test.each([
  ['the start', [], PLAIN, 'automatic 0'],
  ['an aim at the tail', [aim('tail')], PLAIN, 'automatic 110'],
  ['an aim at an error', [aim(errorAt(50))], PLAIN, 'automatic 47'],
  ['a tail that would push its error out', [aim(20), { type: 'keep', line: 20 }], PLAIN, 'automatic 17'],
  ['a tail that holds its error', [aim(95), { type: 'keep', line: 95 }], PLAIN, 'automatic 110'],
  ['a scroll', [scroll(5)], PLAIN, 'reading 5'],
  ['a scroll, and an aim', [scroll(5), aim('tail')], PLAIN, 'reading 5'],
  ['a scroll, and a pass', [scroll(5), PASSED], PLAIN, 'reading 5'],
  ['a scroll, and its rows found', [scroll(5), found(12)], PLAIN, 'reading 12'],
  ['rows found that nobody reads', [found(12)], PLAIN, 'automatic 0'],
  ['a scroll back to the top', [scroll(5), scroll(-9)], PLAIN, 'automatic 0'],
  ['a scroll to the end', [scroll(500)], PLAIN, 'end 110'],
  ['Escape', [scroll(5), ESCAPE], PLAIN, 'automatic 5'],
  ['Escape, and an aim', [scroll(5), ESCAPE, aim('top')], PLAIN, 'automatic 0'],
  ['g', [scroll(5), TOP], PLAIN, 'automatic 0'],
  ['G, and an aim', [BOTTOM, aim('top')], PLAIN, 'end 110'],
  ['G, and a line up', [BOTTOM, step(-1)], PLAIN, 'reading 89'],
  ['F twice', [FOLLOW, FOLLOW], PLAIN, 'reading 90'],
  ['a match in view', [reveal(4)], PLAIN, 'reading 0'],
  ['a match out of view', [reveal(50)], PLAIN, 'reading 47'],
  ['the end of a filter', [{ type: 'stay', line: 50, row: 2 }], PLAIN, 'reading 48'],
  ['e, and the next run', [visit(50), aim(errorAt(70))], PLAIN, 'errors 67'],
  ['e, and a scroll within the error', [visit(50), scroll(1, 50)], PLAIN, 'errors 48'],
  ['e, and a scroll away', [visit(50), scroll(20, 50)], PLAIN, 'reading 67'],
  ['e, and a pass', [visit(50), PASSED], PLAIN, 'automatic 0'],

  ['-f', [aim(errorAt(50))], TAIL, 'end 110'],
  ['-f and a scroll up', [scroll(-1)], TAIL, 'reading 89'],
  ['-f and a scroll up and down', [scroll(-1), scroll(1)], TAIL, 'end 110'],
  ['-f and g', [TOP], TAIL, 'reading 0'],
  ['-f and Escape', [TOP, ESCAPE], TAIL, 'end 110'],
  ['-f and the end of a filter', [{ type: 'stay', line: 50, row: 2 }], TAIL, 'end 110'],

  ['-c and an aim', [aim('tail')], ORIGINAL, 'automatic 0'],
  ['-c and G', [BOTTOM], ORIGINAL, 'reading 90'],
  ['-c and Escape', [scroll(5), ESCAPE], ORIGINAL, 'reading 5'],
  ['-c and following again', [FOLLOW, scroll(-1), scroll(1)], ORIGINAL, 'end 110'],

  ['a graph', [], GRAPH, 'automatic 0 0'],
  ['a graph and two steps', [step(1), step(1)], GRAPH, 'selected 0 3'],
  ['a graph and a step back', [reveal(3), step(-1)], GRAPH, 'selected 0 1'],
  ['a graph and a step past the screen', [reveal(9), step(1)], GRAPH, 'selected 1 10'],
  ['a graph and a page', [step(1), scroll(9)], GRAPH, 'selected 9 10'],
  ['a graph and G', [BOTTOM], GRAPH, 'selected 90 99'],
  ['a graph read to its end', [FOLLOW, { type: 'read to the end' }], GRAPH, 'selected 90 99'],
  ['a graph and Escape', [step(1), ESCAPE], GRAPH, 'selected 0 1'],
  ['a graph and its commit found', [step(1), found(3, 4)], GRAPH, 'selected 3 4'],
  ['a graph whose commit has moved apart', [step(1), found(0, 40)], GRAPH, 'selected 31 40'],
])('%s', (_, events, habits, expected) => {
  expect(outcome(events, habits)).toBe(expected);
});

const line = fc.nat(14);
const anyEvent = fc.oneof(
  fc.integer({ min: -12, max: 12 }).map(scroll),
  fc.constantFrom(step(1), step(-1), TOP, BOTTOM, FOLLOW, ESCAPE, PASSED, aim('top'), aim('tail')),
  ...[visit, reveal, found].map((event) => line.map(event)),
);
const anyHabits = fc
  .tuple(fc.constantFrom(PLAIN, TAIL, ORIGINAL, GRAPH), fc.constantFrom(undefined, 10))
  .map(([habits, wrapWidth]) => ({ ...habits, wrapWidth }));
const lengths = fc.array(fc.nat(35), { maxLength: 15 });
const make = (list) => outputOf(list.map((length) => `${'x'.repeat(length)}\n`));

test('after any events the view is a full stretch of the rows that holds the selection, also of another output', () => {
  fc.assert(
    fc.property(lengths, fc.array(anyEvent), anyHabits, lengths, (first, events, habits, second) => {
      const place = play(events, habits, make(first));
      const all = second.flatMap((length, number) =>
        Array.from(
          { length: habits.wrapWidth ? Math.max(1, Math.ceil(length / 10)) : 1 },
          (_, row) => `${number}:${row * 10}`,
        ),
      );
      const { visible, selectedLine } = viewOf(place, geometryOf(make(second), habits));
      const rows = visible.map((row) => `${row.line}:${row.column}`);
      expect(rows).toEqual(all.slice(all.indexOf(rows[0])).slice(0, 10));
      expect(rows).toHaveLength(Math.min(10, all.length));
      expect(selectedLine === undefined || (rows.includes(`${selectedLine}:0`) && habits.canSelect(selectedLine))).toBe(
        true,
      );
      if (isFollowing(place)) expect(rows.at(-1)).toBe(all.at(-1));
    }),
  );
});
