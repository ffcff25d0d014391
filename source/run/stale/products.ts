// make and `tsc -b` go by file times. If a file is saved while it is being compiled, its product is newer than the save,
// and the save is never compiled. So before the next run, what was built after the save is dated just before it.

import { type Dirent, lutimesSync, readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { ifReadable, ifWritable } from '../../support/errors.js';
import { log } from '../../support/log.js';
import { childPath } from '../../support/paths.js';
import type { Task } from '../../support/slices.js';
import { inspect } from '../../watch/change.js';
import { claimRedating } from '../../watch/filter/noise.js';
import { isCompiledCode } from '../loop-guard/compiled-code.js';
import { isTargetOfRule } from './build-files.js';

/** From one time to another, by the clock that dates files. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** What a job's watch knows of a path. */
export interface Project {
  /** Whether changes inside this folder are looked for. */
  enters(folder: string): boolean;
  /** Whether git ignores the folder, or it is a cache. A folder that the user has only excluded is neither. */
  ignores(folder: string): boolean;
  /** Whether the loop guard knows that runs write it. */
  isOutput(path: string): boolean;
}

/** Where to look. In a `build folder` every file is a product, and in one that is `elsewhere` only compiled code. */
export interface Site {
  readonly folder: string;
  readonly kind: 'project' | 'build folder' | 'elsewhere';
}

/** tsc compares whole milliseconds. */
const JUST_BEFORE_MS = 2;
/** A folder that a makefile only names may be as large as /usr. */
const MOST_ENTRIES_ELSEWHERE = 20_000;
const TSC_STATE = '.tsbuildinfo';

/** Whether a file of the project is something that a build writes, and so no file of the user's. */
export function isProduct(path: string, project: Project): boolean {
  return isSurelyBuilt(path) || project.isOutput(path) || isTargetOfRule(path);
}

/** Dates the products that were written in a span just before its start. */
export function* backdateProducts(spans: readonly Span[], sites: readonly Site[], project: Project): Task {
  const seen = new Set<string>();
  for (const site of sites) {
    for (const { path, kind } of filesIn(site, project, seen)) {
      const stats = inspect(path);
      const span = stats && spans.find(({ from, to }) => stats.mtimeMs > from - JUST_BEFORE_MS && stats.mtimeMs <= to);
      const isBuilt = (): boolean => (kind === 'project' ? isProduct(path, project) : isSurelyBuilt(path));
      if (span && (kind === 'build folder' || isBuilt())) {
        ifWritable(() => lutimesSync(path, stats.atime, (span.from - JUST_BEFORE_MS) / 1000));
        claimRedating(path);
        log?.(`change: ${path} is dated back, since it was built after a save that it may not hold`);
      }
      yield;
    }
  }
}

function isSurelyBuilt(path: string): boolean {
  return isCompiledCode(path) || path.endsWith(TSC_STATE);
}

/** Those nearest to the top come first. */
function* filesIn(site: Site, project: Project, seen: Set<string>): Generator<{ path: string; kind: Site['kind'] }> {
  const queue = [site];
  let room = site.kind === 'elsewhere' ? MOST_ENTRIES_ELSEWHERE : Infinity;
  for (const { folder, kind } of queue) {
    if (seen.has(folder) || room <= 0) continue;
    seen.add(folder);
    const entries = ifReadable(() => readdirSync(folder, { withFileTypes: true })) ?? [];
    room -= entries.length;
    for (const entry of entries) {
      const path = childPath(folder, entry.name);
      if (entry.isFile()) yield { path, kind };
      else if (mayHoldProducts(entry, folder)) queue.push({ folder: path, kind: kindOf(path, kind, project) });
    }
  }
}

/** Among installed packages, only a folder such as `.tmp` or `.cache` holds what a build writes. */
function mayHoldProducts(entry: Dirent, parent: string): boolean {
  if (!entry.isDirectory() || entry.name === '.git') return false;
  return basename(parent) !== 'node_modules' || (entry.name.startsWith('.') && entry.name !== '.pnpm');
}

function kindOf(folder: string, outer: Site['kind'], project: Project): Site['kind'] {
  if (outer !== 'project' || project.enters(folder)) return outer;
  return project.ignores(folder) ? 'build folder' : 'project';
}
