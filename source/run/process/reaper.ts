import { constants, openSync, rmSync, writeSync } from 'node:fs';
import { attempt } from '../../support/errors.js';
import type { Ward } from '../../support/guardian.js';
import { Family } from './family.js';

/** Clears up after a trackit that was killed outright. It runs in a process of its own. */
export async function reap(wards: readonly Ward[]): Promise<void> {
  for (const ward of wards) {
    if ('path' in ward) attempt(() => rmSync(ward.path, { recursive: true, force: true }));
    if ('device' in ward)
      attempt(() =>
        writeSync(openSync(ward.device, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK), ward.code),
      );
  }
  const families = wards.filter((ward) => 'signal' in ward);
  const stop = (chosen: typeof families): Promise<unknown> =>
    Promise.all(chosen.map((ward) => new Family(ward).stop(ward.signal, ward.timeoutMs)));
  // A command carries its job's mark too, and must not get the signal twice.
  await stop(families.filter(({ mark }) => mark === undefined));
  await stop(families.filter(({ mark }) => mark !== undefined));
}
