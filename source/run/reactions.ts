// The one answer to "has the command reacted to a save?". A new process and a known tool's cycle show that it has. So
// does a line that follows the save, unless the command would have printed it anyway.

import { basename } from 'node:path';
import { lazy } from '../support/lazy.js';
import { DATE_SLACK_MS } from '../watch/change.js';
import { REQUEST_LINE } from './output-pulse.js';
import { PATIENCE_MS } from './schedule/delegated-saves.js';

const RELOAD_WORDS = /reload|restart|rebuil|regenerat|compil|building|\bhmr\b|change/i;
const NUMBERS = /\d+/g;
const MOST_KEPT = 200;
/** A command that has spoken unprompted this shortly before a save would probably have gone on. */
const CHATTER_MS = 2500;
/** Output after a shorter pause belongs to what came before it. */
const PAUSE_MS = 1000;
const LONGEST_REACTION_MS = 5000;
/** By how much the gaps of a steady beat may differ. */
const STEADY = { share: 0.25, leastMs: 100 };

/** What one read of the output has brought. */
interface Remark {
  readonly at: number;
  /** Its text without the numbers. Most remarks are never compared, and a flood makes thousands. */
  readonly shape: () => string;
  readonly tellsOfReload: boolean;
  readonly isAboutRequest: boolean;
  readonly followsPause: boolean;
}

/** What else has been seen of the command since a save. */
export interface Processes {
  readonly spawnedAt: number;
  readonly cycleAt?: number;
  /** One of its servers is older than the save, and watches nothing. */
  readonly hasUnwatchedPort?: boolean;
}

/** A cycle of a known tool that has begun after a save is a reaction to it. */
export function isCycleAfter(savedAt: number, cycleAt: number): boolean {
  return savedAt <= cycleAt + DATE_SLACK_MS;
}

/** What a run has printed lately, beside the dates of the saves that were left to it. */
export class Reactions {
  readonly #startedAt: number;
  readonly #remarks: Remark[] = [];
  readonly #saves: number[] = [];
  /** The files that were saved together with the last, and the dates of their saves. */
  #savedTogether = new Map<string, number>();
  #upAt = Infinity;
  #lastReaction: Remark | undefined;
  /** When it last said that it restarts. */
  #restartedAt = -Infinity;

  constructor(startedAt: number) {
    this.#startedAt = startedAt;
  }

  noteOutput(text: string, at: number): void {
    const tellsOfReload = RELOAD_WORDS.test(text);
    const isAboutRequest = !tellsOfReload && REQUEST_LINE.test(text);
    const followsPause = at - (this.#remarks.at(-1)?.at ?? this.#startedAt) >= PAUSE_MS;
    keep(this.#remarks, {
      at,
      shape: lazy(() => text.replace(NUMBERS, '0')),
      tellsOfReload,
      isAboutRequest,
      followsPause,
    });
  }

  noteSave(at: number, sources: readonly string[] = []): void {
    if (at - (this.#saves.at(-1) ?? at) > PATIENCE_MS + PAUSE_MS) this.#savedTogether = new Map();
    keep(this.#saves, at - DATE_SLACK_MS);
    for (const path of sources.slice(0, MOST_KEPT)) this.#savedTogether.set(path, at - DATE_SLACK_MS);
  }

  /** Of several files that were saved together, it has not named each. So its reaction may be to the others alone. */
  get hasUnnamedSave(): boolean {
    const isNamed = ([path, savedAt]: [string, number]): boolean =>
      this.#remarks.some(({ at, shape }) => at >= savedAt && shape().includes(basename(path).replace(NUMBERS, '0')));
    return this.#savedTogether.size > 1 && ![...this.#savedTogether].every(isNamed);
  }

  /** Its start has prompted all that it has printed so far. */
  noteUp(at: number): void {
    this.#upAt = Math.min(this.#upAt, at);
  }

  /** A command goes on printing its addresses and starting its workers for a moment after it is up. */
  wasStartingAt(time: number): boolean {
    return time <= this.#upAt + PAUSE_MS;
  }

  /** Whether it has printed anything but a heartbeat. That is enough to put away an error that the save may have mended. */
  hasSpokenSince(savedAt: number): boolean {
    return this.#remarks.some((remark) => remark.at >= savedAt && !this.#isBeat(remark));
  }

  /** It says that it restarts. Returns whether it does so for this save. */
  noteRestart(savedAt: number, now: number): boolean {
    const isFirstSince = this.#restartedAt < savedAt;
    this.#restartedAt = now;
    return isFirstSince && now - savedAt <= LONGEST_REACTION_MS;
  }

  /** When it has reacted, or -Infinity. A line that turns out to be the first of a beat ceases to count. */
  reactionTo(savedAt: number, { spawnedAt, cycleAt = -Infinity, hasUnwatchedPort = false }: Processes): number {
    if (hasUnwatchedPort && this.hasUnnamedSave) return -Infinity;
    const since = savedAt - DATE_SLACK_MS;
    const wasChattering = this.#wasChattering(since);
    // A watcher that is starting reads the saved file anyway, but its start says nothing for a server beside it.
    const counts = (at: number, isReload: boolean): boolean =>
      !hasUnwatchedPort || (isReload ? at > this.#upAt : !this.wasStartingAt(at));
    const isReaction = (remark: Remark): boolean =>
      remark.at >= since &&
      counts(remark.at, remark.tellsOfReload) &&
      (remark.tellsOfReload || (!remark.isAboutRequest && !wasChattering)) &&
      !this.#isBeat(remark);
    const last = this.#lastReaction;
    const isPastDoubt = last !== undefined && last.at >= since && !this.#remarks.includes(last);
    if (!isPastDoubt) this.#lastReaction = this.#remarks.find(isReaction);
    return Math.max(
      counts(spawnedAt, false) ? spawnedAt : -Infinity,
      counts(cycleAt, true) ? cycleAt : -Infinity,
      this.#lastReaction?.at ?? -Infinity,
    );
  }

  #wasChattering(before: number): boolean {
    const isFlood = this.#remarks.length === MOST_KEPT && (this.#remarks[0]?.at ?? 0) >= before;
    const isPrompted = (at: number): boolean =>
      at <= this.#upAt || this.#saves.some((savedAt) => savedAt <= at && at <= savedAt + PATIENCE_MS);
    const isChatter = ({ at, isAboutRequest }: Remark): boolean =>
      at < before && at >= before - CHATTER_MS && !isAboutRequest && !isPrompted(at);
    return isFlood || this.#remarks.some(isChatter);
  }

  /** A beat repeats one line, or says something new each time after the same pause. */
  #isBeat(remark: Remark): boolean {
    const alike = this.#remarks.filter(({ shape }) => shape() === remark.shape()).map(({ at }) => at);
    if (remark.tellsOfReload) return this.#isSteadyAround(remark.at, alike);
    const openings = this.#remarks.filter(({ followsPause }) => followsPause).map(({ at }) => at);
    const opening = openings.findLast((at) => at <= remark.at && at > remark.at - PAUSE_MS) ?? remark.at;
    return (
      this.#isSteadyAround(remark.at, [this.#startedAt, ...alike]) ||
      this.#isSteadyAround(opening, [this.#startedAt, ...openings])
    );
  }

  /** Whether a time is one of three in a row with like gaps, of which no save and no start explains both. */
  #isSteadyAround(at: number, times: readonly number[]): boolean {
    const isUnprompted = (from: number, to: number): boolean =>
      to > this.#upAt && !this.#saves.some((time) => time > from && time <= to);
    const savedAt = this.#saves.findLast((time) => time <= at) ?? -Infinity;
    const wasGoingOn = times.some((time) => time < savedAt && time > savedAt - PAUSE_MS);
    const index = times.lastIndexOf(at);
    return [index - 2, index - 1, index].some((start) => {
      const [first, second, third] = start < 0 ? [] : times.slice(start, start + 3);
      if (first === undefined || second === undefined || third === undefined) return false;
      // A burst of like lines, such as a progress bar's, is no beat unless it was going on before the save.
      if (third - second < PAUSE_MS && !wasGoingOn) return false;
      const toleranceMs = Math.max(STEADY.leastMs, (third - second) * STEADY.share);
      if (Math.abs(third - second - (second - first)) > toleranceMs) return false;
      return isUnprompted(first, second) || isUnprompted(second, third);
    });
  }
}

function keep<Item>(items: Item[], item: Item): void {
  items.push(item);
  if (items.length > MOST_KEPT) items.shift();
}
