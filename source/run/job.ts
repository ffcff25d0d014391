import type { JobSpec } from '../options/job-spec.js';
import { deferred } from '../support/lazy.js';
import { log } from '../support/log.js';
import type { Size } from '../support/size.js';
import { setLongTimeout } from '../support/timers.js';
import type { WatchedChange } from '../watch/change.js';
import { JobChanges } from './job-changes.js';
import type { Sink } from './process/channel-reader.js';
import { ptyObstacle } from './process/channel.js';
import { relativeTo } from './process/environment.js';
import { Runner } from './process/runner.js';
import { describeRun, describeTrigger, type RunResult, type RunStart, verdictOf } from './result.js';
import { reduce } from './schedule/debounce.js';
import { record } from './schedule/events.js';
import { hasVerdict, healthOf } from './schedule/health.js';
import { type JobKind, kindOf, reactionOf, staysUp } from './schedule/kind.js';
import {
  type Cause,
  type Effect,
  type Health,
  initialState,
  type JobEvent,
  pendingRunOf,
  type Phase,
  processOf,
  type State,
  type StopReason,
} from './schedule/state.js';

export interface JobObserver {
  /** The size of the job's pane, if it has one. */
  size(): Size | undefined;
  onStart(start: RunStart): void;
  onOutput: Sink;
  /** A server without a ready line has stayed alive for long enough. */
  onUp(): void;
  onEnd(result: RunResult): void;
  /** The job's status may have changed. */
  onStatus(): void;
}

export interface JobStatus {
  readonly phase: 'preparing' | Phase['name'];
  readonly hasPendingChanges: boolean;
  readonly paused: boolean;
  /** Says that a change is being held back, and what to do about it. */
  readonly held?: string;
  readonly notices: readonly string[];
  /** Says what is watched, where that may come as a surprise. */
  readonly hint?: string;
}

const CAUSES: Record<Cause, string> = {
  start: 'the first run',
  change: 'a change',
  manual: 'by hand',
  interval: 'the interval',
  resume: 'after a suspend',
  order: 'an earlier job has passed',
};

/** Feeds the debounce reducer with changes and time, and carries out its effects. */
export class Job {
  readonly spec: JobSpec;
  readonly runner: Runner;
  readonly changes: JobChanges;
  readonly #observer: JobObserver;
  #state: State;
  /** Resolves when the watches are in place. Until then events are noted, but nothing is done about them. */
  readonly #prepared = deferred();
  #isPrepared = false;
  #isRetired = false;
  #closed: Promise<void> | undefined;
  #questions = 0;
  #timer: NodeJS.Timeout | undefined;
  #stopReason: StopReason | undefined;
  #runCount = 0;
  /** The run or cycle in progress, or else the last. */
  #current: { start: RunStart; began: number; paths: readonly string[] } | undefined;
  #running: Promise<void> = Promise.resolve();

  constructor(spec: JobSpec, observer: JobObserver) {
    this.spec = spec;
    this.runner = new Runner(spec.command);
    this.#observer = observer;
    this.#state = initialState(spec.schedule);
    this.changes = new JobChanges(spec, {
      members: () => this.runner.members(),
      onJudged: (admitted) => this.#admit(admitted),
      onNotice: () => observer.onStatus(),
    });
  }

  /** Resolves when the watches are in place. */
  get prepared(): Promise<void> {
    return this.#prepared.promise;
  }

  get state(): State {
    return this.#state;
  }

  get kind(): JobKind {
    return kindOf(this.spec.schedule, this.#state);
  }

  get health(): Health {
    return healthOf(this.spec.schedule, this.#state);
  }

  get hasVerdict(): boolean {
    return hasVerdict(this.spec.schedule, this.#state);
  }

  get hasPendingRun(): boolean {
    return pendingRunOf(this.#state) !== undefined;
  }

  get status(): JobStatus {
    const wantsPty = this.spec.command.pty || this.runner.hasKeyboard;
    const obstacle = wantsPty && this.#runCount === 1 ? ptyObstacle() : undefined;
    const mayCauseRun = this.changes.hasLikelyChange && !staysUp(this.spec.schedule, this.#state);
    return {
      phase: this.#isPrepared ? this.#state.phase.name : 'preparing',
      hasPendingChanges: pendingRunOf(this.#state)?.cause === 'change' || mayCauseRun,
      paused: this.#state.paused,
      held: this.changes.heldNotice,
      notices: [...this.changes.notices, ...this.runner.warnings, ...(obstacle ? [`${obstacle}: using pipes`] : [])],
      hint: this.changes.hint,
    };
  }

  /** Resolves when the watches are in place and the first run, if any, has started. */
  async start(): Promise<void> {
    if (!this.#isRetired) await this.changes.watch();
    this.#isPrepared = true;
    this.dispatch({ type: 'begin' });
    if (this.changes.hasTriggers) this.dispatch({ type: 'change', at: performance.now() });
    this.#prepared.resolve();
  }

  dispatch(event: JobEvent): void {
    if (this.#isRetired) return;
    if (!this.#isPrepared) {
      if (event.type === 'pause' || event.type === 'upstream') this.#note(event);
      return;
    }
    const { state, effect, wakeAt } = reduce(this.spec.schedule, this.#state, event, performance.now());
    this.#state = state;
    this.#wakeAt(wakeAt);
    if (effect) this.#perform(effect);
    this.#observer.onStatus();
  }

  /** Resolves when every change so far has been reported. */
  async catchUp(): Promise<void> {
    await this.#prepared.promise;
    await this.changes.catchUp('names');
  }

  /** Makes a run due if the last has not seen every change. Returns those changes if nothing else had made one due. */
  requireFreshRun(): readonly WatchedChange[] {
    const reaction = reactionOf(this.spec.schedule, this.#state);
    const unseen = reaction === 'nothing' ? undefined : this.changes.takeUnseen();
    if (!unseen) return [];
    const wasDue = reaction === 'leave to the tool' || this.status.hasPendingChanges || !this.hasVerdict;
    this.dispatch({ type: 'stale', at: unseen.latestAt });
    return wasDue ? [] : unseen.changes;
  }

  /** Parks changes until every function that this returns has been called. */
  freeze(): () => void {
    this.#questions++;
    if (this.#questions === 1) this.dispatch({ type: 'freeze', isFrozen: true });
    return () => {
      this.#questions--;
      if (this.#questions === 0) this.dispatch({ type: 'freeze', isFrozen: false });
    };
  }

  /** A tool that watches by itself has begun a cycle, which is a run like any other but for its process. */
  beginCycle(): RunStart {
    const isCovering = processOf(this.#state)?.tool?.followsChanges === true;
    const start = this.#begin('change', isCovering ? this.changes.cycleStarted() : []);
    this.#note({ type: 'cycle-started' });
    return start;
  }

  /** Call `dispatch` with an `up` event once the result has been filed. */
  endCycle(hasPassed: boolean): RunResult {
    if (processOf(this.#state)?.tool?.followsChanges) this.changes.runEnded(this.#current?.paths ?? [], false);
    return this.#end({ code: hasPassed ? 0 : 1, signal: null, isCycle: true });
  }

  /** After trackit was stopped: the kernel's queue may have overflowed meanwhile. */
  async resume(): Promise<void> {
    if (this.spec.watch.roots.length === 0) return;
    await this.changes.catchUp('writes');
    this.dispatch({ type: 'gap' });
  }

  /** Stops the run, if there is one, and resolves when it is gone. The job itself goes on. */
  async interrupt(): Promise<void> {
    this.dispatch({ type: 'stop', reason: 'restart' });
    await this.#running;
  }

  /** From here on nothing starts and nothing is reported, but the process is left for `close`. */
  retire(): void {
    this.#isRetired = true;
    clearTimeout(this.#timer);
    this.changes.close();
  }

  /** Resolves when nothing of the job is left running. */
  close(): Promise<void> {
    this.retire();
    this.#closed ??= this.runner.close();
    return this.#closed;
  }

  /** Changes the state without acting on it. */
  #note(event: JobEvent): void {
    this.#state = record(this.spec.schedule, this.#state, event, performance.now());
  }

  #wakeAt(time: number | undefined): void {
    clearTimeout(this.#timer);
    if (time === undefined) return;
    this.#timer = setLongTimeout(() => this.dispatch({ type: 'tick' }), time - performance.now());
  }

  #admit(changes: readonly WatchedChange[]): void {
    const at = changes.reduce((latest, change) => Math.max(latest, change.at), -Infinity);
    const isLeftToTool = reactionOf(this.spec.schedule, this.#state) === 'leave to the tool';
    // No tool can reload the environment that trackit gave it.
    const hasNewEnvironment = isLeftToTool && changes.some(({ path }) => this.spec.command.envFiles.includes(path));
    if (hasNewEnvironment) this.dispatch({ type: 'rerun' });
    else this.dispatch(changes.length > 0 ? { type: 'change', at } : { type: 'tick' });
  }

  #perform(effect: Effect): void {
    switch (effect.type) {
      case 'start':
        this.#running = this.#run(effect.cause);
        return;
      case 'stop':
        log?.(`run: stopping ${this.spec.name} (${effect.reason})`);
        this.#stopReason = effect.reason;
        this.runner.stop();
        return;
      case 'catch-up':
        void this.changes
          .catchUpWithEarlierJobs()
          .then(() => this.dispatch({ type: 'caught-up', ticket: effect.ticket }));
        return;
      case 'came-up':
        this.#observer.onUp();
    }
  }

  async #run(cause: Cause): Promise<void> {
    const { schedule } = this.spec;
    const paths = this.changes.runStarted(cause);
    this.#runCount++;
    this.#observer.onStart(this.#begin(cause, paths));
    const exit = await this.runner.run(paths, () => this.#observer.size(), this.#observer.onOutput);
    if (this.#isRetired) return;
    const stopReason = this.#stopReason;
    const isServer = this.kind !== 'task';
    this.#stopReason = undefined;
    if (stopReason === 'restart') this.changes.carryOver(paths);
    // The changes are judged first, and must not stop a run that is over.
    this.#note({ type: 'exited' });
    const restMs = this.changes.runEnded(
      paths,
      (stopReason === 'restart' && schedule.restart) || this.runner.hasLeftovers,
    );
    const result = this.#end({ ...exit, stopReason, isServer });
    this.#observer.onEnd(result);
    this.dispatch({ type: 'ended', restMs, hasPassed: verdictOf(result) === 'passed' });
  }

  #begin(cause: Cause, paths: readonly string[]): RunStart {
    const firstPath = paths[0] === undefined ? undefined : relativeTo(this.spec.command.cwd)(paths[0]);
    const start: RunStart = { cause, firstPath, pathCount: paths.length, startedAt: new Date() };
    this.#current = { start, began: performance.now(), paths };
    log?.(`run: ${this.spec.name} starts (${CAUSES[cause]}${firstPath ? `: ${describeTrigger(start) ?? ''}` : ''})`);
    return start;
  }

  #end(ending: Omit<RunResult, keyof RunStart | 'durationMs'>): RunResult {
    if (!this.#current) throw new Error('a run ended that had not begun');
    const result = { ...this.#current.start, ...ending, durationMs: performance.now() - this.#current.began };
    log?.(`run: ${this.spec.name} ends: ${describeRun(result)}`);
    return result;
  }
}
