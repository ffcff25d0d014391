import { type Change, DATE_SLACK_MS } from '../../watch/change.js';

/** A chain is a row of runs, each caused only by changes made during the one before. */
const LONGEST_CHAIN = 5;
/** The limit where there is reason to think that a person makes the changes. */
const LONGEST_DOUBTFUL_CHAIN = 20;
/** A pause within a chain gives an outside writer the chance to be seen while nothing runs. */
const REST_MS = 250;
/** Sooner after a start than a person reacts. */
const MECHANICAL_DELAY_MS = 600;
/** A run that lasted this long has had its chance to write its files. */
const FAIR_CHANCE_MS = 2000;
const MOST_REMEMBERED_PATHS = 50_000;

interface RunRecord {
  readonly startedAt: number;
  endedAt: number;
  /** Its place in the chain, from 1. */
  depth: number;
  /** It has no end to tell its own writes from a person's: it is a server, or left children behind. */
  isOpenEnded: boolean;
  /** How long after the start its first change came. */
  delay?: number;
  readonly written: Set<string>;
  /** Paths that it created, or changed in answer to a change elsewhere. */
  readonly produced: Set<string>;
  readonly byChange: boolean;
}

/** Tells a command that triggers itself from a person who keeps saving. The rule is set out in docs/watching.md. */
export class LoopGuard {
  /** Paths that have changed while nothing ran. */
  readonly #trusted = new Set<string>();
  /** Paths found to be the command's own. */
  readonly #own = new Set<string>();
  readonly #seenInChain = new Set<string>();
  #current: RunRecord | undefined;
  #previous: RunRecord | undefined;
  #nextRun: 'unknown' | 'chained' | 'fresh' = 'unknown';

  runStarted(now: number, { byChange, isOpenEnded }: { byChange: boolean; isOpenEnded: boolean }): void {
    const last = this.#current;
    // Nothing is ever idle beside a server, so there a wrong verdict must be able to lapse.
    if (last?.isOpenEnded && now - last.startedAt > FAIR_CHANCE_MS) {
      for (const path of this.#own) if (!last.written.has(path)) this.#own.delete(path);
    }
    if (last) last.endedAt = Math.min(last.endedAt, now);
    const depth = last && byChange && this.#nextRun === 'chained' ? last.depth + 1 : 1;
    if (depth === 1) this.#seenInChain.clear();
    this.#previous = last;
    this.#current = {
      startedAt: now,
      endedAt: Infinity,
      depth,
      isOpenEnded,
      written: new Set(),
      produced: new Set(),
      byChange,
    };
    this.#nextRun = 'unknown';
  }

  /** Returns how long to rest before the next run. */
  runEnded(now: number, { wasStopped, hasLeftovers }: { wasStopped: boolean; hasLeftovers: boolean }): number {
    const run = this.#current;
    if (!run) return 0;
    run.endedAt = hasLeftovers ? Infinity : now;
    run.isOpenEnded = hasLeftovers || (wasStopped && run.isOpenEnded);
    return run.depth > 1 && !run.isOpenEnded ? REST_MS : 0;
  }

  /** How long the run in which this happened had been going, if there was one. */
  timeIntoRun(at: number): number | undefined {
    const run = [this.#current, this.#previous].find(
      (run) => run && at >= run.startedAt && at - DATE_SLACK_MS <= run.endedAt,
    );
    return run && at - run.startedAt;
  }

  /** A file was written again with the same bytes. If the run before made those bytes, that is a compiler's way. */
  noteRewrite({ path, at }: Change): void {
    const run = this.#current;
    // One save can raise several events, and all but the first find the same bytes.
    if (!run || at < run.startedAt || run.written.has(path)) return;
    remember(run.written, path);
    if (this.#previous?.produced.has(path) && !this.#trusted.has(path)) remember(this.#own, path);
  }

  /** Whether the change should cause a run. One that should not is held back. */
  admits({ path, kind, at }: Change): boolean {
    const run = this.#current;
    const delay = this.timeIntoRun(at);
    if (!run || delay === undefined) {
      this.#own.delete(path);
      // Cleaning up after a command does not make its output a source file.
      if (kind !== 'deleted') remember(this.#trusted, path);
      this.#nextRun = 'fresh';
      return true;
    }
    remember(run.written, path);
    if (kind === 'created' || run.byChange) remember(run.produced, path);
    if (this.#own.has(path)) return false;
    if (run.delay === undefined) {
      run.delay = delay;
      if (run.isOpenEnded && !isSameRhythm(delay, this.#previous?.delay)) run.depth = 1;
    }
    const isFirstEdit = kind !== 'created' && !this.#seenInChain.has(path);
    const mayBePerson = this.#trusted.has(path) || isFirstEdit || (run.isOpenEnded && run.delay > MECHANICAL_DELAY_MS);
    remember(this.#seenInChain, path);
    if (run.depth >= (mayBePerson ? LONGEST_DOUBTFUL_CHAIN : LONGEST_CHAIN)) {
      remember(this.#own, path);
      this.#trusted.delete(path);
      return false;
    }
    if (this.#nextRun === 'unknown') this.#nextRun = 'chained';
    return true;
  }
}

function isSameRhythm(delay: number, previous: number | undefined): boolean {
  return previous !== undefined && Math.abs(delay - previous) <= Math.max(250, previous / 4);
}

function remember(paths: Set<string>, path: string): void {
  paths.delete(path);
  paths.add(path);
  if (paths.size <= MOST_REMEMBERED_PATHS) return;
  const newest = [...paths].slice(MOST_REMEMBERED_PATHS / 2);
  paths.clear();
  for (const kept of newest) paths.add(kept);
}
