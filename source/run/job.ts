import type { JobSpec } from '../options/job-spec.js';
import type { Size } from '../support/size.js';
import { printable } from '../support/text.js';
import type { WatchedChange } from '../watch/root-watch.js';
import { type Watch, watchPaths } from '../watch/watch-paths.js';
import { ChangeGate } from './own-writes/change-gate.js';
import { type Cause, type Effect, type Event, INITIAL_STATE, owedRun, reduce, type StopReason } from './schedule/debounce.js';
import { relativeTo } from './process/environment.js';
import { isPtyAvailable, type Sink } from './process/channel.js';
import type { RunResult, RunStart } from './result.js';
import { Runner } from './process/runner.js';

/** The screen or the plain printer. */
export interface JobObserver {
  /** The size of the job's pane, if it has one. */
  size(): Size | undefined;
  onStart(start: RunStart): void;
  onOutput: Sink;
  onEnd(result: RunResult): void;
  /** The job's status may have changed. */
  onStatus(): void;
}

export interface JobStatus {
  readonly phase: 'preparing' | 'idle' | 'settling' | 'running' | 'stopping';
  readonly hasPendingChanges: boolean;
  readonly paused: boolean;
  /** Says that a change is being held back, and what to do about it. */
  readonly held?: string;
  readonly notices: readonly string[];
}

/** Feeds the debounce reducer with changes and time, and carries out its effects. */
export class Job {
  readonly spec: JobSpec;
  readonly runner: Runner;
  readonly #observer: JobObserver;
  readonly #closing = new AbortController();
  readonly #gate: ChangeGate;
  readonly #changed = new Set<string>();
  #watch: Watch | undefined;
  #state = INITIAL_STATE;
  #isPrepared = false;
  #timer: NodeJS.Timeout | undefined;
  #stopReason: StopReason | undefined;
  #runCount = 0;

  constructor(spec: JobSpec, observer: JobObserver) {
    this.spec = spec;
    this.runner = new Runner(spec.command);
    this.#observer = observer;
    this.#gate = new ChangeGate(
      spec.schedule.restart,
      this.#closing.signal,
      () => this.#watch?.files() ?? [],
      (changes) => this.#admit(changes),
    );
  }

  get status(): JobStatus {
    const lacksPty = this.spec.command.pty && this.#runCount === 1 && !isPtyAvailable();
    return {
      phase: this.#isPrepared ? this.#state.phase.name : 'preparing',
      hasPendingChanges: owedRun(this.#state)?.cause === 'change',
      paused: this.#state.paused,
      held: this.#gate.held.notice,
      notices: [...(this.#watch?.notices().map(printable) ?? []), ...(lacksPty ? ['no pty module: using pipes'] : [])],
    };
  }

  /** Resolves when the watches are in place and the first run, if any, has started. */
  async start(): Promise<void> {
    const { watch, schedule } = this.spec;
    if (this.#isClosed()) return;
    this.#watch = watchPaths(schedule.once && !schedule.postpone ? { roots: [] } : watch, {
      onChanges: (changes) => this.#gate.judge(changes),
      onGap: () => this.#isPrepared && this.dispatch({ type: 'gap' }),
      onNotice: () => this.#observer.onStatus(),
    });
    await this.#watch.ready;
    this.#gate.learn();
    this.#isPrepared = true;
    this.dispatch({ type: 'begin' });
    if (this.#changed.size > 0) this.dispatch({ type: 'change', at: performance.now() });
  }

  dispatch(event: Event): void {
    if (this.#isClosed() || (!this.#isPrepared && event.type !== 'pause')) return;
    const { state, effect, wakeAt } = reduce(this.spec.schedule, this.#state, event, performance.now());
    this.#state = state;
    clearTimeout(this.#timer);
    if (wakeAt !== undefined) {
      const delay = Math.min(Math.ceil(wakeAt - performance.now()), 2 ** 31 - 1);
      this.#timer = setTimeout(() => this.dispatch({ type: 'tick' }), Math.max(0, delay));
    }
    if (effect) this.#perform(effect);
    this.#observer.onStatus();
  }

  /** Resolves when nothing of the job is left running. */
  close(): Promise<void> {
    this.#closing.abort();
    clearTimeout(this.#timer);
    this.#watch?.close();
    return this.runner.close();
  }

  #isClosed(): boolean {
    return this.#closing.signal.aborted;
  }

  #admit(changes: readonly WatchedChange[]): void {
    let at = -Infinity;
    for (const change of changes) {
      this.#changed.add(change.path);
      at = Math.max(at, change.at);
    }
    this.dispatch(changes.length > 0 ? { type: 'change', at } : { type: 'tick' });
  }

  #perform(effect: Effect): void {
    switch (effect.type) {
      case 'start':
        void this.#run(effect.cause);
        return;
      case 'stop':
        this.#stopReason = effect.reason;
        this.runner.stop();
        return;
      case 'catch-up':
        void this.#watch?.catchUp().then(() => this.dispatch({ type: 'caught-up', ticket: effect.ticket }));
    }
  }

  async #run(cause: Cause): Promise<void> {
    const began = performance.now();
    const held = this.#gate.runStarted(began, cause === 'change');
    const changed = cause === 'manual' || cause === 'start' ? [] : [...new Set([...this.#changed, ...held])];
    this.#changed.clear();
    this.#runCount++;
    const firstPath = changed[0] === undefined ? undefined : relativeTo(this.spec.command.cwd)(changed[0]);
    const start: RunStart = { cause, firstPath, pathCount: changed.length, startedAt: new Date() };
    this.#observer.onStart(start);
    const exit = await this.runner.run(changed, () => this.#observer.size(), this.#observer.onOutput);
    if (this.#isClosed()) return;
    const [ended, stopReason] = [performance.now(), this.#stopReason];
    this.#stopReason = undefined;
    // A run that was cut short has not dealt with its changes.
    if (stopReason === 'restart') for (const path of changed) this.#changed.add(path);
    const wasStopped = stopReason !== undefined;
    const restMs = this.#gate.guard.runEnded(ended, { wasStopped, hasLeftovers: this.runner.hasLeftovers });
    this.#observer.onEnd({ ...start, ...exit, durationMs: ended - began, stopReason });
    this.dispatch({ type: 'ended', restMs });
  }
}
