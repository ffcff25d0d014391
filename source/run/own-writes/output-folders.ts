import { basename } from 'node:path';
import { printable, quoteWord } from '../../support/text.js';
import type { WatchedChange } from '../../watch/change.js';
import { isTracked } from '../../watch/filter/git.js';
import { shortName } from './held-changes.js';

const USUAL_NAMES = 'dist build out output site _site _build target coverage htmlcov generated'.split(' ');
const MOST_FOLDERS = 1000;

interface Candidate {
  readonly relativePath: string;
  /** The last run that wrote into it. */
  lastRun: number;
  /** It is `output` once two runs in a row have written into it, and `source` once anything says that it is the user's. */
  role?: 'output' | 'source';
}

/**
 * Finds the folders into which the command builds. A bundler gives its files new names in each run, so knowing them
 * one by one would never be enough.
 */
export class OutputFolders {
  readonly #candidates = new Map<string, Candidate>();

  /** It stays, so that plain mode says it once. */
  get notice(): string | undefined {
    const folder = [...this.#candidates.values()].find(({ role }) => role === 'output')?.relativePath;
    return folder && printable(`held ${shortName(folder)}: try -x ${quoteWord(folder)}`);
  }

  /** Takes note of a change that this run could have made, and returns whether it lies in an output folder. */
  noteWrite(change: WatchedChange, runNumber: number): boolean {
    const found = this.#find(change) ?? this.#add(change, runNumber);
    if (!found) return false;
    const { path, candidate } = found;
    if (candidate.lastRun === runNumber - 1) candidate.role ??= isTracked(path) ? 'source' : 'output';
    candidate.lastRun = runNumber;
    return candidate.role === 'output';
  }

  /** Takes note of a change while nothing ran. Cleaning a folder out does not make it a source. */
  noteSave(change: WatchedChange): void {
    const found = change.kind === 'deleted' ? undefined : this.#find(change);
    if (found) found.candidate.role = 'source';
  }

  #find(change: WatchedChange): { path: string; candidate: Candidate } | undefined {
    if (this.#candidates.size === 0) return undefined;
    for (const { path } of foldersOf(change)) {
      const candidate = this.#candidates.get(path);
      if (candidate) return { path, candidate };
    }
    return undefined;
  }

  #add(change: WatchedChange, runNumber: number): { path: string; candidate: Candidate } | undefined {
    if (this.#candidates.size >= MOST_FOLDERS) return undefined;
    // What appears during the very first run is hardly the user's.
    const isMadeAtLaunch = change.isFolder && change.kind === 'created' && runNumber === 1;
    const folder = foldersOf(change).find(
      ({ path }) => USUAL_NAMES.includes(basename(path)) || (isMadeAtLaunch && path === change.path),
    );
    if (!folder) return undefined;
    const candidate = { relativePath: folder.relativePath, lastRun: runNumber };
    this.#candidates.set(folder.path, candidate);
    return { path: folder.path, candidate };
  }
}

/** The folders below the watched root that hold a change, outermost first. */
function foldersOf({ path, relativePath, isFolder }: WatchedChange): { path: string; relativePath: string }[] {
  const root = path.slice(0, -relativePath.length);
  const names = relativePath.split('/').slice(0, isFolder ? undefined : -1);
  return names.map((_, index) => {
    const folder = names.slice(0, index + 1).join('/');
    return { path: root + folder, relativePath: folder };
  });
}
