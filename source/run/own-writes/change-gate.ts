import { inSlices } from '../../support/slices.js';
import type { WatchedChange } from '../../watch/root-watch.js';
import { Fingerprints } from './fingerprints.js';
import { HeldChanges } from './held-changes.js';
import { LoopGuard } from './loop-guard.js';

const REWRITE_MS = 50;
const READING_BUDGET_MS = 20;
/** Under --restart a run may never end, and saving an unchanged file is how people ask for a restart. */
const FORMATTING_UNDER_RESTART_MS = 3000;

/** Stands between the watcher and the reducer, and lets through the changes that the command did not make itself. */
export class ChangeGate {
  readonly guard = new LoopGuard();
  readonly held: HeldChanges;
  readonly #fingerprints = new Fingerprints();
  readonly #restarts: boolean;
  readonly #onJudged: (admitted: readonly WatchedChange[]) => void;
  readonly #signal: AbortSignal;
  readonly #watchedFiles: () => Iterable<string>;
  #hasRun = false;

  constructor(
    restarts: boolean,
    signal: AbortSignal,
    watchedFiles: () => Iterable<string>,
    onJudged: (admitted: readonly WatchedChange[]) => void,
  ) {
    this.held = new HeldChanges(watchedFiles);
    this.#watchedFiles = watchedFiles;
    this.#restarts = restarts;
    this.#signal = signal;
    this.#onJudged = onJudged;
  }

  /** Small trees are read before this returns, and the rest in the background. */
  learn(): void {
    void inSlices(
      this.#fingerprints.readAhead(this.#watchedFiles(), () => this.#hasRun),
      this.#signal,
    );
  }

  /** Returns the paths that had been held back, which this run now answers. */
  runStarted(now: number, byChange: boolean): string[] {
    this.#hasRun = true;
    this.guard.runStarted(now, { byChange, isOpenEnded: this.#restarts });
    return this.held.release();
  }

  judge(changes: readonly WatchedChange[], isSecondLook = false): void {
    const deadline = performance.now() + READING_BUDGET_MS;
    const admitted: WatchedChange[] = [];
    const undecided: WatchedChange[] = [];
    for (const change of changes) {
      const timeIntoRun = this.guard.timeIntoRun(change.at);
      this.held.observe(change, timeIntoRun !== undefined);
      const isAffordable = timeIntoRun !== undefined || performance.now() < deadline;
      const comparison = isAffordable ? this.#fingerprints.update(change.path) : undefined;
      if (comparison === 'emptied' && timeIntoRun !== undefined && !isSecondLook) {
        undecided.push(change);
        continue;
      }
      if (comparison === undefined || comparison === 'emptied') this.#fingerprints.forget(change.path);
      const isUnchanged = comparison === 'same' || (comparison === 'touched' && !this.#restarts);
      const window = this.#restarts ? FORMATTING_UNDER_RESTART_MS : Infinity;
      if (isUnchanged && timeIntoRun !== undefined && timeIntoRun < window) this.guard.noteRewrite(change);
      else if (this.guard.admits(change)) admitted.push(change);
      else this.held.add(change);
    }
    this.held.noteAdmitted(admitted);
    if (undecided.length > 0) setTimeout(() => this.#signal.aborted || this.judge(undecided, true), REWRITE_MS);
    this.#onJudged(admitted);
  }
}
