import { parse } from 'node:path';
import { fileKindOf } from '../run/file-kinds.js';
import type { Job } from '../run/job.js';
import { isCompiledCode, isTexByProduct } from '../run/loop-guard/compiled-code.js';
import { guessWriter, type Writer } from '../run/loop-guard/writer.js';
import type { WatchedChange } from '../watch/change.js';

const MOST_PATHS = 10_000;

/** Tells the user's saves from what a watcher writes in reaction to them. Only a save can end an error. */
export class UserSaves {
  readonly #job: Job;
  /** For each path, whether its last change was a save. */
  readonly #wasSaved = new Map<string, boolean>();

  constructor(job: Job) {
    this.#job = job;
  }

  /** `errorLines` may name a file that is missing, which is then the user's to make. */
  among(changes: readonly WatchedChange[], errorLines: readonly string[]): string[] {
    const isReacting = this.#job.state.phase.name !== 'up';
    const isSave = (change: WatchedChange): boolean => {
      const { path } = change;
      const fileKind = fileKindOf(change);
      if (fileKind === 'record' || isTexByProduct(path) || isCompiledCode(path)) return false;
      const owner = namesFile(errorLines, path) ? 'user' : this.#ownerOf(change);
      // For a watcher, a reaction is what a run is for a task.
      return guessWriter({ fileKind, owner, moment: isReacting ? 'run' : 'idle' }) !== 'command';
    };
    if (this.#wasSaved.size > MOST_PATHS) this.#wasSaved.clear();
    for (const change of changes) this.#wasSaved.set(change.path, isSave(change));
    return changes.map(({ path }) => path).filter((path) => this.#wasSaved.get(path));
  }

  #ownerOf({ path, kind }: WatchedChange): Writer | undefined {
    const wasSaved = this.#wasSaved.get(path);
    if (wasSaved !== undefined) return wasSaved ? 'user' : 'command';
    return kind === 'created' || this.#job.changes.loopGuard.seemsOwn(path) ? 'command' : undefined;
  }
}

/** An import names a file without its extension. */
export function namesFile(lines: readonly string[], path: string): boolean {
  const { base, name } = parse(path);
  return lines.some((line) => [base, `${name}'`, `${name}"`].some((text) => line.includes(text)));
}
