import { constants, openSync, rmSync, writeSync } from 'node:fs';
import { ifWritable } from '../../support/errors.js';
import type { Cleanup } from '../../support/guardian.js';
import { Family } from './family.js';

const DEVICE_FLAGS = constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK;

/** Clears up after a trackit that was killed outright. It runs in a process of its own. */
export async function reap(cleanups: readonly Cleanup[]): Promise<void> {
  for (const cleanup of cleanups) {
    if ('path' in cleanup) ifWritable(() => rmSync(cleanup.path, { recursive: true, force: true }));
    if ('device' in cleanup) ifWritable(() => writeSync(openSync(cleanup.device, DEVICE_FLAGS), cleanup.code));
  }
  const families = cleanups.filter((cleanup) => 'signal' in cleanup);
  const stop = (chosen: typeof families): Promise<unknown> =>
    Promise.all(chosen.map((family) => new Family(family).stop(family.signal, family.timeoutMs)));
  // A command carries its job's mark too, and must not get the signal twice.
  await stop(families.filter(({ leader }) => leader !== undefined));
  await stop(families.filter(({ leader }) => leader === undefined));
}
