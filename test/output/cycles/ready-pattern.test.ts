import { expect, test } from 'vitest';
import { ReadyPattern } from '../../../source/output/cycles/ready-pattern.js';

test.each([
  ['port', ['port 80'], false],
  [String.raw`port \d+`, ['port 80'], false],
  ['^(a+)+$', [], true],
])('%s finds %j', (source, lines, isTooSlow) => {
  const pattern = new ReadyPattern(source);
  expect([pattern.matchesAmong([`${'a'.repeat(60)}!`, 'port 80']), pattern.isTooSlow]).toEqual([lines, isTooSlow]);
});
