import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Output } from '../../../source/output/output.js';
import { numbered, outputOf, paint } from '../../helpers/output.js';

test('lines of any length are found again, however they arrive', () => {
  const length = fc.oneof(fc.nat(40), fc.integer({ min: 65_500, max: 65_560 }), fc.nat(200_000));
  fc.assert(
    fc.property(fc.array(length, { maxLength: 12 }), fc.integer({ min: 1000, max: 150_000 }), (lengths, chunk) => {
      const text = lengths.map((count, index) => `${index % 10}${'x'.repeat(count)}$\n`).join('');
      const output = outputOf(text.match(new RegExp(`[^]{1,${chunk}}`, 'g')) ?? []);
      expect(output.endLine).toBe(lengths.length);
      for (const [line, count] of lengths.entries()) {
        expect(paint(output, line, 0, 1) + paint(output, line, count + 1)).toBe(`${line % 10}$`);
      }
    }),
    { numRuns: 60 },
  );
});

test('a style set long ago holds in later blocks', () => {
  const output = outputOf(`\x1b[1m${numbered(30_000, (number) => `\x1b[31m${number}\x1b[39m.`)}`);
  expect(paint(output, 29_999)).toBe('\x1b[0;1;31m29999\x1b[0;1m.\x1b[0m');
});

test.each(['\n', 'y\n', 'a longer line of text\n', 'no newline at all'])(
  '%j for ever stays within the limit',
  (unit) => {
    const output = new Output(2 ** 20);
    const chunk = Buffer.from(unit.repeat(3000));
    let count = 0;
    for (; count * chunk.length < 2 ** 22; count++) output.write(chunk);
    expect(output.store.size).toBeLessThanOrEqual(2 ** 20);
    expect(output.store.droppedBytes).toBeGreaterThan(2 ** 21);
    expect(output.endLine).toBe(unit.endsWith('\n') ? count * 3000 : 1);
  },
);

test('past the limit the start and the end are kept, with their numbers, and the gap is marked', () => {
  const output = outputOf(numbered(300_000), { maxBytes: 2 ** 20 });
  const { start, end } = output.store.missing;
  expect(start).toBeGreaterThan(40_000);
  expect([0, start - 2, start - 1, end, 299_999].map((line) => output.text(line))).toEqual([
    'line 0',
    `line ${start - 2}`,
    ` ${end - start + 1} lines dropped here, past --max-output `,
    `line ${end}`,
    'line 299999',
  ]);
});
