// The loop guard guesses whether a change should start a run unasked. A wrong guess can cost a run or hold one back,
// but no verdict rests on it: see ../unseen-changes.ts.

import { dirname } from 'node:path';
import { perTurn } from '../../support/lazy.js';
import type { Change } from '../../watch/change.js';
import { type FileKind, isData } from '../file-kinds.js';
import type { SameBytes } from './fingerprints.js';
import { isBesideServer, isDuringRun, type Moment, type RunSpan } from './moment.js';
import { guessWriter, type Writer } from './writer.js';

/** With how many runs in a row a path may change. */
const LIMITS = { record: 1, byProduct: 2, own: 5, edit: 20 };
/** So many runs before the limit for edits wait for a pause, in which a person's next save ends the streak. */
const DELAYED_RUNS = 3;
/** A command writes at about the same time after each start, and a person does not. */
const IN_STEP = { share: 0.05, leastMs: 500 };
/** Not even a busy machine shifts a server's write by this much. */
const FAR_OUT_OF_STEP = { share: 0.5, leastMs: 2000 };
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
  readonly isDuringOtherRun?: boolean;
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
  /** How long after that run's start it first changed. */
  readonly offsetMs?: number;
  readonly moment?: Moment;
  /** The user's if it has changed while nothing ran, the command's if a run has made it, and either's if in doubt. */
  readonly owner?: Writer;
  /** Kept once the file has changed just after a run. What grows is a log, and the rest may be a quick person's. */
  readonly size?: number;
  /** It has been written again with the bytes that it had. */
  readonly isRewritten?: boolean;
  /** It is source that has changed only during this job's own runs, as if a generator stamped it. */
  readonly mayBeStamped?: boolean;
}

const NO_STREAK: Streak = { length: 0, lastRun: -Infinity };
const SAVED: Streak = { ...NO_STREAK, owner: 'user' };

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
    return this.#streakOf(shapeOf(path)).owner === 'user';
  }

  seemsOwn(path: string): boolean {
    return this.#written.has(shapeOf(path));
  }

  /** Whether runs are known to write it. */
  isOutput(path: string): boolean {
    const { length, owner } = this.#streakOf(shapeOf(path));
    return length >= LIMITS.own && owner !== 'user' && owner !== 'either';
  }

  judge(facts: Facts): Decision {
    const decision = this.#decide(facts);
    const shape = shapeOf(facts.path);
    const { length, owner: known } = this.#streakOf(shape);
    // The user makes files beside a server too, so there a first change says nothing yet.
    const isNewBesideServer = facts.moment === 'serving' && length <= 1;
    const shown = isNewBesideServer ? undefined : known;
    const owner = facts.outputFolder === undefined ? shown : 'command';
    const isOwn = decision.action === 'hold' || guessWriter({ ...facts, owner }) === 'command';
    if (!isOwn) this.#written.delete(shape);
    else if (this.#written.size < MOST_STREAKS) this.#written.add(shape);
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
    const before = this.#streakOf(key);
    if (isRewrite(facts)) return this.#noteRewrite(key, before, facts);
    const isNew = isNewFile(before, facts);
    const streak = {
      ...before,
      ...this.#ownerAfter(before, facts),
      isRewritten: before.isRewritten && moment !== 'serving',
      mayBeStamped: before.mayBeStamped !== false && !before.isRewritten && isSourceInOwnRun(facts),
    };
    if (guessWriter({ ...facts, owner: streak.owner }) !== 'user')
      return this.#judgeByStreak(key, streak, facts, isNew);
    this.#streaks.delete(ANY_PATH);
    this.#remember(key, SAVED);
    return { action: 'run', reason: 'it is source, and the server is up' };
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
  #noteRewrite(key: string, streak: Streak, { sameBytes, moment }: Facts): Decision {
    const dropped: Decision = { action: 'drop', reason: 'it was rewritten with the bytes that it had' };
    if (sameBytes === 'reported again') return dropped;
    if (moment === 'serving') {
      // Saving an unchanged file is how people ask for a restart, and a server that does so itself gets only one.
      this.#remember(key, { ...streak, isRewritten: true });
      return streak.isRewritten ? dropped : { action: 'run', reason: 'it was saved unchanged' };
    }
    const isGoingOn = streak.length > 0 && streak.lastRun >= this.#runNumber - 1;
    const isOwn = streak.owner === 'command' || (streak.owner === undefined && streak.isRewritten === true);
    if (!isGoingOn) this.#remember(key, { ...streak, isRewritten: true });
    else if (isOwn && streak.lastRun < this.#runNumber && streak.moment !== 'serving')
      this.#remember(key, { ...streak, length: Math.max(streak.length, LIMITS.own), lastRun: this.#runNumber });
    return dropped;
  }

  /** What a change shows about whose file it is. */
  #ownerAfter(before: Streak, facts: Facts): Pick<Streak, 'owner' | 'size'> {
    const { moment, size, outputFolder } = facts;
    const isFollowed = size !== undefined && (moment === 'just after' || before.size !== undefined);
    if (isFollowed && before.owner !== 'user' && (size !== before.size || before.lastRun < this.#runNumber))
      return { size, owner: size > (before.size ?? size) ? undefined : 'either' };
    const isMade = isNewFile(before, facts) || outputFolder !== undefined;
    return { owner: before.owner ?? (isMade ? 'command' : undefined) };
  }

  #judgeByStreak(key: string, before: Streak, facts: Facts, isNew: boolean): Decision {
    const { path, moment, fileKind } = facts;
    const streak = this.#lengthen(key, before, facts);
    const { length, limit, owner } = streak;
    const reason = `its streak is ${length} of ${limit} runs`;
    if (length >= limit) return { action: facts.isScratchWork && owner !== 'user' ? 'drop' : 'hold', reason };
    if (isNew && fileKind !== 'source' && this.#isAtLimit(newNamesKeyOf(path), 'command', facts))
      return { action: 'hold', reason: 'each run makes a new file in its folder' };
    if (moment !== 'serving' && this.#isAtLimit(ANY_PATH, 'either', facts))
      return { action: 'hold', reason: 'too many runs in a row have changed some file' };
    // A person goes on saving during the pause, and a generator does not.
    const isLastStamp = seemsStamped(streak) && length === limit - 1;
    return { action: isDelayed(length) || isLastStamp ? 'delay' : 'run', reason };
  }

  /** For a key that stands for many paths. */
  #isAtLimit(key: string, owner: Writer, { path, kind, at, moment, author }: Facts): boolean {
    const facts: Facts = { path, kind, at, moment, author, fileKind: 'other' };
    const { length, limit } = this.#lengthen(key, { owner, ...this.#streakOf(key) }, facts);
    return length >= limit;
  }

  #lengthen(key: string, before: Streak, facts: Facts): Streak & { limit: number } {
    const { at, moment, author } = facts;
    const offsetMs = at - (author?.startedAt ?? at);
    if (before.length > 0 && before.authorStartedAt === author?.startedAt) {
      // One run counts once, but a save that comes while another is delayed puts the streak out of step.
      const streak = { ...before, lastRun: this.#runNumber, ...(isDelayed(before.length) && { offsetMs }) };
      this.#remember(key, streak);
      return { ...streak, limit: limitOf(streak, facts) };
    }
    const isInRow = before.lastRun >= this.#runNumber - 1;
    const isTimed = isBesideServer(moment) || seemsStamped(before);
    const mayBePerson = isInRow && isTimed && !isNear(before, offsetMs, FAR_OUT_OF_STEP);
    const owner = mayBePerson && before.owner !== 'user' && !facts.outputFolder ? 'either' : before.owner;
    const limit = limitOf({ ...before, owner }, facts);
    // A file that is known to be the command's stays so, even if a run fails before it gets to write it.
    const isSettled = before.length >= limit && limit < LIMITS.edit && moment !== 'serving' && !key.endsWith('*');
    const goesOn = isSettled || (isInRow && (!isTimed || isInStep(before, moment, offsetMs)));
    const length = goesOn ? before.length + 1 : 1;
    const authorStartedAt = author?.startedAt;
    const streak = {
      ...before,
      owner,
      length,
      lastRun: this.#runNumber,
      authorStartedAt,
      offsetMs,
      moment,
    };
    this.#remember(key, streak);
    return { ...streak, limit };
  }

  #streakOf(key: string): Streak {
    return this.#streaks.get(key) ?? NO_STREAK;
  }

  #remember(key: string, streak: Streak): void {
    // A map keeps its keys in the order of their arrival, so the first is the one that has been unchanged longest.
    this.#streaks.delete(key);
    this.#streaks.set(key, streak);
    if (this.#streaks.size <= MOST_STREAKS) return;
    for (const oldest of [...this.#streaks.keys()].slice(0, MOST_STREAKS / 2)) this.#streaks.delete(oldest);
  }
}

/** A slow save can show as a deletion and then a creation, so a path that has changed before is not new. */
function isNewFile({ length, owner }: Streak, { kind }: Facts): boolean {
  return kind === 'created' && length === 0 && owner !== 'user';
}

/** Beside a server, a `touch` always counts. */
function isRewrite({ sameBytes, moment, isScratchWork }: Facts): boolean {
  if (sameBytes === undefined || isScratchWork || !isDuringRun(moment)) return false;
  return moment === 'run' || sameBytes !== 'touched';
}

function isSourceInOwnRun({ fileKind, moment, isDuringOtherRun }: Facts): boolean {
  return fileKind === 'source' && moment === 'run' && !isDuringOtherRun;
}

function seemsStamped({ mayBeStamped, owner }: Streak): boolean {
  return mayBeStamped === true && owner === undefined;
}

function limitOf(streak: Streak, facts: Facts): number {
  const { owner } = streak;
  const { fileKind, moment, outputFolder, isScratchWork } = facts;
  if (fileKind === 'record' && !isScratchWork) return LIMITS.record;
  const isByProduct = isScratchWork === true || (outputFolder !== undefined && moment !== 'serving');
  if (isByProduct && owner !== 'user' && owner !== 'either') return LIMITS.byProduct;
  return guessWriter({ ...facts, owner }) === 'command' || seemsStamped(streak) ? LIMITS.own : LIMITS.edit;
}

function isDelayed(length: number): boolean {
  return length >= LIMITS.edit - DELAYED_RUNS && length < LIMITS.edit;
}

/** The writes of a start-up are in step whenever they come, since its length may vary. */
function isInStep(before: Streak, moment: Moment, offsetMs: number): boolean {
  return (moment === 'start-up' && before.moment === moment) || isNear(before, offsetMs, IN_STEP);
}

function isNear({ offsetMs: lastMs = 0 }: Streak, offsetMs: number, { share, leastMs }: typeof IN_STEP): boolean {
  return Math.abs(offsetMs - lastMs) <= Math.max(leastMs, Math.min(offsetMs, lastMs) * share);
}

function newNamesKeyOf(path: string): string {
  return `${dirname(path)}/*`;
}
