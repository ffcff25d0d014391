import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';
import type { Program } from '../options/plan.js';
import { attempt } from '../support/errors.js';
import { writeAtomically } from '../support/write-atomically.js';

/** A hash of the bundle, set by the build. V8 itself checks only the length of the source. */
declare const BUILD_ID: string;

interface Bundle {
  main(program: Program, onScreenUsed: () => void): Promise<void>;
}

/** Runs the bundle with V8's code cache, which is kept beside it if that folder can be written. */
export function launch(program: Program): void {
  // It is meant for the command, which could not have the port while trackit holds it.
  if (process.env['NODE_OPTIONS']?.includes('--inspect'))
    attempt(() => process.getBuiltinModule('node:inspector').close());
  const folder = import.meta.dirname;
  const filename = join(folder, 'trackit.cjs');
  const cacheName = `${BUILD_ID}-${process.version}-${process.arch}.cache`;
  const cachedData = attempt(() => readFileSync(join(folder, cacheName)));
  const script = new Script(`(function(module,require,__filename){${readFileSync(filename, 'latin1')}\n})`, {
    filename,
    cachedData,
  });
  const module = { exports: {} as Bundle };
  (script.runInThisContext() as (...args: unknown[]) => void)(module, createRequire(filename), filename);

  const saveCache = (): void => {
    for (const name of readdirSync(folder))
      if (name.endsWith('.cache') && !name.startsWith(BUILD_ID)) rmSync(join(folder, name));
    writeAtomically(join(folder, cacheName), script.createCachedData());
  };
  // The cache holds only functions that have run, so it is made at the end of a session that has used the screen.
  void module.exports.main(program, () => {
    if (!cachedData || script.cachedDataRejected) process.on('exit', () => attempt(saveCache));
  });
}
