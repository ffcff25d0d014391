import { basename } from 'node:path';
import { foldersUpFrom } from '../../support/paths.js';
import { printable, quoteWord } from '../../support/text.js';
import type { WatchedChange } from '../../watch/change.js';
import { isTracked } from '../../watch/filter/git.js';
import { shortName } from './held-changes.js';
import type { Moment } from './moment.js';

const USUAL_NAME = /(?:^|\/)(?:dist|_?build|out|output|_?site|target|coverage|htmlcov|generated)(?:\/|$)/;
const MOST_FOLDERS = 1000;

/** Finds the folders into which the command builds. */
export class OutputFolders {
  /** It stays, so that plain mode says it once. */
  notice: string | undefined;
  readonly #isOutput = new Map<string, boolean>();

  /** Returns the folder for builds in which a change lies. */
  note(change: WatchedChange, moment: Moment, isFirstRun: boolean): string | undefined {
    if (moment === 'idle' && this.#isOutput.size === 0 && !USUAL_NAME.test(change.relativePath)) return undefined;
    // What appears during the very first run is hardly the user's.
    const isMadeAtLaunch = isFirstRun && change.kind === 'created' && (moment === 'run' || moment === 'start-up');
    for (const folder of foldersOf(change)) {
      const isCandidate = USUAL_NAME.test(basename(folder)) || (isMadeAtLaunch && folder === change.path);
      if (isCandidate && !this.#isOutput.has(folder) && this.#isOutput.size < MOST_FOLDERS)
        this.#isOutput.set(folder, !isTracked(folder));
      if (!this.#isOutput.get(folder)) continue;
      // Cleaning a folder out does not make it the user's, but a save in it does.
      if (moment !== 'idle' || change.kind === 'deleted') return folder;
      this.#isOutput.set(folder, false);
      this.notice = undefined;
    }
    return undefined;
  }

  holds(path: string): boolean {
    return foldersUpFrom(path).some((folder) => this.#isOutput.get(folder));
  }

  noteHeld({ path, relativePath }: WatchedChange, folder: string): void {
    const name = folder.slice(path.length - relativePath.length);
    this.notice ??= printable(`held ${shortName(name)}: try -x ${quoteWord(name)}`);
  }
}

/** The folders below the watched root that hold a change, outermost first. */
function foldersOf({ path, relativePath, isFolder }: WatchedChange): string[] {
  const root = path.slice(0, -relativePath.length);
  const names = relativePath.split('/').slice(0, isFolder ? undefined : -1);
  return names.map((_, index) => root + names.slice(0, index + 1).join('/'));
}
