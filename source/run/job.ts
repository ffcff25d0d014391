import type { JobSpec } from '../options/job-spec.js';
import type { Size } from '../support/size.js';
import { printable } from '../support/text.js';
import type { WatchedChange } from '../watch/folder-watch.js';
import { type Watch, watchPaths } from '../watch/watch-paths.js';
import { ChangeGate } from './own-writes/change-gate.js';
import type { Relation } from './own-writes/loop-guard.js';
import { RestartAdvice } from './own-writes/restart-advice.js';
import { ptyObstacle, type Sink } from './process/channel.js';
import { relativeTo } from './process/environment.js';
import { Runner } from './process/runner.js';
import { type RunResult, type RunStart, verdictOf } from './result.js';
import { reduce } from './schedule/debounce.js';
import {
  type Cause,
  type Effect,
  type Event,
  initialState,
  owedRun,
  type Standing,
  standingOf,
  type State,
  type StopReason,
} from './schedule/state.js';
import { Triggers } from './triggers.js';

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
  /** A server has said that it is ready. */
  readonly isUp: boolean;
  readonly hasPendingChanges: boolean;
  readonly paused: boolean;
  /** Says that a change is being held back, and what to do about it. */
  readonly held?: string;
  readonly notices: readonly string[];
  /** Says what is watched, where that may come as a surprise. */
  readonly hint?: string;
}

/** Another job, whose command may write where this one watches. */
export interface Neighbour {
  readonly job: Job;
  readonly relation: Relation;
}

/** Feeds the debounce reducer with changes and time, and carries out its effects. */
export class Job {
  readonly spec: JobSpec;
  readonly runner: Runner;
  readonly #observer: JobObserver;
  readonly #closing = new AbortController();
  readonly #gate: ChangeGate;
  readonly #advice = new RestartAdvice();
  readonly #triggers = new Triggers();
  #watch: Watch | undefined;
  #neighbours: readonly Neighbour[] = [];
  #state: State;
  /** What it was told before its watches were in place. */
  readonly #early: Event[] = [];
  #onPrepared: (() => void) | undefined;
  readonly #prepared = new Promise<void>((resolve) => (this.#onPrepared = resolve));
  #questions = 0;
  #closed: Promise<void> | undefined;
  #isPrepared = false;
  #timer: NodeJS.Timeout | undefined;
  #stopReason: StopReason | undefined;
  #runCount = 0;

  constructor(spec: JobSpec, observer: JobObserver) {
    this.spec = spec;
    this.runner = new Runner(spec.command);
    this.#observer = observer;
    this.#state = initialState(spec.schedule);
    this.#gate = new ChangeGate({
      signal: this.#closing.signal,
      watch: { files: () => this.files(), counts: (change) => this.#watch?.counts(change) ?? false },
      members: () => this.runner.members(),
      neighbours: () => this.#neighbours.map(({ job, relation }) => ({ gate: job.#gate, relation })),
      onJudged: (changes) => this.#admit(changes),
    });
  }

  get status(): JobStatus {
    const obstacle =
      (this.spec.command.pty || this.runner.hasKeyboard) && this.#runCount === 1 ? ptyObstacle() : undefined;
    return {
      phase: this.#isPrepared ? this.#state.phase.name : 'preparing',
      isUp: this.#state.phase.name === 'running' && this.#state.phase.isUp === true,
      hasPendingChanges: owedRun(this.#state)?.cause === 'change' || this.#gate.hasLikelyChange,
      paused: this.#early.findLast((event) => event.type === 'pause')?.paused ?? this.#state.paused,
      held: this.#gate.held.notice ?? this.#advice.notice,
      notices: [
        ...(this.#watch?.notices().map(printable) ?? []),
        ...this.runner.warnings,
        ...(obstacle ? [`${obstacle}: using pipes`] : []),
      ],
      hint: this.#watch?.hint(),
    };
  }

  get standing(): Standing {
    return standingOf(this.#state);
  }

  get upstream(): Standing {
    return this.#early.findLast((event) => event.type === 'upstream')?.standing ?? this.#state.upstream;
  }

  get isOwed(): boolean {
    return owedRun(this.#state) !== undefined;
  }

  get hasParkedChanges(): boolean {
    return this.#state.parkedAt !== undefined;
  }

  /** Resolves when the reducer has been told of every change so far, even one that the loop guard would hold. */
  async hearAll(): Promise<void> {
    await this.#prepared;
    await this.#watch?.catchUp('names');
    await this.#gate.decided();
    if (this.#gate.held.isInDoubt)
      this.dispatch({ type: 'change', at: performance.now() - this.spec.schedule.stabilizationMs });
  }

  /** Parks changes until every function that this returns has been called. */
  freeze(): () => void {
    if (this.#questions++ === 0) this.dispatch({ type: 'freeze', isFrozen: true });
    return () => {
      if (--this.#questions === 0) this.dispatch({ type: 'freeze', isFrozen: false });
    };
  }

  setNeighbours(neighbours: readonly Neighbour[]): void {
    this.#neighbours = neighbours;
  }

  files(): Iterable<string> {
    return this.#watch?.files() ?? [];
  }

  /** Resolves when the watches are in place and the first run, if any, has started. */
  async start(): Promise<void> {
    const { watch, schedule } = this.spec;
    if (this.#isClosed()) return;
    this.#watch = watchPaths(schedule.once && !schedule.postpone ? { roots: [] } : watch, {
      onChanges: (changes) => this.#gate.receive(changes),
      onNotice: () => this.#observer.onStatus(),
    });
    await this.#watch.ready;
    this.#gate.learn();
    this.#isPrepared = true;
    for (const event of this.#early.splice(0))
      this.#state = reduce(schedule, this.#state, event, performance.now()).state;
    this.dispatch({ type: 'begin' });
    if (!this.#triggers.isEmpty) this.dispatch({ type: 'change', at: performance.now() });
    this.#onPrepared?.();
  }

  dispatch(event: Event): void {
    if (!this.#isPrepared && (event.type === 'pause' || event.type === 'upstream')) this.#early.push(event);
    if (this.#isClosed() || !this.#isPrepared) return;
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

  /** After trackit was stopped: the kernel's queue may have overflowed meanwhile. */
  async resume(): Promise<void> {
    if (this.spec.watch.roots.length === 0) return;
    await this.#watch?.catchUp('writes');
    this.dispatch({ type: 'gap' });
  }

  /** Resolves when nothing of the job is left running. */
  close(): Promise<void> {
    this.#closing.abort();
    clearTimeout(this.#timer);
    this.#watch?.close();
    return (this.#closed ??= this.runner.close());
  }

  #isClosed(): boolean {
    return this.#closing.signal.aborted;
  }

  #admit(changes: readonly WatchedChange[]): void {
    const at = changes.reduce((latest, change) => Math.max(latest, change.at), -Infinity);
    this.#triggers.add(changes);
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
        void this.#catchUpWithEarlier().then(() => this.dispatch({ type: 'caught-up', ticket: effect.ticket }));
    }
  }

  async #catchUpWithEarlier(): Promise<void> {
    const earlier = this.#neighbours.flatMap(({ job, relation }) => (relation === 'earlier' ? job : []));
    await Promise.all([this, ...earlier].map(async (job) => job.#watch?.catchUp()));
    await Promise.all(earlier.map((job) => job.#gate.decided()));
  }

  #takeChanges(cause: Cause): string[] {
    const { restart } = this.spec.schedule;
    const { changes, paths } = this.#triggers.take();
    const held = this.#gate.runStarted(cause === 'manual' || cause === 'interval', restart);
    if (restart) void this.#advice.note(changes).then(() => this.#observer.onStatus());
    if (cause === 'manual' || cause === 'start') return [];
    return [...new Set([...paths, ...held])];
  }

  async #run(cause: Cause): Promise<void> {
    const began = performance.now();
    const changed = this.#takeChanges(cause);
    this.#runCount++;
    const firstPath = changed[0] === undefined ? undefined : relativeTo(this.spec.command.cwd)(changed[0]);
    const start: RunStart = { cause, firstPath, pathCount: changed.length, startedAt: new Date() };
    this.#observer.onStart(start);
    const exit = await this.runner.run(changed, () => this.#observer.size(), this.#observer.onOutput);
    if (this.#isClosed()) return;
    const [durationMs, stopReason] = [performance.now() - began, this.#stopReason];
    this.#stopReason = undefined;
    if (stopReason === 'restart') this.#triggers.carryOver(changed);
    // The changes are ruled on first, and must not stop a run that is over.
    this.#state = reduce(this.spec.schedule, this.#state, { type: 'exited' }, performance.now()).state;
    const restMs = this.#gate.runEnded(
      changed,
      (stopReason === 'restart' && this.spec.schedule.restart) || this.runner.hasLeftovers,
    );
    const result = { ...start, ...exit, durationMs, stopReason, isServer: this.spec.schedule.ready !== undefined };
    this.#observer.onEnd(result);
    this.dispatch({ type: 'ended', restMs, hasPassed: verdictOf(result) === 'passed' });
  }
}
