import { expect, test } from 'vitest';
import { MouseReader } from '../../../source/screen/terminal/mouse-reader.js';

test.each([
  [['\x1b[<0;5;3M\x1b[<0;5;3m'], '', ['click 4 2']],
  [['j\x1b[<65;300;1Mk\x1b[<80;1;1M'], 'jk', ['wheel down 299 0', 'wheel up 0 0']],
  [['\x1b[<6', '4;1;2M'], '', ['wheel up 0 1']],
  [['\x1b[<2;1;1M'], '', []],
  [['\x1b[M qq\x1b[M#qqj'], 'j', ['click 80 80']],
  [['\x1b[Ma', '!"'], '', ['wheel down 0 1']],
  [['\x1b', '\x1b[Aé'], '\x1b\x1b[Aé', []],
])('%j gives the keys %j and %j', (reads, keys, actions) => {
  const seen = { keys: '', actions: [] };
  const reader = new MouseReader((bytes) => (seen.keys += bytes));
  reader.onAction = (...action) => seen.actions.push(action.join(' '));
  for (const text of reads) reader.read(Buffer.from(text));
  expect(seen).toEqual({ keys, actions });
});
