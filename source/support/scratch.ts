import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ifWritable } from './errors.js';
import { guard } from './guardian.js';
import { isFolder, isWithin, realPath } from './paths.js';

/** This process's private folders, by the temporary folder that holds each. They are removed on exit. */
const folders = new Map<string, string>();

/**
 * Has `create` make a file of this name in a private folder, and returns its path. If one temporary folder is full or
 * closed, the next is tried. Undefined if none will do.
 */
export function createScratchFile(name: string, create: (path: string) => unknown): string | undefined {
  for (const parent of new Set([tmpdir(), '/tmp', '/dev/shm'])) {
    const created = ifWritable(() => {
      const path = join(privateFolderIn(parent), name);
      return create(path) === false ? undefined : path;
    });
    if (created !== undefined) return created;
  }
  return undefined;
}

export function isScratch(path: string): boolean {
  for (const folder of folders.values()) if (isWithin(folder, path)) return true;
  return false;
}

function privateFolderIn(parent: string): string {
  const known = folders.get(parent);
  if (known !== undefined) {
    // A cleaner of temporary files may have removed it during a long day.
    if (!isFolder(known)) mkdirSync(known, { mode: 0o700 });
    return known;
  }
  const folder = realPath(mkdtempSync(join(parent, 'trackit-')));
  folders.set(parent, folder);
  process.on('exit', () => ifWritable(() => rmSync(folder, { recursive: true, force: true })));
  guard({ path: folder });
  return folder;
}
