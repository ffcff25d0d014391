import type { JobSpec } from '../options/job-spec.js';
import { printable } from '../support/text.js';
import type { WatchedChange } from '../watch/change.js';
import type { Depth } from '../watch/sources/source.js';
import { type Watch, watchPaths } from '../watch/watch-paths.js';
import { ChangeGate } from './own-writes/change-gate.js';
import type { Relation } from './own-writes/guard-state.js';
import { filesOpenIn } from './own-writes/process-evidence.js';
import { RestartAdvice } from './own-writes/restart-advice.js';
import type { ProcessInfo } from './process/platform/process-platform.js';
import type { Cause } from './schedule/state.js';
import { Triggers } from './triggers.js';
import { type Unseen, UnseenChanges } from './unseen-changes.js';

export interface ChangesHost {
  members(): ProcessInfo[];
  /** Takes the changes that are to cause a run. Even with none, the status may have changed. */
  onJudged(admitted: readonly WatchedChange[]): void;
  onNotice(): void;
}

/** Another job, whose command may write where this one watches. */
export interface Neighbour {
  readonly changes: JobChanges;
  readonly relation: Relation;
}

/**
 * One job's watch, and the two questions about each change. The loop guard guesses whether it should start a run
 * unasked. `UnseenChanges` knows whether the last run has seen it.
 */
export class JobChanges {
  neighbours: readonly Neighbour[] = [];
  readonly #spec: JobSpec;
  readonly #host: ChangesHost;
  readonly #closing = new AbortController();
  readonly #gate: ChangeGate;
  readonly #unseen = new UnseenChanges();
  readonly #triggers = new Triggers();
  readonly #restartAdvice = new RestartAdvice();
  #watch: Watch | undefined;

  constructor(spec: JobSpec, host: ChangesHost) {
    this.#spec = spec;
    this.#host = host;
    this.#gate = new ChangeGate({
      name: spec.name,
      signal: this.#closing.signal,
      watch: { files: () => this.files(), counts: (change) => this.#counts(change) },
      members: () => host.members(),
      neighbours: () => this.neighbours.map(({ changes, relation }) => ({ gate: changes.#gate, relation })),
      onJudged: (admitted) => {
        this.#triggers.add(admitted);
        host.onJudged(admitted);
      },
    });
  }

  get hasTriggers(): boolean {
    return !this.#triggers.isEmpty;
  }

  get hasLikelyChange(): boolean {
    return this.#gate.hasLikelyChange;
  }

  get heldNotice(): string | undefined {
    const { isServer, restart } = this.#spec.schedule;
    // No change would restart a database, so none is being held back from it.
    return isServer && !restart ? undefined : (this.#gate.notice ?? this.#restartAdvice.notice);
  }

  get notices(): string[] {
    return this.#watch?.notices().map(printable) ?? [];
  }

  get hint(): string | undefined {
    return this.#watch?.hint();
  }

  /** Resolves when no later change can be lost. */
  async watch(): Promise<void> {
    const { watch, schedule } = this.#spec;
    this.#watch = watchPaths(schedule.once && !schedule.postpone ? { roots: [] } : watch, {
      onChanges: (changes) => {
        this.#unseen.add(changes);
        const lasting = changes.filter(({ isFleeting }) => !isFleeting);
        if (lasting.length > 0) this.#gate.receive(lasting);
      },
      onNotice: () => this.#host.onNotice(),
    });
    await this.#watch.ready;
    this.#gate.learn();
  }

  files(): Iterable<string> {
    return this.#watch?.files() ?? [];
  }

  enters(folder: string): boolean {
    return this.#watch?.enters(folder) ?? false;
  }

  async catchUp(depth: Depth): Promise<void> {
    await this.#watch?.catchUp(depth);
  }

  async catchUpWithEarlierJobs(): Promise<void> {
    const earlier = this.neighbours.filter(({ relation }) => relation === 'earlier').map(({ changes }) => changes);
    await Promise.all([this, ...earlier].map((changes) => changes.catchUp('events')));
    await Promise.all(earlier.map((changes) => changes.#gate.decided()));
  }

  /** What the last run has not seen. The next run is told of it, also where the loop guard would have dropped it. */
  takeUnseen(): Unseen | undefined {
    const unseen = this.#unseen.find(
      () => filesOpenIn(this.#host.members()),
      (change) => this.#counts(change),
    );
    if (unseen) this.#triggers.add(unseen.changes.filter(({ isFleeting }) => !isFleeting));
    return unseen;
  }

  /** Returns the paths that the run answers. */
  runStarted(cause: Cause): string[] {
    const { restart, isServer } = this.#spec.schedule;
    const { changes, paths } = this.#triggers.take();
    const byHand = cause === 'manual' || cause === 'interval';
    const held = this.#gate.runStarted({ byHand, isOpenEnded: restart || isServer });
    this.#unseen.clear();
    if (restart) this.#restartAdvice.note(changes);
    return cause === 'manual' || cause === 'start' ? [] : [...new Set([...paths, ...held])];
  }

  cycleStarted(): string[] {
    this.#gate.runStarted({ byHand: true, isOpenEnded: false });
    this.#unseen.clearUntil(performance.now());
    return this.#triggers.take().paths;
  }

  /** Returns how long to rest before the next run. */
  runEnded(paths: readonly string[], isOpenEnded: boolean): number {
    return this.#gate.runEnded(paths, isOpenEnded);
  }

  /** For the paths of a run that was cut short, and so has not dealt with them. */
  carryOver(paths: readonly string[]): void {
    this.#triggers.carryOver(paths);
  }

  close(): void {
    this.#closing.abort();
    this.#watch?.close();
  }

  #counts(change: WatchedChange): boolean {
    return this.#watch?.counts(change) ?? false;
  }
}
