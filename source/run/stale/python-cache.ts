import { readdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ifReadable, ifWritable } from '../../support/errors.js';
import { readStart } from '../../support/paths.js';
import { statOf } from '../../watch/change.js';

/** Where a cached module says which second and size its source had: https://peps.python.org/pep-0552/ */
const HEADER = { second: 8, size: 12, length: 16 };

/** Removes the cached forms of a saved file that Python or pytest would take for up to date, as after two quick saves. */
export function removeLookalikeCaches(source: string, cachePrefix: string | undefined): void {
  const stats = statOf(source);
  if (!stats) return;
  const folder = cachePrefix ? join(cachePrefix, dirname(source)) : join(dirname(source), '__pycache__');
  const isOfSource = (name: string): boolean => name.startsWith(`${basename(source, '.py')}.`) && name.endsWith('.pyc');
  for (const name of (ifReadable(() => readdirSync(folder)) ?? []).filter(isOfSource)) {
    const header = readStart(join(folder, name), HEADER.length);
    if (header?.length !== HEADER.length) continue;
    const isAlike =
      header.readUInt32LE(HEADER.second) === Math.floor(stats.mtimeMs / 1000) &&
      header.readUInt32LE(HEADER.size) === stats.size;
    if (isAlike) ifWritable(() => rmSync(join(folder, name)));
  }
}
