import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withoutAddedReturns } from '../../../source/run/process/line-ends.js';

test('what a pty has made of a text becomes that text again, however the reads cut it', () => {
  const texts = fc.string({ unit: fc.constantFrom('a', 'é', '\r', '\n') }).map((text) => `${text}\n`);
  fc.assert(
    fc.property(texts, fc.integer({ min: 1, max: 5 }), (text, readSize) => {
      const pieces = [];
      const sink = withoutAddedReturns((bytes) => void pieces.push(bytes));
      const sent = Buffer.from(text.replaceAll('\n', '\r\n'));
      for (let start = 0; start < sent.length; start += readSize) sink(sent.subarray(start, start + readSize));
      expect(Buffer.concat(pieces).toString()).toBe(text);
    }),
  );
});
