// With how many runs in a row one path has changed, and with how many it may.

import { isCode } from '../file-kinds.js';
import type { Facts } from './facts.js';
import { isBesideServer, type Moment } from './moment.js';
import { guessWriter, type Writer } from './writer.js';

/** With how many runs in a row a path may change. */
export const LIMITS = { record: 1, byProduct: 2, own: 5, edit: 20, servedCode: 100 };
/** So many runs before the limit for edits wait for a pause. */
const DELAYED_RUNS = 3;
/** A command writes at about the same time after each start, and a person does not. */
const IN_STEP = { share: 0.05, leastMs: 500 };
/** Not even a busy machine shifts a server's write by this much. */
const FAR_OUT_OF_STEP = { share: 0.5, leastMs: 2000 };

export interface Streak {
  readonly length: number;
  /** This job's run at its last change. */
  readonly lastRun: number;
  /** When the run began that may have made that change. One run counts once. */
  readonly authorStartedAt?: number;
  /** How long after that run's start it first changed. */
  readonly offsetMs?: number;
  readonly moment?: Moment;
  /** One of these changes has come while a server was up. On a busy machine, the others seem to fall into its start. */
  readonly hasMetServer?: boolean;
  /** The date of its last change. */
  readonly lastAt?: number;
  /** The pause after which its hold was last ended. */
  readonly releasedAfterMs?: number;
  /** The user's if it has changed while nothing ran, the command's if a run has made it, and either's if in doubt. */
  readonly owner?: Writer;
  /** Kept once the file has changed just after a run. What grows is a log, and the rest may be a quick person's. */
  readonly size?: number;
  /** It has been written again with the bytes that it had. */
  readonly isRewritten?: boolean;
  /** It is source that has changed only during this job's own runs, as if a generator stamped it. */
  readonly mayBeStamped?: boolean;
}

/** The streak after one more change, in this job's run of that number. A pattern stands for many paths. */
export function lengthen(before: Streak, facts: Facts, runNumber: number, isPattern: boolean): Streak {
  const { at, moment, author } = facts;
  const offsetMs = at - (author?.startedAt ?? at);
  if (before.length > 0 && before.authorStartedAt === author?.startedAt) {
    // One run counts once, but a save that comes while another is delayed puts the streak out of step.
    const isOutOfStep = isNearLimitForEdits(before) && moment !== 'serving';
    return { ...before, lastRun: runNumber, lastAt: at, ...(isOutOfStep && { offsetMs }) };
  }
  const isInRow = before.lastRun >= runNumber - 1;
  const streak: Streak = isInRow && showsPerson(before, facts, offsetMs) ? { ...before, owner: 'either' } : before;
  const goesOn = (isInRow && isInStep(before, moment, offsetMs)) || (!isPattern && isSettled(streak, facts));
  const length = goesOn ? before.length + 1 : 1;
  const hasMetServer = moment === 'serving' || (goesOn && before.hasMetServer);
  return {
    ...streak,
    length,
    lastRun: runNumber,
    authorStartedAt: author?.startedAt,
    offsetMs,
    moment,
    hasMetServer,
    lastAt: at,
  };
}

/**
 * The streak after a change that ends a hold beside a server, or undefined. It comes after a far longer pause than the
 * writes that were held. A timer's writes come after the same pause each time, and so end a hold only once.
 */
export function release(before: Streak, { at, moment, author }: Facts): Streak | undefined {
  const { lastAt = at, offsetMs = 0, releasedAfterMs = -Infinity } = before;
  const pauseMs = at - lastAt;
  const isFarLonger = pauseMs > offsetMs && !isNear(offsetMs, pauseMs, FAR_OUT_OF_STEP);
  const isSameRun = moment === 'serving' && before.authorStartedAt === author?.startedAt;
  if (!isSameRun || !isFarLonger || isNear(releasedAfterMs, pauseMs, IN_STEP)) return undefined;
  // The next start will write it again if the last ones did, and must find it held.
  return { ...before, length: before.moment === 'serving' ? 1 : before.length, lastAt: at, releasedAfterMs: pauseMs };
}

/** What a change shows about whose file it is. */
export function ownerAfter(before: Streak, facts: Facts, runNumber: number): Pick<Streak, 'owner' | 'size'> {
  const { moment, size, outputFolder } = facts;
  const isFollowed = size !== undefined && (moment === 'just after' || before.size !== undefined);
  if (isFollowed && before.owner !== 'user' && (size !== before.size || before.lastRun < runNumber))
    return { size, owner: size > (before.size ?? size) ? undefined : 'either' };
  const isMade = isNewFile(before, facts) || outputFolder !== undefined;
  return { owner: before.owner ?? (isMade ? 'command' : undefined) };
}

/** A slow save can show as a deletion and then a creation, so a path that has changed before is not new. */
export function isNewFile({ length, owner }: Streak, { kind }: Facts): boolean {
  return kind === 'created' && length === 0 && owner !== 'user';
}

export function limitOf(streak: Streak, facts: Facts): number {
  const { owner } = streak;
  const { fileKind, moment, outputFolder, isScratchWork } = facts;
  if (fileKind === 'record' && !isScratchWork) return LIMITS.record;
  const isByProduct = isScratchWork === true || (outputFolder !== undefined && moment !== 'serving');
  if (isByProduct && owner !== 'user' && owner !== 'either') return LIMITS.byProduct;
  const isOwn = guessWriter({ ...facts, owner }) === 'command' || seemsStamped(streak) || seemsReport(streak, facts);
  if (isOwn) return LIMITS.own;
  // A script that saves code and waits for the server is in step with it too, and is far more usual than such a loop.
  return streak.hasMetServer && isBesideServer(moment) && fileKind === 'source' && isCode(facts.path)
    ? LIMITS.servedCode
    : LIMITS.edit;
}

/** The last runs before the limit wait for a pause, in which a person goes on saving and a command does not. */
export function waitsForPause(streak: Streak, facts: Facts): boolean {
  if (facts.moment === 'serving') return streak.length === limitOf(streak, facts) - 1;
  return seemsStamped(streak) ? streak.length === LIMITS.own - 1 : isNearLimitForEdits(streak);
}

function isNearLimitForEdits({ length }: Streak): boolean {
  return length >= LIMITS.edit - DELAYED_RUNS && length < LIMITS.edit;
}

/** A generator stamps source with new bytes, and only during its own runs. One other change rules it out for good. */
export function mayStillBeStamped({ mayBeStamped = true, isRewritten }: Streak, facts: Facts): boolean {
  const isInOwnRun = facts.moment === 'run' && !facts.isDuringOtherRun;
  return mayBeStamped && !isRewritten && facts.fileKind === 'source' && isInOwnRun;
}

function seemsStamped({ mayBeStamped, owner }: Streak): boolean {
  return mayBeStamped === true && owner === undefined;
}

/** A test that has opened a port seems to be a server, and its report to be a page of the user's. */
function seemsReport({ length, owner }: Streak, { moment, mayBeReport }: Facts): boolean {
  return moment === 'serving' && owner === undefined && length >= LIMITS.own - 1 && mayBeReport?.() === true;
}

/** A file that is known to be the command's stays so, even if a run fails before it gets to write it. */
function isSettled(streak: Streak, facts: Facts): boolean {
  const limit = limitOf(streak, facts);
  return streak.length >= limit && limit < LIMITS.edit && facts.moment !== 'serving';
}

/** A task may write at any moment of its run, but a server or a generator writes at the same one each time. */
function isTimed(streak: Streak, moment: Moment): boolean {
  return isBesideServer(moment) || seemsStamped(streak);
}

/** The writes of a start-up are in step whenever they come, since its length may vary. */
function isInStep(before: Streak, moment: Moment, offsetMs: number): boolean {
  const isStartUp = moment === 'start-up' && before.moment === moment;
  return !isTimed(before, moment) || isStartUp || isNear(before.offsetMs ?? 0, offsetMs, IN_STEP);
}

/** Whether a file that was taken for the command's has changed so far out of step that it may be a person's. */
function showsPerson(before: Streak, { moment, outputFolder }: Facts, offsetMs: number): boolean {
  if (before.owner === 'user' || outputFolder) return false;
  return isTimed(before, moment) && !isNear(before.offsetMs ?? 0, offsetMs, FAR_OUT_OF_STEP);
}

function isNear(lastMs: number, offsetMs: number, { share, leastMs }: typeof IN_STEP): boolean {
  return Math.abs(offsetMs - lastMs) <= Math.max(leastMs, Math.min(offsetMs, lastMs) * share);
}
