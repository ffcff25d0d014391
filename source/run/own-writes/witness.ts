import { inspect } from '../../watch/change.js';
import type { WatchedChange } from '../../watch/folder-watch.js';
import { lazy } from '../../support/lazy.js';
import type { ProcessInfo } from '../process/process-table.js';
import { isCompiledCode, isFilledFolder } from './compiled-code.js';
import { ExitStamps } from './exit-stamps.js';
import { answersFor, type Run, type Sighting } from './loop-guard.js';
import { filesOpenIn, hasStartedSince, isCompiling, runsOldCopyOf } from './process-evidence.js';

/** What a compiler writes this close to being seen at work is its own. */
const COMPILING_MS = 600;

/** Watches over one run, and says what the files and the processes show about a change. */
export class Witness {
  readonly #members: () => ProcessInfo[];
  /** Whether each path that changed had appeared during the run. */
  readonly #isNew = new Map<string, boolean>();
  readonly #replacedPrograms = new Set<string>();
  #compilingAt = -Infinity;
  #stamps: ExitStamps | undefined;

  constructor(members: () => ProcessInfo[]) {
    this.#members = members;
  }

  /** Notes what will no longer show by the time that the changes are judged. */
  observe(changes: readonly WatchedChange[], run: Run): void {
    const members = lazy(this.#members);
    for (const change of changes) {
      const { path, kind, isInProject } = change;
      if (!this.#isNew.has(path) && answersFor(run, change)) this.#isNew.set(path, kind === 'created');
      if (!isInProject || run.endedAt !== undefined) continue;
      if (kind !== 'created' && !/\.\w+$/.test(path) && runsOldCopyOf(members(), path))
        this.#replacedPrograms.add(path);
      if (run.isOpenEnded && isCompiledCode(path) && isCompiling(members())) this.#compilingAt = performance.now();
    }
  }

  noteExit(triggers: readonly string[]): void {
    this.#stamps = new ExitStamps([...triggers, ...this.#isNew.keys()]);
  }

  hasChangedSinceExit(path: string): boolean | undefined {
    return this.#stamps?.hasChanged(path);
  }

  /** `isAlone` says whether a change came while no other job could have made it. */
  testify(changes: readonly WatchedChange[], run: Run, isAlone: (change: WatchedChange) => boolean): Sighting[] {
    const members = lazy(this.#members);
    const openFiles = lazy(() => filesOpenIn(members()));
    const isBuiltHere = ({ path, at }: WatchedChange): boolean => {
      if (this.#replacedPrograms.has(path)) return false;
      return (
        !run.isOpenEnded ||
        at <= this.#compilingAt + COMPILING_MS ||
        isCompiling(members()) ||
        hasStartedSince(members(), at)
      );
    };
    const isByProduct = (change: WatchedChange): boolean => {
      const { path, isInProject, isFolder } = change;
      const isNew = this.#isNew.get(path) === true;
      if (!isInProject) return false;
      if (isNew && !inspect(path)) return true;
      if (isFolder) return isNew && isFilledFolder(path);
      return isCompiledCode(path) && (run.isOpenEnded || isAlone(change)) && isBuiltHere(change);
    };
    return changes.map((change) => ({
      ...change,
      cameAfterExit: this.hasChangedSinceExit(change.path),
      isByProduct: isByProduct(change),
      isOpenInRun: run.isOpenEnded && change.kind !== 'deleted' && openFiles().has(change.path),
    }));
  }
}
