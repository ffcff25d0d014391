import { parse } from 'node:path';
import { kindOfFile } from '../run/file-kinds.js';
import type { Job } from '../run/job.js';
import { isCompiledCode, isTexByProduct } from '../run/own-writes/compiled-code.js';
import type { WatchedChange } from '../watch/change.js';

const MOST_PATHS = 10_000;

/** Tells the user's saves from what a watcher writes in reaction to them. Only a save can end an error. */
export class UserSaves {
  readonly #job: Job;
  readonly #saved = new Set<string>();

  constructor(job: Job) {
    this.#job = job;
  }

  /** `errorLines` may name a file that is missing, which is then the user's to make. */
  among(changes: readonly WatchedChange[], errorLines: readonly string[]): string[] {
    const isReacting = this.#job.state.phase.name !== 'up';
    const isSave = ({ path, relativePath, kind }: WatchedChange): boolean => {
      const fileKind = kindOfFile(relativePath);
      if (fileKind === 'record' || isTexByProduct(path) || isCompiledCode(path)) return false;
      if (!isReacting || this.#saved.has(path) || namesFile(errorLines, path)) return true;
      return fileKind === 'source' && kind !== 'created' && !this.#job.changes.seemsOwn(path);
    };
    const paths = changes.filter(isSave).map(({ path }) => path);
    if (this.#saved.size < MOST_PATHS) for (const path of paths) this.#saved.add(path);
    return paths;
  }
}

/** An import names a file without its extension. */
export function namesFile(lines: readonly string[], path: string): boolean {
  const { base, name } = parse(path);
  return lines.some((line) => [base, `${name}'`, `${name}"`].some((text) => line.includes(text)));
}
