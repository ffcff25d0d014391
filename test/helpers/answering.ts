import { expect } from 'vitest';
import { findSockets } from '../../source/ask/sockets.js';
import { makeFolder } from './folder.js';
import { awaitRuns, COUNT, startPlain } from './program.js';

/** It prints the file `source` in bold, and passes if that is good. */
export const CHECK = `${COUNT} printf '\\033[1m'; cat source; grep -q good source`;

/** Starts trackit, and returns once it has a result and can be asked. */
export async function running(folder, args, cwd = '.') {
  const before = findSockets(folder.resolve(cwd)).length;
  const run = startPlain(folder, args, { cwd: folder.resolve(cwd) });
  await expect.poll(() => run.stderr).toMatch(/ in .*s at |: up/);
  expect(findSockets(folder.resolve(cwd)).length).toBeGreaterThan(before);
  return run;
}

/** Starts trackit in a new project whose `source` is good, and returns once its first run has begun. */
export async function runningCheck(args = [CHECK], files = {}) {
  const folder = makeFolder({ source: 'good\n', 'deep/er/f': '', ...files });
  const run = startPlain(folder, args);
  await awaitRuns(folder, 1);
  return { folder, run };
}
