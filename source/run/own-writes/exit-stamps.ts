import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { ifReadable } from '../../support/errors.js';
import { perTurn } from '../../support/lazy.js';
import { childPath } from '../../support/paths.js';
import { inspect, signatureOf } from '../../watch/change.js';

const MOST_SUSPECTS = 64;
const MOST_LISTED_SUSPECTS = 500;
const MOST_FOLDERS = 4;
const MOST_NEIGHBOURS = 200;

/** Some files as they were when a run exited. What differs later was changed later, and no clock is needed to say so. */
export class ExitStamps {
  readonly #stamps = new Map<string, string | undefined>();
  readonly #listings = new Map<string, Set<string>>();

  constructor(suspects: readonly string[]) {
    const paths = suspects.slice(0, MOST_SUSPECTS);
    // After a burst, a few folders are no fair sample, and each may be huge.
    const folders = suspects.length > MOST_LISTED_SUSPECTS ? [] : [...new Set(paths.map(dirname))];
    for (const folder of folders.slice(0, MOST_FOLDERS)) {
      const listing = (ifReadable(() => readdirSync(folder)) ?? []).map((name) => childPath(folder, name));
      this.#listings.set(folder, new Set(listing));
      if (listing.length <= MOST_NEIGHBOURS) paths.push(...listing);
    }
    for (const path of paths) this.#stamps.set(path, stampOf(path));
  }

  /** Undefined for a path of which nothing was noted. */
  hasChanged(path: string): boolean | undefined {
    if (this.#stamps.has(path)) return stampOf(path) !== this.#stamps.get(path);
    const wasAbsent = this.#listings.get(dirname(path))?.has(path) === false;
    return wasAbsent && stampOf(path) !== undefined ? true : undefined;
  }
}

const stampOf = perTurn((path): string | undefined => {
  const stats = inspect(path);
  return stats && signatureOf(stats);
});
