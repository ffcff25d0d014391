import type { Job } from '../run/job.js';
import { aliveIn } from '../run/schedule/state.js';
import { deferred } from '../support/lazy.js';
import { setLongTimeout } from '../support/timers.js';

const LINES_AHEAD = 10_000;

/** Holds up the output of a git history while the reader has enough of it, as a pager does. */
export class ReadAhead {
  /** The run in progress has been held up at some time. */
  hasHeldUp = false;
  readonly #job: Job;
  /** How many more lines have been read than the reader needs. */
  readonly #spareLines: () => number;
  #hold: ReturnType<typeof deferred> | undefined;
  #whole: ReturnType<typeof deferred> | undefined;
  #intervalTimer: NodeJS.Timeout | undefined;

  constructor(job: Job, spareLines: () => number) {
    this.#job = job;
    this.#spareLines = spareLines;
  }

  /** A timeout and the later jobs need the exit. */
  get applies(): boolean {
    const { spec, state } = this.#job;
    return spec.schedule.restartPolicy === 'history' && spec.schedule.timeoutMs === undefined && !state.hasLaterJobs;
  }

  get isHoldingUp(): boolean {
    return this.#hold !== undefined;
  }

  /** Call it whenever the output, the reader or the job has moved on. Reading waits for the promise that it returns. */
  check(): Promise<void> | undefined {
    const { state } = this.#job;
    const mayWait = this.applies && aliveIn(state) !== undefined && state.questions === 0 && !this.#whole;
    if (mayWait && this.#spareLines() >= LINES_AHEAD) return this.#holdUp();
    this.#hold?.resolve();
    this.#hold = undefined;
    return undefined;
  }

  /** Resolves when a run has ended that no other has replaced. */
  readToEnd(): Promise<void> {
    this.#whole ??= deferred();
    void this.check();
    return this.#whole.promise;
  }

  noteEnd(isReplaced: boolean): void {
    clearTimeout(this.#intervalTimer);
    this.hasHeldUp = false;
    void this.check();
    if (isReplaced) return;
    this.#whole?.resolve();
    this.#whole = undefined;
  }

  #holdUp(): Promise<void> {
    const { intervalMs } = this.#job.spec.schedule;
    // The interval counts from a run's end, and this one may never get there.
    if (!this.hasHeldUp && intervalMs !== undefined)
      this.#intervalTimer = setLongTimeout(() => this.#job.dispatch({ type: 'rerun', cause: 'interval' }), intervalMs);
    this.hasHeldUp = true;
    this.#hold ??= deferred();
    return this.#hold.promise;
  }
}
