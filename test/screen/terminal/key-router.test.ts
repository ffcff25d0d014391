import { expect, test } from 'vitest';
import { KeyRouter } from '../../../source/screen/terminal/key-router.js';

/** Types to a job, which ends where the reads have `null`. */
function route(...reads) {
  const got = { job: '', screen: '' };
  const router = new KeyRouter((bytes) => (got.screen += bytes));
  router.divert((bytes) => (got.job += bytes));
  for (const read of reads) {
    if (read === null) router.divert(undefined);
    else router.route(Buffer.from(read));
  }
  return got;
}

test('Ctrl-] and what follows it go to the screen, but not from inside a paste', () => {
  expect(route('a\x1dq')).toEqual({ job: 'a', screen: '\x1dq' });
  expect(route('\x1b[200~a\x1dq', 'q\x1b[201~\x1d').screen).toBe('\x1d');
});

test('the rest of a paste is dropped when its job ends, and later keys work', () => {
  expect(route('\x1b[200~one\n', null, 'quit\x1b[2', '01~j', 'k')).toEqual({ job: '\x1b[200~one\n', screen: 'jk' });
});

test('a burst counts as a paste in a terminal that does not mark them', () => {
  expect(route('x'.repeat(500), null, 'q').screen).toBe('');
  expect(route('x', null, 'q').screen).toBe('q');
});
