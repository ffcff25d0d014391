// Gathers what the loop guard goes by.

import { dirname } from 'node:path';
import { perTurn } from '../../support/lazy.js';
import { inspect, type WatchedChange } from '../../watch/change.js';
import { holdsOnlyWorktrees } from '../../watch/filter/git.js';
import { type FileKind, fileKindOf, isCode } from '../file-kinds.js';
import { writtenFilesOf } from '../process/open-files.js';
import type { ProcessInfo } from '../process/platform/process-platform.js';
import type { Facts } from './facts.js';
import type { SameBytes } from './fingerprints.js';
import { isBesideServer, isDuringRun, lastMomentOf, type Moment, momentOf, type RunSpan } from './moment.js';
import type { OutputFolders } from './output-folders.js';
import type { RunObserver } from './run-observer.js';

/** Where another job stands in the order. */
export type Relation = 'earlier' | 'beside' | 'later';

export type NeighbourRun = RunSpan & { readonly relation: Relation };

/** A change whose bytes have been compared. A file that is empty or gone may be halfway through a rewrite. */
export type ComparedChange = WatchedChange & { readonly sameBytes?: SameBytes; readonly isHalfWritten?: boolean };

export interface Scene {
  readonly run: RunSpan;
  readonly observer: RunObserver;
  readonly outputFolders: OutputFolders;
  readonly neighbours: readonly NeighbourRun[];
  readonly members: () => ProcessInfo[];
}

const isAmongWorktrees = perTurn((path) => holdsOnlyWorktrees(dirname(path)));

/** Whose run a change fell into. */
interface Authorship {
  readonly moment: Moment;
  readonly author: RunSpan;
  readonly isDuringOwnRun: boolean;
  /** Its own run, or that of a job after it, may have made it. */
  readonly isByThisJob: boolean;
  readonly isByEarlierJob: boolean;
  /** Another job that does not come after this one was running too, and its products are this job's input. */
  readonly mayBeInput: boolean;
}

/** Returns a function for one batch of changes, which reads the process table at most once. */
export function factFinder(scene: Scene): (change: ComparedChange) => Facts {
  const { run, observer, outputFolders, neighbours } = scene;
  const isWritten = writtenFilesOf(scene.members);
  const neighboursBusyUntil = Math.max(...neighbours.map(lastMomentOf));
  return (change) => {
    const { path, kind, at } = change;
    const neighbour = at <= neighboursBusyUntil ? likeliestAuthor(neighbours, at) : undefined;
    const isBesideWorktrees = change.isInProject && isAmongWorktrees(path);
    // Most changes come while nothing runs, and in a burst each job judges thousands of them.
    if (!neighbour && !run.hasLeftovers && momentOf(run, at) === 'idle') {
      const outputFolder = outputFolders.note(change, 'idle', false);
      return { path, kind, at, moment: 'idle', fileKind: 'other', isBesideWorktrees, outputFolder };
    }
    const authorship = authorshipOf(run, neighbour, at);
    const { moment, author, isByThisJob, isByEarlierJob, mayBeInput } = authorship;
    const mayBeOutput = !isByEarlierJob && (isByThisJob || !mayBeInput);
    const isSizeTelling = moment === 'just after' || (moment === 'run' && kind === 'modified');
    return {
      path,
      kind,
      at,
      moment,
      author,
      isDuringOtherRun: author !== run,
      isByEarlierJob,
      isBesideWorktrees,
      fileKind: kindAt(change, moment, observer),
      size: isSizeTelling ? inspect(path)?.size : undefined,
      sameBytes: authorship.isDuringOwnRun ? change.sameBytes : undefined,
      isOpenInRun:
        (run.isServer || run.hasLeftovers) && kind !== 'deleted' && observer.isBeingWritten(change, isWritten),
      mayBeReport: () => !isCode(path) && observer.isUntracked(change),
      isByProduct: isByThisJob && isByProduct(change, authorship, scene),
      isScratchWork: isByThisJob && isScratchWork(change, observer),
      outputFolder: mayBeOutput ? outputFolders.note(change, moment, run.number === 1) : undefined,
    };
  };
}

function authorshipOf(run: RunSpan, neighbour: NeighbourRun | undefined, at: number): Authorship {
  const ownMoment = momentOf(run, at);
  const isDuringOwnRun = isDuringRun(ownMoment);
  const isByNeighbour = neighbour !== undefined && !isDuringOwnRun;
  return {
    moment: isByNeighbour ? 'run' : ownMoment,
    author: isByNeighbour ? neighbour : run,
    isDuringOwnRun,
    isByThisJob: isDuringOwnRun || neighbour?.relation === 'later',
    isByEarlierJob: neighbour?.relation === 'earlier' && !neighbour.isServer,
    mayBeInput: neighbour !== undefined && neighbour.relation !== 'later',
  };
}

/** Beside a server, a table or an image that git tracks is no data of the server's. */
function kindAt(change: WatchedChange, moment: Moment, observer: RunObserver): FileKind {
  const kind = fileKindOf(change);
  return kind === 'data' && isBesideServer(moment) && observer.isTracked(change) ? 'other' : kind;
}

function isByProduct(change: WatchedChange, { moment, mayBeInput }: Authorship, { run, observer }: Scene): boolean {
  const mayHaveBuilt = run.isServer || change.isFolder || !mayBeInput;
  return observer.isTemporary(change) || (mayHaveBuilt && observer.isBuilt(change, moment));
}

function isScratchWork({ path, isInstall, sameBytes }: ComparedChange, observer: RunObserver): boolean {
  return isInstall === true || observer.wasUndone(path, sameBytes !== undefined);
}

/** Of the other jobs' runs that could have made a change, this is the one least likely to be this job's doing. */
function likeliestAuthor(neighbours: readonly NeighbourRun[], at: number): NeighbourRun | undefined {
  const candidates = neighbours.filter((run) => ['run', 'start-up'].includes(momentOf(run, at)));
  return (
    candidates.find(({ relation, isServer }) => relation === 'earlier' && !isServer) ??
    candidates.find(({ relation }) => relation !== 'later') ??
    candidates[0]
  );
}
