import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';
import type { Program } from '../options/plan.js';
import { ifReadable, ifWritable, tolerate } from '../support/errors.js';
import { writeAtomically } from '../support/write-atomically.js';

/** A hash of the bundles, set by the build. V8 itself checks only the length of the source. */
declare const BUILD_ID: string;

interface Bundle {
  readonly exports: unknown;
  readonly script: Script;
  readonly cachePath: string;
  /** It is 0 if there was no cache that V8 could use. */
  readonly cachedBytes: number;
}

const DIST = '#dist/';
const SCREEN_BUNDLE = 'interface.cjs';
/** By this factor a cache must have grown to be worth writing again. */
const LEAST_GROWTH = 1.05;

const bundles = new Map<string, Bundle>();

export function launch(program: Program): void {
  restoreOddVariables();
  // It is meant for the command, which could not have the port while trackit holds it.
  if (process.env['NODE_OPTIONS']?.includes('--inspect'))
    tolerate(['ERR_INSPECTOR_NOT_AVAILABLE'], () => process.getBuiltinModule('node:inspector').close());
  void (load('trackit.cjs') as { main(program: Program): Promise<void> }).main(program);
  process.on('exit', () => ifWritable(saveCaches));
}

/** Puts back the variables that the shell in the launcher's first lines has dropped. */
function restoreOddVariables(): void {
  let packed = '';
  for (let name = 'TRACKIT_ODD_x'; process.env[name] !== undefined; name += 'x') {
    packed += process.env[name] ?? '';
    Reflect.deleteProperty(process.env, name);
  }
  for (const entry of Buffer.from(packed, 'base64').toString().split('\0')) {
    const nameLength = entry.indexOf('=');
    if (nameLength > 0) process.env[entry.slice(0, nameLength)] ??= entry.slice(nameLength + 1);
  }
}

/** Runs a bundle with V8's code cache, which is kept beside it if that folder can be written. */
function load(name: string): unknown {
  const known = bundles.get(name);
  if (known) return known.exports;
  const filename = join(import.meta.dirname, name);
  const cachePath = join(import.meta.dirname, `${BUILD_ID}-${process.version}-${process.arch}-${name}.cache`);
  const cachedData = ifReadable(() => readFileSync(cachePath));
  const script = new Script(`(function(module,require,__filename){${readFileSync(filename, 'latin1')}\n})`, {
    filename,
    cachedData,
  });
  const outer = createRequire(filename);
  const inner = (id: string): unknown => (id.startsWith(DIST) ? load(id.slice(DIST.length)) : outer(id));
  // Node takes some milliseconds to read package.json for this, and the first command waits for a helper.
  const resolve = (id: string): string =>
    id.startsWith(DIST) ? join(import.meta.dirname, id.slice(DIST.length)) : outer.resolve(id);
  const module = { exports: {} };
  (script.runInThisContext() as (...args: unknown[]) => void)(module, Object.assign(inner, { resolve }), filename);
  bundles.set(name, {
    exports: module.exports,
    script,
    cachePath,
    cachedBytes: script.cachedDataRejected ? 0 : (cachedData?.length ?? 0),
  });
  return module.exports;
}

/**
 * A cache holds only the functions that have run, so one from a launch that was cut short would slow down all later
 * ones. Finding that out takes some milliseconds, which only a launch with a screen can spare as it ends.
 */
function saveCaches(): void {
  const folder = import.meta.dirname;
  if (!bundles.has(SCREEN_BUNDLE) && [...bundles.values()].every(({ cachedBytes }) => cachedBytes > 0)) return;
  for (const name of readdirSync(folder))
    if (name.endsWith('.cache') && !name.startsWith(BUILD_ID)) rmSync(join(folder, name));
  for (const { cachePath, script, cachedBytes } of bundles.values()) {
    const cache = script.createCachedData();
    if (cache.length > cachedBytes * LEAST_GROWTH) writeAtomically(cachePath, cache);
  }
}
