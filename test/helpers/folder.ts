import { execFileSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder that is removed after the test. Its parent is private too, for files that must not be watched. */
export function makeFolder(files = {}) {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), 'trackit-test-')));
  const path = join(parent, 'work');
  mkdirSync(path);
  onTestFinished(() => rmSync(parent, { recursive: true, force: true, maxRetries: 5 }));
  const folder = {
    path,
    parent,
    resolve: (name) => join(path, name),
    write(name, contents, mode = 0o644) {
      mkdirSync(dirname(join(path, name)), { recursive: true });
      writeFileSync(join(path, name), contents, { mode });
    },
    /** A tool that polls may find a file empty that is written in place, and build that too. */
    writeAtomically: (name, contents) => {
      writeFileSync(join(parent, 'new'), contents);
      renameSync(join(parent, 'new'), join(path, name));
    },
    read: (name) => (existsSync(join(path, name)) ? readFileSync(join(path, name), 'utf8') : ''),
    lines: (name) => folder.read(name).split('\n').slice(0, -1),
    sh: (command) => execFileSync('/bin/sh', ['-ec', command], { cwd: path, encoding: 'utf8', stdio: 'pipe' }),
  };
  for (const [name, contents] of Object.entries(files)) folder.write(name, contents);
  return folder;
}

/** Stands for another folder where a helper starts trackit. */
export const inside = (folder, name) => ({ path: folder.resolve(name) });
