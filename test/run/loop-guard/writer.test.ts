import { expect, test } from 'vitest';
import { guessWriter } from '../../../source/run/loop-guard/writer.js';

test.each([
  ['record', 'idle', undefined, 'user'],
  ['other', 'idle', 'command', 'user'],
  ['record', 'run', 'user', 'command'],
  ['data', 'serving', 'user', 'command'],
  ['data', 'run', 'user', 'either'],
  ['source', 'serving', undefined, 'user'],
  ['source', 'serving', 'user', 'user'],
  ['source', 'serving', 'either', 'either'],
  ['source', 'serving', 'command', 'command'],
  ['source', 'start-up', undefined, 'either'],
  ['source', 'run', undefined, 'either'],
  ['other', 'serving', undefined, 'command'],
  ['other', 'serving', 'user', 'either'],
  ['other', 'run', undefined, 'command'],
  ['other', 'left behind', undefined, 'either'],
])('%s, at the moment %s and owned by %s, was written by %s', (fileKind, moment, owner, writer) => {
  expect(guessWriter({ fileKind, moment, owner })).toBe(writer);
});
