import { extname } from 'node:path';
import { lazy } from '../../support/lazy.js';
import { inspect, type WatchedChange } from '../../watch/change.js';
import { filesOpenIn, runsOldCopyOf } from '../process/open-files.js';
import type { ProcessInfo } from '../process/platform/process-platform.js';
import { isBuildCache, isCompiledCode, isFilledFolder } from './compiled-code.js';
import { ExitStamps } from './exit-stamps.js';
import { couldHaveMade, type Evidence, type Run } from './guard-state.js';

/** A file that is there, or away, for less than this is part of one step of some program, and not an edit. */
const MOMENT_MS = 400;
/** As in `x.tmp`, `tmp41`, `.sedAb3`, `app.db-journal`, `paper.synctex(busy)` or `vite.config.ts.timestamp-17.mjs`. */
const TEMPORARY_NAME =
  /^\.|(?:^|[^a-z])te?mp|[.-](?:lock|part|partial|new|journal|wal|shm|pid)$|\(busy\)$|timestamp-\d/i;

/** Build tools, compilers and linkers, by their names in the process table or in a command. */
const BUILDER =
  /(?:^|[\s/;&|(])(?:g?make|ninja|cmake|meson|scons|cargo|rustc|go (?:build|install|run|test)|ghc|cabal|stack|dune|javac|mvn|gradlew?|zig|g?cc|[cg]\+\+|clang(?:\+\+)?|cc1\w*|ld)(?:$|[\s;&|)])/;

/** What has happened to one path during a run. */
interface Track {
  readonly isNew: boolean;
  /** When it was created if it is new, and else when it was last found deleted. */
  awayAt?: number;
  /** How long it has been other than it was before the run, by being there or by being away. */
  awayMs: number;
}

/** Watches over one run, and says what the files and the processes show about a change. */
export class RunObserver {
  readonly #members: () => ProcessInfo[];
  readonly #tracks = new Map<string, Track>();
  readonly #replacedPrograms = new Set<string>();
  #startedUpAt: number | undefined;
  #isBuild: boolean;
  #stamps: ExitStamps | undefined;

  /** `label` is the command as the user wrote it. */
  constructor(label: string, members: () => ProcessInfo[]) {
    this.#isBuild = BUILDER.test(label);
    this.#members = members;
  }

  /** Notes what will no longer show by the time that the changes are judged. */
  observe(changes: readonly WatchedChange[], run: Run): void {
    const members = lazy(this.#members);
    for (const change of changes) {
      const { path, kind, isInProject } = change;
      if (couldHaveMade(run, change)) this.#track(change);
      if (run.endedAt !== undefined) continue;
      if (!isInProject) this.#isBuild ||= hasBuilder(members());
      const mayBeProgram = kind !== 'created' && extname(path) === '';
      if (mayBeProgram && runsOldCopyOf(members(), path)) this.#replacedPrograms.add(path);
    }
  }

  /** A tree that is watched whole, as with `-t`, may be meant for another program's products. So there it takes a build. */
  mayBeProduct({ isInProject, isNamed }: WatchedChange): boolean {
    return isInProject === true || (this.#isBuild && !isNamed);
  }

  /** The command listens or rests. A build rests too, as while it waits for a download. */
  noteCalm(listens: boolean): void {
    if (this.#startedUpAt === undefined && (listens || !hasBuilder(this.#members())))
      this.#startedUpAt = performance.now();
  }

  noteExit(triggers: readonly string[]): void {
    this.#stamps = new ExitStamps([...triggers, ...this.#tracks.keys()]);
  }

  hasChangedSinceExit(path: string): boolean | undefined {
    return this.#stamps?.hasChanged(path);
  }

  /** Returns a function for one batch of changes, which looks at the processes at most once. */
  examiner(run: Run): (change: WatchedChange & Evidence, neighbour: Evidence['neighbour']) => Evidence {
    const openFiles = lazy(() => filesOpenIn(this.#members()));
    return (change, neighbour) => {
      const { path, kind, at, sameBytes, isInstall } = change;
      const cameAfterExit = this.hasChangedSinceExit(path);
      const evidence = { path, kind, at, sameBytes, isInstall, neighbour, cameAfterExit };
      if (!run.isOpenEnded && !couldHaveMade(run, evidence) && !neighbour)
        return { ...evidence, size: inspect(path)?.size };
      const track = this.#tracks.get(path);
      const cameAndWent = track?.isNew === true && !inspect(path);
      const wasLongAway = (track?.awayMs ?? 0) >= MOMENT_MS;
      const isTemporary = cameAndWent && this.mayBeProduct(change) && (!wasLongAway || hasTemporaryName(change));
      // Compiled code that another job may have written is this job's input.
      const mayBeOwn = run.isOpenEnded || change.isFolder || !neighbour || neighbour.relation === 'later';
      return {
        ...evidence,
        isTemporary,
        wasUndone: cameAndWent || (sameBytes !== undefined && wasLongAway),
        isBuildProduct: this.mayBeProduct(change) && mayBeOwn && this.#isBuilt(change, run),
        isOpenInRun: run.isOpenEnded && kind !== 'deleted' && openFiles().has(path),
      };
    };
  }

  #track({ path, kind, at }: WatchedChange): void {
    const track = this.#tracks.get(path) ?? { isNew: kind === 'created', awayMs: 0 };
    this.#tracks.set(path, track);
    const isAsBefore = (kind === 'deleted') === track.isNew;
    if (!isAsBefore) {
      track.awayAt ??= at;
    } else if (track.awayAt !== undefined) {
      track.awayMs += at - track.awayAt;
      track.awayAt = undefined;
    }
  }

  #isBuilt({ path, relativePath, at, isFolder, isInProject }: WatchedChange, run: Run): boolean {
    if (!isInProject && isBuildCache(relativePath)) return true;
    if (isFolder) return this.#tracks.get(path)?.isNew === true && isFilledFolder(path);
    if (!isCompiledCode(path) || this.#replacedPrograms.has(path)) return false;
    // A server's program may also be built from another terminal, and that must restart it.
    return !run.isOpenEnded || at <= (this.#startedUpAt ?? Infinity);
  }
}

function hasBuilder(members: readonly ProcessInfo[]): boolean {
  return members.some(({ name }) => BUILDER.test(name));
}

function hasTemporaryName({ relativePath }: WatchedChange): boolean {
  return relativePath.split('/').some((name) => TEMPORARY_NAME.test(name));
}
