// The loop guard guesses whether a change should start a run unasked. A wrong guess can cost a run or hold one back,
// but no verdict rests on it: see ../unseen-changes.ts.

import { dirname } from 'node:path';
import { perTurn } from '../../support/lazy.js';
import type { Change } from '../../watch/change.js';
import { type FileKind, isData } from '../file-kinds.js';
import type { SameBytes } from './fingerprints.js';
import { isBesideServer, isDuringRun, type Moment, type RunSpan } from './moment.js';

/** With how many runs in a row a path may change. */
const LIMITS = { record: 1, byProduct: 2, own: 5, edit: 20 };
/** So many runs before the limit for edits wait for a pause, in which a person's next save ends the streak. */
const DELAYED_RUNS = 3;
/** A server writes at about the same time after each start, and a person does not. */
const LIKE_OFFSET = { share: 0.25, leastMs: 2000 };
const MOST_STREAKS = 20_000;
/** Stands for all paths together, so that a loop ends whatever names it writes. */
const ANY_PATH = '*';
const NUMBERS = /\d+/g;

/** A change, with what the files and the processes show about it. */
export interface Facts extends Pick<Change, 'path' | 'kind' | 'at'> {
  readonly fileKind: FileKind;
  readonly moment: Moment;
  /** The run that gives it its moment: this job's last, or else another job's. */
  readonly author?: RunSpan;
  readonly size?: number;
  readonly sameBytes?: SameBytes;
  readonly isByEarlierJob?: boolean;
  /** It lies where agents keep locks and logs beside the worktrees that they make. */
  readonly isBesideWorktrees?: boolean;
  readonly isOpenInRun?: boolean;
  /** It is a temporary file, compiled code or a new folder that the run has made. */
  readonly isByProduct?: boolean;
  /** It is an install, or was changed and put back slowly enough for the run to have seen it. */
  readonly isScratchWork?: boolean;
  /** It lies in a repository that does not track it. */
  readonly isUntracked?: boolean;
  /** The folder for builds in which it lies. A bundler gives its files new names in each run. */
  readonly outputFolder?: string;
}

export interface Decision {
  /** A change causes a run now or after a pause, is held back with a notice, or is dropped as no change at all. */
  readonly action: 'run' | 'delay' | 'hold' | 'drop';
  readonly reason: string;
}

interface Streak {
  readonly length: number;
  /** This job's run at its last change. */
  readonly lastRun: number;
  /** When the run began that may have made that change. One run counts once. */
  readonly authorStartedAt?: number;
  readonly offsetMs?: number;
  readonly moment?: Moment;
  /** Kept once the file has changed just after a run. What grows is a log, and the rest may be a quick person's. */
  readonly size?: number;
  readonly isQuickSave?: boolean;
  /** It has changed while nothing ran, so it is the user's. */
  readonly isSaved?: boolean;
  /** A run has created it. */
  readonly isMade?: boolean;
  /** A run has rewritten it with the same bytes, when nobody had just saved it. */
  readonly isRewritten?: boolean;
}

const NO_STREAK: Streak = { length: 0, lastRun: -Infinity };
const SAVED: Streak = { ...NO_STREAK, isSaved: true };

/** A path without its numbers, so that ever new names count as one. */
export const shapeOf = perTurn((path): string => path.replace(NUMBERS, '0'));

/** For each path, with how many runs in a row it has changed. */
export class Streaks {
  readonly #streaks = new Map<string, Streak>();
  /** The shapes of the paths whose last change looked more like a run's work than like a save. */
  readonly #written = new Set<string>();
  #runNumber = 0;

  /** `cutShortAtMs` is how long the run before had lasted, if it was stopped. */
  runStarted(isByHand: boolean, cutShortAtMs = Infinity): void {
    for (const [key, streak] of this.#streaks) {
      const { lastRun, offsetMs = 0, moment } = streak;
      if (isByHand && (key === ANY_PATH || moment === 'serving')) this.#streaks.delete(key);
      // That run had not got as far as this write, so it says nothing about it.
      else if (lastRun === this.#runNumber - 1 && offsetMs > cutShortAtMs)
        this.#streaks.set(key, { ...streak, lastRun: this.#runNumber });
    }
    this.#runNumber++;
  }

  isSaved(path: string): boolean {
    return this.#streaks.get(shapeOf(path))?.isSaved === true;
  }

  seemsOwn(path: string): boolean {
    return this.#written.has(shapeOf(path));
  }

  /** Whether runs are known to write it. */
  isOutput(path: string): boolean {
    const { length, isSaved } = this.#streaks.get(shapeOf(path)) ?? NO_STREAK;
    return length >= LIMITS.own && !isSaved;
  }

  judge(facts: Facts): Decision {
    const decision = this.#decide(facts);
    const { path, moment, fileKind, outputFolder } = facts;
    const { isSaved, isMade } = this.#streaks.get(shapeOf(path)) ?? NO_STREAK;
    const isUsersSource = fileKind === 'source' && !outputFolder && (!isMade || moment === 'serving');
    const isLikeSave = moment === 'idle' || isSaved === true || isUsersSource;
    if (isLikeSave && decision.action !== 'hold') this.#written.delete(shapeOf(path));
    else if (this.#written.size < MOST_STREAKS) this.#written.add(shapeOf(path));
    return decision;
  }

  #decide(facts: Facts): Decision {
    const { moment, fileKind } = facts;
    // That job's own guard ends any loop.
    if (facts.isByEarlierJob) return { action: 'run', reason: 'an earlier job has written it' };
    if (facts.isBesideWorktrees) return { action: 'hold', reason: 'its folder holds only linked worktrees' };
    if (facts.isByProduct) return { action: 'drop', reason: 'it is a by-product of the run' };
    if (facts.isOpenInRun) return { action: 'hold', reason: 'the command has it open for writing' };
    if (moment === 'idle') return this.#noteSave(facts);
    if (isBesideServer(moment) && isData(fileKind)) return { action: 'hold', reason: 'it is data beside a server' };
    const key = facts.outputFolder ?? shapeOf(facts.path);
    const streak = this.#streaks.get(key) ?? NO_STREAK;
    if (isRewrite(facts)) return this.#noteRewrite(key, streak, facts);
    const isUsersSource = fileKind === 'source' && !streak.isMade && !streak.isRewritten && !facts.outputFolder;
    if (moment === 'serving' && isUsersSource && facts.kind !== 'created') {
      this.#streaks.delete(key);
      this.#streaks.delete(ANY_PATH);
      return { action: 'run', reason: 'it is source, and the server is up' };
    }
    return this.#judgeByStreak(key, streak, facts);
  }

  #noteSave({ path, kind, outputFolder }: Facts): Decision {
    // Cleaning up after a command does not make its output the user's.
    const streak = kind === 'deleted' ? NO_STREAK : SAVED;
    if (this.#streaks.delete(ANY_PATH) || this.#streaks.get(shapeOf(path)) !== streak) {
      for (const key of [newNamesKeyOf(path), outputFolder]) if (key) this.#streaks.delete(key);
      this.#remember(shapeOf(path), streak);
    }
    return { action: 'run', reason: 'nothing was running' };
  }

  /** A compiler gives new bytes in one run and the same again in the next. So does a person who presses save twice. */
  #noteRewrite(key: string, streak: Streak, { sameBytes }: Facts): Decision {
    if (sameBytes !== 'reported again') {
      const isGoingOn = streak.length > 0 && streak.lastRun >= this.#runNumber - 1;
      const isOwn = (streak.isMade === true || streak.isRewritten === true) && !streak.isSaved;
      if (!isGoingOn) this.#remember(key, { ...streak, isRewritten: true });
      else if (isOwn && streak.lastRun < this.#runNumber && streak.moment !== 'serving')
        this.#remember(key, { ...streak, length: Math.max(streak.length, LIMITS.own), lastRun: this.#runNumber });
    }
    return { action: 'drop', reason: 'it was rewritten with the bytes that it had' };
  }

  #judgeByStreak(key: string, before: Streak, facts: Facts): Decision {
    const { path, kind, moment, fileKind, size } = facts;
    // A slow save can show as a deletion and then a creation, so a path that has changed before is not new.
    const isNew = kind === 'created' && before.length === 0 && !before.isSaved;
    const isMade = before.isMade === true || isNew || facts.outputFolder !== undefined;
    const isFollowed = size !== undefined && (moment === 'just after' || before.size !== undefined);
    const isNewSize = isFollowed && (size !== before.size || before.lastRun < this.#runNumber);
    const known = { ...before, isMade, ...(isNewSize && { size, isQuickSave: size <= (before.size ?? size) }) };
    const limit = limitOf(known, facts);
    const length = this.#lengthen(key, known, facts, limit);
    const reason = `its streak is ${length} of ${limit} runs`;
    if (length >= limit) return { action: facts.isScratchWork && !known.isSaved ? 'drop' : 'hold', reason };
    if (isNew && fileKind !== 'source' && this.#hasReached(LIMITS.own, newNamesKeyOf(path), facts))
      return { action: 'hold', reason: 'each run makes a new file in its folder' };
    if (moment !== 'serving' && this.#hasReached(LIMITS.edit, ANY_PATH, facts))
      return { action: 'hold', reason: 'too many runs in a row have changed some file' };
    return { action: length >= LIMITS.edit - DELAYED_RUNS ? 'delay' : 'run', reason };
  }

  #hasReached(limit: number, key: string, facts: Facts): boolean {
    return this.#lengthen(key, this.#streaks.get(key) ?? NO_STREAK, facts, limit) >= limit;
  }

  #lengthen(key: string, streak: Streak, { at, moment, author }: Facts, limit: number): number {
    const authorStartedAt = author?.startedAt;
    const offsetMs = at - (authorStartedAt ?? at);
    const isInRow = streak.lastRun >= this.#runNumber - 1;
    const mayBePerson = limit === LIMITS.edit && isBesideServer(moment);
    // A file that is known to be the command's stays so, even if a run fails before it gets to write it.
    const isSettled = streak.length >= limit && limit < LIMITS.edit && moment !== 'serving' && !key.endsWith('*');
    const goesOn = isSettled || (isInRow && (!mayBePerson || isAlike(streak, moment, offsetMs)));
    const next = goesOn ? streak.length + 1 : 1;
    const length = streak.length > 0 && streak.authorStartedAt === authorStartedAt ? streak.length : next;
    this.#remember(key, { ...streak, length, lastRun: this.#runNumber, authorStartedAt, offsetMs, moment });
    return length;
  }

  #remember(key: string, streak: Streak): void {
    // A map keeps its keys in the order of their arrival, so the first is the one that has been unchanged longest.
    this.#streaks.delete(key);
    this.#streaks.set(key, streak);
    if (this.#streaks.size <= MOST_STREAKS) return;
    for (const oldest of [...this.#streaks.keys()].slice(0, MOST_STREAKS / 2)) this.#streaks.delete(oldest);
  }
}

/** A formatter rewrites each file. Beside a server, saving an unchanged file is how people ask for a restart. */
function isRewrite({ sameBytes, moment, isScratchWork }: Facts): boolean {
  if (sameBytes === undefined || isScratchWork) return false;
  if (sameBytes === 'reported again') return isDuringRun(moment);
  return moment === 'run' || (moment === 'start-up' && sameBytes !== 'touched');
}

function limitOf({ isSaved, isQuickSave, isMade }: Streak, facts: Facts): number {
  const { fileKind, moment, isUntracked, outputFolder, isScratchWork } = facts;
  if (fileKind === 'record' && !isScratchWork) return LIMITS.record;
  if (isSaved || isQuickSave || (fileKind === 'source' && moment === 'serving')) return LIMITS.edit;
  if (isScratchWork || (outputFolder !== undefined && moment !== 'serving')) return LIMITS.byProduct;
  // Beside a server nothing is ever idle, so there most files get the benefit of the doubt.
  const isNeverIdle = isBesideServer(moment) || moment === 'left behind';
  return !isMade && (fileKind === 'source' || (isNeverIdle && !isUntracked)) ? LIMITS.edit : LIMITS.own;
}

function isAlike({ moment: lastMoment, offsetMs: lastMs = 0 }: Streak, moment: Moment, offsetMs: number): boolean {
  if (moment === 'start-up' || lastMoment === 'start-up') return moment === lastMoment;
  return Math.abs(offsetMs - lastMs) <= Math.max(LIKE_OFFSET.leastMs, offsetMs * LIKE_OFFSET.share);
}

function newNamesKeyOf(path: string): string {
  return `${dirname(path)}/*`;
}
