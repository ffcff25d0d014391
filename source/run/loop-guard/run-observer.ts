import { dirname, extname, join } from 'node:path';
import { lazy } from '../../support/lazy.js';
import { isFile } from '../../support/paths.js';
import { DATE_SLACK_MS, dateChange, inspect, type WatchedChange } from '../../watch/change.js';
import { findRepository, isTracked } from '../../watch/filter/git.js';
import { runsOldCopyOf } from '../process/open-files.js';
import type { ProcessInfo } from '../process/platform/process-platform.js';
import { isBuildCache, isCompiledCode, isFilledFolder, isTexByProduct } from './compiled-code.js';
import { type Moment, PAUSE_MS } from './moment.js';

/** A file that is there, or away, for less than this is part of one step of some program, and not an edit. */
const MOMENT_MS = 400;
/** Each question to git blocks for some milliseconds. */
const MOST_QUESTIONS_TO_GIT = 20;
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
  /** When the command was last found to have it open for writing. */
  openAt?: number;
}

/** Watches over one run, and says what the files and the processes show about a change. */
export class RunObserver {
  readonly #members: () => ProcessInfo[];
  readonly #tracks = new Map<string, Track>();
  readonly #replacedPrograms = new Set<string>();
  readonly #isTracked = new Map<string, boolean>();
  #isBuild: boolean;
  /** When a server was first found at rest with no build tool among its processes. */
  #builtAt = Infinity;

  /** `label` is the command as the user wrote it. */
  constructor(label: string, members: () => ProcessInfo[]) {
    this.#isBuild = BUILDER.test(label);
    this.#members = members;
  }

  /** Notes what will not show any more when the changes are judged. */
  observe(changes: readonly WatchedChange[], isAlive: boolean): void {
    const members = lazy(this.#members);
    for (const change of changes) {
      const { path, kind, isInProject } = change;
      this.#track(change);
      if (!isAlive) continue;
      if (!isInProject) this.#isBuild ||= hasBuilder(members());
      const mayBeProgram = kind !== 'created' && extname(path) === '';
      if (mayBeProgram && runsOldCopyOf(members(), path)) this.#replacedPrograms.add(path);
    }
  }

  /** A build rests too, as while it waits for a download. */
  noteCpuIdle(): void {
    if (this.#builtAt === Infinity && !hasBuilder(this.#members())) this.#builtAt = performance.now();
  }

  /** A tree that is watched whole, as with `-t`, may be meant for another program's products. So there it takes a build. */
  mayBeProduct({ isInProject, isNamed }: WatchedChange): boolean {
    return isInProject === true || (this.#isBuild && !isNamed);
  }

  /** It came and went within the run, in a moment or under a name such as `x.tmp`. */
  isTemporary(change: WatchedChange): boolean {
    const { path } = change;
    return (
      this.#cameAndWent(path) && this.mayBeProduct(change) && (!this.#wasLongAway(path) || hasTemporaryName(change))
    );
  }

  /** It is as it was before the run, but was there, or was away, for long enough that the run may have seen it. */
  wasUndone(path: string, hasSameBytes: boolean): boolean {
    return this.#cameAndWent(path) || (hasSameBytes && this.#wasLongAway(path));
  }

  /** It is compiled code or the like, or a new folder, whose files are judged one by one. */
  isBuilt(change: WatchedChange, moment: Moment): boolean {
    const { path, relativePath, isFolder, isInProject } = change;
    if (!this.mayBeProduct(change)) return false;
    if (!isInProject && isBuildCache(relativePath)) return true;
    if (isFolder) return this.#tracks.get(path)?.isNew === true && isFilledFolder(path);
    if (isTexByProduct(path)) return true;
    // A server's program may also be built from another terminal, and that must restart it.
    const mayBeBuilding = moment === 'start-up' ? change.at <= this.#builtAt : moment !== 'serving';
    return mayBeBuilding && isCompiledCode(path) && !this.#replacedPrograms.has(path);
  }

  /** Whether the command has it open for writing, or had so at its last change, a moment ago: an upload's end is told late. */
  isBeingWritten(change: WatchedChange, isOpen: (change: WatchedChange, isNew: boolean) => boolean): boolean {
    const track = this.#tracks.get(change.path);
    const isOpenNow = isOpen(change, track?.isNew === true);
    const wasOpen = change.at - (track?.openAt ?? -Infinity) < PAUSE_MS;
    if (track) track.openAt = isOpenNow ? performance.now() : track.openAt;
    return isOpenNow || wasOpen;
  }

  /** Whether it lies in a repository that tracks other files, and not this one. */
  isUntracked({ path }: WatchedChange): boolean {
    const repository = findRepository(dirname(path));
    return repository !== undefined && isFile(join(repository.gitFolder, 'index')) && !this.#askGit(path);
  }

  /** Whether git tracks it, or has just removed it. In a burst of changes, the later ones are taken to be tracked. */
  isTracked({ path, kind, at }: WatchedChange): boolean {
    const repository = findRepository(dirname(path));
    if (!repository) return false;
    // A checkout writes the index after the files that it brings or takes, and that spares a question for each upload.
    const comesOrGoes = kind !== 'modified' || this.#tracks.get(path)?.isNew === true;
    if (comesOrGoes && !wasWrittenSince(join(repository.gitFolder, 'index'), at)) return false;
    return kind === 'deleted' || this.#askGit(path);
  }

  #askGit(path: string): boolean {
    if (!this.#isTracked.has(path) && this.#isTracked.size < MOST_QUESTIONS_TO_GIT)
      this.#isTracked.set(path, isTracked(path));
    return this.#isTracked.get(path) ?? true;
  }

  #cameAndWent(path: string): boolean {
    return this.#tracks.get(path)?.isNew === true && !inspect(path);
  }

  #wasLongAway(path: string): boolean {
    return (this.#tracks.get(path)?.awayMs ?? 0) >= MOMENT_MS;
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
}

function wasWrittenSince(path: string, at: number): boolean {
  const stats = inspect(path);
  return stats !== undefined && dateChange(stats, Infinity) >= at - DATE_SLACK_MS;
}

function hasBuilder(members: readonly ProcessInfo[]): boolean {
  return members.some(({ name }) => BUILDER.test(name));
}

export function hasTemporaryName({ relativePath }: WatchedChange): boolean {
  return relativePath.split('/').some((name) => TEMPORARY_NAME.test(name));
}
