import { perTurn } from '../../support/lazy.js';
import type { Change } from '../../watch/change.js';
import type { SameBytes } from './fingerprints.js';

/** A run that has no end is taken to have made what is written this long after its start. */
export const START_UP_MS = 10_000;
/** How far a change's date may be off. It decides only where nothing was noted at the run's exit. */
const DATE_ERROR_MS = 70;
const NUMBERS = /\d+/g;

export interface Run {
  readonly number: number;
  /** Its place in the chain, from 1. A chain is a row of runs, each caused only by changes during the one before. */
  readonly depth: number;
  readonly startedAt: number;
  readonly endedAt?: number;
  /** It has no end to tell its own writes from a person's: it is a server, or left children behind. */
  readonly isOpenEnded: boolean;
}

/** Where another job stands in the order. */
export type Relation = 'earlier' | 'beside' | 'later';

/** A change, with what the files and the processes show about it. */
export interface Evidence extends Pick<Change, 'path' | 'kind' | 'at' | 'isInstall'> {
  /** Known exactly, for a file that was looked at when the run exited. */
  readonly cameAfterExit?: boolean;
  readonly size?: number;
  readonly sameBytes?: SameBytes;
  /** It is as it was before the run, but was there, or was away, for long enough that the run may have seen it. */
  readonly wasUndone?: boolean;
  /** It came and went within the run, in a moment or under a name such as `x.tmp`. */
  readonly isTemporary?: boolean;
  /** It is compiled code that the run has built, or a new folder, whose files are judged one by one. */
  readonly isBuildProduct?: boolean;
  /** It lies in a folder that git does not track, and into which two runs in a row have built. */
  readonly isInOutputFolder?: boolean;
  readonly isBesideWorktrees?: boolean;
  /** One of the command's processes has it open for writing. */
  readonly isOpenInRun?: boolean;
  /** Another job's run at the time. */
  readonly neighbour?: Run & { readonly relation: Relation };
}

/** A path's changes have come just after the end of each of some runs in a row. */
export interface Following {
  readonly lastRun: number;
  readonly count: number;
  readonly size: number;
  /** It has grown each time, as a log does. */
  readonly isGrowing: boolean;
}

export interface PathHistory {
  /**
   * A `source` has changed while nothing ran. An `output` has been held as the command's own. So has a
   * `possible output`, but it could be a person's, and so it counts again once a server has started up.
   */
  readonly role?: 'source' | 'created at launch' | 'output' | 'possible output';
  /** It has changed while nothing ran, whatever has been made of it since. */
  readonly isSaved?: boolean;
  /** The last run during which it changed, and the last that gave it new bytes. */
  readonly changedIn?: number;
  readonly producedIn?: number;
  /** A run has created it, or has rewritten it with the same bytes when no save had just come before. */
  readonly looksGenerated?: boolean;
  readonly followed?: Following;
}

export interface GuardState {
  readonly run?: Run;
  /** The place in the chain of the next run. Once it is 1, nothing raises it. */
  readonly nextDepth?: number;
  readonly paths: ReadonlyMap<string, PathHistory>;
  /** For each shape of path, the run of this chain in which it first changed. */
  readonly firstInChain: ReadonlyMap<string, number>;
  /** For each shape of path, the last run during which an edit to it was undone, or which installed into it. */
  readonly undoneIn: ReadonlyMap<string, number>;
  /** The last run that had a change held. */
  readonly heldIn?: number;
}

export const INITIAL_GUARD: GuardState = { paths: new Map(), firstInChain: new Map(), undoneIn: new Map() };

/** Whether a run could have made a change that was reported after its start. */
export function couldHaveMade(run: Run, { at, cameAfterExit }: Pick<Evidence, 'at' | 'cameAfterExit'>): boolean {
  if (run.isOpenEnded) return at <= run.startedAt + START_UP_MS + DATE_ERROR_MS;
  if (run.endedAt === undefined) return true;
  return cameAfterExit === undefined ? at <= run.endedAt + DATE_ERROR_MS : !cameAfterExit;
}

/** A path without its numbers, so that ever new names count as one. */
export const shapeOf = perTurn((path): string => path.replace(NUMBERS, '0'));
