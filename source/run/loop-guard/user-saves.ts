import { parse } from 'node:path';
import type { WatchedChange } from '../../watch/change.js';
import { fileKindOf } from '../file-kinds.js';
import { isCompiledCode, isTexByProduct } from './compiled-code.js';
import { guessWriter, type Writer } from './writer.js';

const MOST_PATHS = 10_000;

/** What a command that watches by itself is doing when changes come. */
export interface WatcherState {
  /** They may name a file that is missing, which is then the user's to make. */
  readonly errorLines: readonly string[];
  readonly isReacting: boolean;
}

/** Tells the user's saves from what a watcher writes in reaction to them. Only a save can end an error. */
export class UserSaves {
  readonly #seemsOwn: (path: string) => boolean;
  /** For each path, whether its last change was a save. */
  readonly #wasSaved = new Map<string, boolean>();

  constructor(seemsOwn: (path: string) => boolean) {
    this.#seemsOwn = seemsOwn;
  }

  among(changes: readonly WatchedChange[], { errorLines, isReacting }: WatcherState): string[] {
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
    return kind === 'created' || this.#seemsOwn(path) ? 'command' : undefined;
  }
}

/** An import names a file without its extension. */
export function namesFile(lines: readonly string[], path: string): boolean {
  const { base, name } = parse(path);
  return lines.some((line) => [base, `${name}'`, `${name}"`].some((text) => line.includes(text)));
}
