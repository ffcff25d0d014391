import type { JobSpec } from '../options/job-spec.js';
import { deferred } from '../support/lazy.js';
import { log } from '../support/log.js';
import type { Size } from '../support/size.js';
import { setLongTimeout } from '../support/timers.js';
import type { WatchedChange } from '../watch/change.js';
import { earliestOf, eventOfAdmitted, latestOf, sourcesAmong } from './change-events.js';
import { fileKindOf, isData } from './file-kinds.js';
import { JobChanges } from './job-changes.js';
import { withArguments } from './process/added-arguments.js';
import type { Sink } from './process/channel-reader.js';
import { Runner } from './process/runner.js';
import { type RunResult, verdictOf } from './result.js';
import { Run } from './run.js';
import { reduce } from './schedule/debounce.js';
import { record } from './schedule/events.js';
import { type Ground, groundOf } from './schedule/ground.js';
import { hasVerdict, healthOf } from './schedule/health.js';
import { type JobKind, kindOf, type Reaction, reactionOf } from './schedule/kind.js';
import type { Signs } from './schedule/observation.js';
import {
  aliveIn,
  type Cause,
  type Effect,
  type Health,
  initialState,
  type JobEvent,
  type Outcome,
  outcomeIn,
  pendingRunOf,
  type State,
} from './schedule/state.js';
import { type JobVerdict, verdictOfJob } from './schedule/verdict.js';

/** What a save does may rest on a sample that is no older than this. */
const FRESH_SAMPLE_MS = 250;

const REACTION_WORDS: Record<Reaction, string> = {
  'queue a run': 'it runs again when it ends',
  restart: 'it is restarted',
  delegate: 'it reloads by itself',
  nothing: 'it is never restarted',
};

const NOTED_BEFORE_START: readonly JobEvent['type'][] = ['pause', 'turn off', 'narrow', 'upstream', 'downstream'];

export interface JobObserver {
  /** The size of the job's pane, if it has one. */
  size(): Size | undefined;
  onStart(run: Run): void;
  onOutput: Sink;
  /** The command lives on, and has come up, crashed or ended a cycle. */
  onOutcome(run: Run, outcome: Outcome): void;
  /** Files have changed at this date, and are left to the command to pick up. */
  onChangesDelegated(changes: readonly WatchedChange[], at: number): void;
  /** A regular sample has found the command's processes listening on so many ports. */
  onSample(portCount: number): void;
  onEnd(result: RunResult): void;
  /** The job's status may have changed. */
  onStatus(): void;
}

/** Feeds the debounce reducer with changes and time, and carries out its effects. */
export class Job {
  readonly spec: JobSpec;
  readonly runner: Runner;
  readonly changes: JobChanges;
  /** Whether the watches are in place. Until then events are noted, but nothing is done about them. */
  isPrepared = false;
  /** What the user has added to the command. */
  addedArguments: readonly string[] = [];
  readonly #observer: JobObserver;
  readonly #prepared = deferred();
  #state: State;
  #isRetired = false;
  #closed: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #run: Run | undefined;
  /** The date of the last change that was left to the command. */
  #delegatedUntil = -Infinity;
  #running: Promise<void> = Promise.resolve();

  constructor(spec: JobSpec, observer: JobObserver) {
    this.spec = spec;
    this.runner = new Runner(spec.command, spec.schedule.readyUrl);
    this.#observer = observer;
    this.#state = initialState(spec.schedule);
    this.changes = new JobChanges(spec, {
      members: () => this.runner.members(),
      onReported: (changes) => this.#notice(changes),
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

  get reaction(): Reaction {
    return reactionOf(this.spec.schedule, this.#state);
  }

  get ground(): Ground | undefined {
    return groundOf(this.spec.schedule, this.#state);
  }

  get health(): Health {
    return healthOf(this.spec.schedule, this.#state);
  }

  get hasVerdict(): boolean {
    return hasVerdict(this.spec.schedule, this.#state);
  }

  get verdict(): JobVerdict {
    return verdictOfJob(this.spec.schedule, this.#state);
  }

  /** What the `ready-url` has last said in a run that it has kept from coming up. */
  get unmetAddress(): string | undefined {
    const { lastReply, stopReason } = this.#run ?? {};
    const isUnmet = aliveIn(this.#state) !== undefined || stopReason === 'timeout';
    return isUnmet && lastReply?.state !== 'good' ? lastReply?.text : undefined;
  }

  get hasPendingRun(): boolean {
    return pendingRunOf(this.#state) !== undefined;
  }

  /** Resolves when the watches are in place and the first run, if any, has started. */
  async start(): Promise<void> {
    if (!this.#isRetired) await this.changes.watch();
    this.isPrepared = true;
    this.dispatch({ type: 'begin' });
    if (this.changes.hasTriggers) this.dispatch({ type: 'change', at: performance.now() });
    this.#prepared.resolve();
  }

  dispatch(event: JobEvent): void {
    if (this.#isRetired) return;
    if (!this.isPrepared) {
      if (NOTED_BEFORE_START.includes(event.type)) this.#note(event);
      return;
    }
    const before = outcomeIn(this.#state);
    const { state, effect, wakeAt } = reduce(this.spec.schedule, this.#state, event, performance.now());
    this.#state = state;
    this.#wakeAt(wakeAt);
    if (effect) this.#perform(effect);
    const outcome = outcomeIn(state);
    if (outcome !== undefined && outcome !== before) this.#reportOutcome(outcome);
    if (event.type === 'observed') this.#informLoopGuard();
    this.#observer.onStatus();
  }

  /** Samples the command's processes, if it is alive. `signs` are given when its output has said something new. */
  sample(signs?: Signs): void {
    const alive = aliveIn(this.#state);
    if (!this.#run || !alive) return;
    if (signs && this.#startAgainOtherwise(this.#run, signs)) this.dispatch({ type: 'stop', reason: 'restart' });
    else this.dispatch({ type: 'observed', seen: this.#run.observe(signs, alive), isNews: signs !== undefined });
  }

  /** Runs the command with these arguments from now on. Returns false if it is not clear which program they are for. */
  addArguments(words: readonly string[]): boolean {
    if (!withArguments(this.spec.command, words)) return false;
    this.addedArguments = words;
    this.dispatch({ type: 'narrow', isNarrowed: words.length > 0 });
    this.dispatch({ type: 'rerun' });
    return true;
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
    this.changes.retire();
  }

  /** Resolves when nothing of the job is left running. */
  close(): Promise<void> {
    this.retire();
    this.#closed ??= this.#closeInOrder();
    return this.#closed;
  }

  async #closeInOrder(): Promise<void> {
    await this.runner.close();
    await this.#running;
    // The next build may be one that trackit does not start.
    await this.changes.staleCaches.prepare(this.changes.unseenPaths, []);
    this.changes.close();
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

  /** A change to a command that is alive. Whether it causes a run is up to the loop guard. */
  #notice(reported: readonly WatchedChange[]): void {
    const seen = aliveIn(this.#state)?.seen;
    if (!seen) return;
    this.#run?.noteChangeDuringRun(reported);
    const mayBeServer = this.kind !== 'task' || this.reaction !== 'queue a run';
    // A sample also finds out whether a tool's process is older than these changes.
    if (mayBeServer && (seen.cycle || performance.now() - seen.at > FRESH_SAMPLE_MS)) this.sample();
    log?.(`save: ${reported[0]?.path ?? ''}, while ${this.spec.title} is alive (${REACTION_WORDS[this.reaction]})`);
    this.#delegate(reported);
  }

  #delegate(reported: readonly WatchedChange[]): void {
    const changes = this.reaction === 'delegate' && reported.length > 0 ? this.changes.withoutOwnLogs(reported) : [];
    if (changes.length === 0) return;
    const latestAt = latestOf(changes);
    this.#delegatedUntil = Math.max(this.#delegatedUntil, latestAt);
    const loadable = changes.filter((change) => !isData(fileKindOf(change)));
    if (loadable.length > 0) this.#run?.reactions.noteSave(earliestOf(loadable), sourcesAmong(loadable));
    // No tool can reload the environment that trackit gave it.
    if (changes.some(({ path }) => this.spec.command.envFiles.includes(path))) {
      this.dispatch({ type: 'rerun', cause: 'missed' });
      return;
    }
    this.dispatch({ type: 'stirred' });
    this.#observer.onChangesDelegated(changes, latestAt);
  }

  #admit(changes: readonly WatchedChange[]): void {
    // These came before the command was known to watch.
    this.#delegate(changes.filter(({ at }) => at > this.#delegatedUntil));
    this.dispatch(eventOfAdmitted(changes, this.reaction === 'delegate'));
  }

  /** Any other command may yet exit, and its changes are judged then, as a task's are. */
  #informLoopGuard(): void {
    const seen = aliveIn(this.#state)?.seen;
    if (!seen || this.reaction === 'queue a run') return;
    const isCpuIdle = seen.cpuIdleMs > 0;
    this.changes.loopGuard.runGoesOn({
      isCpuIdle,
      isUp: seen.isQuiet || (isCpuIdle && outcomeIn(this.#state) !== undefined),
    });
  }

  #perform(effect: Effect): void {
    switch (effect.type) {
      case 'start':
        this.#running = this.#execute(effect.cause);
        return;
      case 'stop':
        log?.(`run: stopping ${this.spec.title} (${effect.reason})`);
        if (this.#run) this.#run.stopReason = effect.reason;
        this.runner.stop();
        return;
      case 'catch-up':
        void this.changes
          .catchUpWithEarlierJobs()
          .then(() => this.dispatch({ type: 'caught-up', ticket: effect.ticket }));
        return;
      case 'request':
        void this.#run?.ask(this.spec.schedule.readyUrl ?? '').then((reply) => {
          // It is up with the ports that it has now, and may still be at work on logging an error.
          if (reply.state === 'good' || reply.state === 'bad') this.sample();
          this.dispatch({ type: 'replied', requestedAt: effect.at, reply });
        });
        return;
      case 'sample':
        queueMicrotask(() => {
          this.sample();
          this.#observer.onSample(aliveIn(this.#state)?.seen.ports.length ?? 0);
        });
    }
  }

  #reportOutcome(outcome: Outcome): void {
    log?.(`process: ${this.spec.title} is a ${this.kind}, and ${outcome} by ${this.ground ?? 'a guess'}`);
    if (!this.#run) return;
    this.#run.reactions.noteUp(performance.now());
    this.#run.hasComeUp ||= outcome === 'good';
    this.#observer.onOutcome(this.#run, outcome);
  }

  async #execute(cause: Cause): Promise<void> {
    const { staleCaches, unseenPaths } = this.changes;
    const paths = this.changes.runStarted(cause, this.reaction === 'restart');
    // A package script may have changed since the arguments were added, and may now take none.
    const narrowed = this.#state.isPartial ? withArguments(this.spec.command, this.addedArguments) : undefined;
    const run = new Run(this.spec, this.runner, this.changes, {
      cause,
      paths,
      addedArguments: narrowed && this.addedArguments,
    });
    const startedAt = Date.now();
    this.#run = run;
    this.#observer.onStart(run);
    const exit = await this.runner.run(
      {
        command: narrowed ?? this.spec.command,
        changed: paths,
        isRoutine: cause === 'interval',
        prepare: () => staleCaches.prepare(unseenPaths, this.runner.steps),
      },
      () => this.#observer.size(),
      (bytes) => this.#read(run, bytes),
    );
    staleCaches.noteRun({ from: startedAt, to: Date.now() });
    if (this.#isRetired) return;
    const isServer = this.spec.schedule.isServer || this.ground === 'its own reports' || run.isInFirstCycle;
    // The changes are judged first, and must not stop a run that is over.
    this.#note({ type: 'exited' });
    // Leftovers matter only for what they may write into watched files.
    const result = run.end(exit, isServer, this.spec.watch.roots.length > 0 && this.runner.hasLeftovers);
    this.#observer.onEnd(result);
    this.dispatch({ type: 'ended', hasPassed: verdictOf(result) === 'passed', wasStopped: !verdictOf(result) });
  }

  #read(run: Run, bytes: Buffer): ReturnType<Sink> {
    const { awaitsFirstOutput } = run;
    if (run.noteOutput(bytes) && this.health !== 'good') this.dispatch({ type: 'stirred' });
    const backPressure = this.#observer.onOutput(bytes);
    if (awaitsFirstOutput) this.sample(run.signs);
    return backPressure;
  }

  /** Makes a run due that has an open standard input or a pty, if this one has suffered from the lack of it. */
  #startAgainOtherwise(run: Run, signs: Signs): boolean {
    if (signs.needsInput && this.runner.keepInputOpen())
      log?.(`run: ${this.spec.title} quits when its input is closed, and gets an open one`);
    else if (run.mayHaveLostLines(signs) && this.runner.avoidPipe())
      log?.(`run: ${this.spec.title} may have lost an error in a full pipe, and gets a pty`);
    else return false;
    this.#note({ type: 'rerun', cause: 'start' });
    return true;
  }
}
