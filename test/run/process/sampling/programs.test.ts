import { expect, onTestFinished, test, vi } from 'vitest';
import { readCommandLine } from '../../../../source/run/process/command-line.js';
import { followsItsChildren } from '../../../../source/run/process/sampling/programs.js';
import { Watchers } from '../../../../source/run/process/sampling/watchers.js';
import { platform } from '../../../../source/run/process/platform/index.js';

test.each([
  ['webpack', 'webpack serve', true],
  ['webpack', 'webpack --mode production', false],
  ['node /shop/node_modules/.bin/next', 'next', true],
  ['node /shop/node_modules/.bin/next -p 3001', 'next -p 3001', true],
  ['node /shop/node_modules/.bin/next start', 'next start', false],
  ['bun run --hot app.ts', '', true],
  ['bun run app.ts', '', false],
  ['deno run -A --watch app.ts', '', true],
  ['node --env-file .env --watch app.js', '', true],
  ['node --env-file .env app.js --watch', '', false],
])('without its watches to go by, %j from %j is a watcher: %s', (line, step, isWatcher) => {
  const spy = vi.spyOn(platform, 'commandLineOf').mockReturnValue(line.split(' '));
  onTestFinished(() => spy.mockRestore());
  expect(new Watchers().isAnyKnown([{ pid: 1 }], [step])).toBe(isWatcher);
});

test.each([
  ['npm run dev', true],
  ['node /shop/node_modules/.bin/concurrently a b', true],
  ['node /shop/node_modules/.bin/tsx server.ts', true],
  ['bun run dev', true],
  ['bun run server.ts', false],
  ['node server.js', false],
])('%s is left to end after its children: %s', (line, expected) => {
  expect(followsItsChildren(readCommandLine(line.split(' ')), true)).toBe(expected);
});
