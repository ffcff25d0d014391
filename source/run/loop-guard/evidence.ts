// Gathers what the loop guard goes by.

import { dirname } from 'node:path';
import { perTurn } from '../../support/lazy.js';
import { inspect, type WatchedChange } from '../../watch/change.js';
import { holdsOnlyWorktrees } from '../../watch/filter/git.js';
import { fileKindOf } from '../file-kinds.js';
import { ownFilesOf } from '../process/open-files.js';
import type { ProcessInfo } from '../process/platform/process-platform.js';
import type { SameBytes } from './fingerprints.js';
import { isBesideServer, isDuringRun, lastMomentOf, momentOf, type RunSpan } from './moment.js';
import type { OutputFolders } from './output-folders.js';
import type { RunObserver } from './run-observer.js';
import type { Facts } from './streaks.js';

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

/** Returns a function for one batch of changes, which looks at the processes at most once. */
export function factFinder({
  run,
  observer,
  outputFolders,
  neighbours,
  members,
}: Scene): (change: ComparedChange) => Facts {
  const isOwnFile = ownFilesOf(members);
  const neighboursBusyUntil = Math.max(...neighbours.map(lastMomentOf));
  return (change) => {
    const { path, kind, at } = change;
    const ownMoment = momentOf(run, at);
    const isOwn = isDuringRun(ownMoment);
    const neighbour = at <= neighboursBusyUntil ? likeliestAuthor(neighbours, at) : undefined;
    const isBesideWorktrees = change.isInProject && isAmongWorktrees(path);
    // Most changes come while nothing runs, and in a burst each job judges thousands of them.
    if (ownMoment === 'idle' && !neighbour && !run.hasLeftovers) {
      const outputFolder = outputFolders.note(change, 'idle', false);
      return { path, kind, at, moment: 'idle', fileKind: 'other', isBesideWorktrees, outputFolder };
    }
    const isByNeighbour = neighbour !== undefined && !isOwn;
    const moment = isByNeighbour ? 'run' : ownMoment;
    const isByThisJob = isOwn || neighbour?.relation === 'later';
    // Compiled code that another job may have written is this job's input.
    const mayHaveBuilt =
      isByThisJob && (run.isServer || change.isFolder || !neighbour || neighbour.relation === 'later');
    const isByEarlierJob = neighbour?.relation === 'earlier' && !neighbour.isServer;
    const byName = fileKindOf(change);
    const isTrackedData = byName === 'data' && isBesideServer(moment) && observer.isTracked(change);
    const mayBeOutput = !isByEarlierJob && (!isByNeighbour || isByThisJob);
    return {
      path,
      kind,
      at,
      moment,
      isByEarlierJob,
      author: isByNeighbour ? neighbour : run,
      fileKind: isTrackedData ? 'other' : byName,
      size: moment === 'just after' || (moment === 'run' && kind === 'modified') ? inspect(path)?.size : undefined,
      sameBytes: isOwn ? change.sameBytes : undefined,
      isBesideWorktrees,
      isOpenInRun: (run.isServer || run.hasLeftovers) && kind !== 'deleted' && isOwnFile(change),
      isByProduct: (isByThisJob && observer.isTemporary(change)) || (mayHaveBuilt && observer.isBuilt(change, moment)),
      isScratchWork:
        isByThisJob && (change.isInstall === true || observer.wasUndone(path, change.sameBytes !== undefined)),
      outputFolder: mayBeOutput ? outputFolders.note(change, moment, run.number === 1) : undefined,
    };
  };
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
