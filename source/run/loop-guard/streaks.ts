// The loop guard guesses whether a change should start a run unasked. A wrong guess can cost a run or hold one back,
// but no verdict rests on it: see ../unseen-changes.ts.

import { dirname } from 'node:path';
import { perTurn } from '../../support/lazy.js';
import { isData } from '../file-kinds.js';
import type { Facts } from './facts.js';
import { isBesideServer, isDuringRun } from './moment.js';
import {
  isNewFile,
  lengthen,
  limitOf,
  LIMITS,
  mayStillBeStamped,
  ownerAfter,
  release,
  type Streak,
  waitsForPause,
} from './streak.js';
import { guessWriter, type Writer } from './writer.js';

const MOST_STREAKS = 20_000;
/** Stands for all paths together, so that a loop ends whatever names it writes. */
const ANY_PATH = '*';
const NUMBERS = /\d+/g;

export interface Decision {
  /** A change causes a run now or after a pause, is held back with a notice, or is dropped as no change at all. */
  readonly action: 'run' | 'delay' | 'hold' | 'drop';
  readonly reason: string;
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
      ...ownerAfter(before, facts, this.#runNumber),
      isRewritten: before.isRewritten && moment !== 'serving',
      mayBeStamped: mayStillBeStamped(before, facts),
    };
    const released = before.length >= limitOf(before, facts) ? release(streak, facts) : undefined;
    if (released) {
      this.#remember(key, released);
      return { action: 'run', reason: 'it has changed after a far longer pause' };
    }
    if (!isNew && guessWriter({ ...facts, owner: streak.owner }) === 'user') this.#streaks.delete(ANY_PATH);
    return this.#judgeByStreak(key, streak, facts, isNew);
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

  #judgeByStreak(key: string, before: Streak, facts: Facts, isNew: boolean): Decision {
    const { path, moment, fileKind } = facts;
    const streak = this.#lengthen(key, before, facts);
    const { length, owner } = streak;
    const limit = limitOf(streak, facts);
    const reason = `its streak is ${length} of ${limit} runs`;
    if (length >= limit) return { action: facts.isScratchWork && owner !== 'user' ? 'drop' : 'hold', reason };
    if (isNew && fileKind !== 'source' && this.#isAtLimit(newNamesKeyOf(path), 'command', facts))
      return { action: 'hold', reason: 'each run makes a new file in its folder' };
    if ((moment !== 'serving' || isNew) && this.#isAtLimit(ANY_PATH, 'either', facts))
      return { action: 'hold', reason: 'too many runs in a row have changed some file' };
    return { action: waitsForPause(streak, facts) ? 'delay' : 'run', reason };
  }

  /** For a key that stands for many paths. */
  #isAtLimit(key: string, owner: Writer, { path, kind, at, moment, author }: Facts): boolean {
    const facts: Facts = { path, kind, at, moment, author, fileKind: 'other' };
    const streak = this.#lengthen(key, { owner, ...this.#streakOf(key) }, facts);
    return streak.length >= limitOf(streak, facts);
  }

  #lengthen(key: string, before: Streak, facts: Facts): Streak {
    const streak = lengthen(before, facts, this.#runNumber, key.endsWith('*'));
    this.#remember(key, streak);
    return streak;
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

/** Beside a server, a `touch` always counts. */
function isRewrite({ sameBytes, moment, isScratchWork }: Facts): boolean {
  if (sameBytes === undefined || isScratchWork || !isDuringRun(moment)) return false;
  return moment === 'run' || sameBytes !== 'touched';
}

function newNamesKeyOf(path: string): string {
  return `${dirname(path)}/*`;
}
