import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { attempt, UsageError } from './errors.js';
import { guard } from './guardian.js';
import { isFolder, isWithin, realPath } from './paths.js';

let folder: string | undefined;

/** A path in this process's private temporary folder, which is removed on exit. */
export function scratchPath(name: string): string {
  folder ??= createFolder();
  // A cleaner of temporary files may have removed it during a long day.
  if (!isFolder(folder)) mkdirSync(folder, { mode: 0o700 });
  return join(folder, name);
}

export function isScratch(path: string): boolean {
  return folder !== undefined && isWithin(folder, path);
}

function createFolder(): string {
  for (const parent of [tmpdir(), '/tmp', '/dev/shm']) {
    const created = attempt(() => realPath(mkdtempSync(join(parent, 'trackit-'))));
    if (created === undefined) continue;
    process.on('exit', () => attempt(() => rmSync(created, { recursive: true, force: true })));
    guard({ path: created });
    return created;
  }
  throw new UsageError(`cannot create a folder in ${tmpdir()}: set TMPDIR to a folder that can be written`);
}
