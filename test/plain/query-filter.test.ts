import fc from 'fast-check';
import { expect, test } from 'vitest';
import { QueryFilter } from '../../source/plain/query-filter.js';

const QUERIES = [
  '\x1b[6n',
  '\x1b[c',
  '\x1b[>0c',
  '\x1b[?u',
  '\x1b[?2026$p',
  '\x1b[18t',
  '\x1b]11;?\x07',
  '\x1b]4;1;?\x1b\\',
  '\x1bP+q544e\x1b\\',
];
const OTHERS = ['text é', '\x1b[31m', '\x1b[2J', '\x1b[1C', '\x1b]8;;file:///a\x07', '\r\n'];

test('queries are left out and all else is kept, wherever the reads are cut', () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...QUERIES, ...OTHERS)), fc.integer({ min: 1, max: 9 }), (parts, size) => {
      const bytes = Buffer.from(parts.join(''));
      const filter = new QueryFilter();
      const kept = [];
      for (let at = 0; at < bytes.length; at += size) kept.push(filter.filter(bytes.subarray(at, at + size)));
      expect(Buffer.concat(kept).toString()).toBe(parts.filter((part) => OTHERS.includes(part)).join(''));
    }),
  );
});
