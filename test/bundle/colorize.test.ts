import chalk from 'chalk';
import { expect, test } from 'vitest';
import inkColorize from '../../node_modules/ink/build/colorize.js';
import colorize from '../../source/bundle/colorize.js';

test("it colours as Ink's own does, also the second time", () => {
  chalk.level = 2;
  const calls = ['ok', 'failed'].flatMap((text) =>
    ['ansi256(52)', 'red', undefined].flatMap((colour) =>
      ['foreground', 'background'].map((layer) => [text, colour, layer]),
    ),
  );
  const expected = calls.map((call) => inkColorize(...call));
  expect(new Set(expected).size).toBe(10);
  expect([...calls, ...calls].map((call) => colorize(...call))).toEqual([...expected, ...expected]);
});
