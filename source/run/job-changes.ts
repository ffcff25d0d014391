import type { JobSpec } from '../options/job-spec.js';
import { printable } from '../support/text.js';
import { inspect, type WatchedChange } from '../watch/change.js';
import type { Depth } from '../watch/sources/source.js';
import { type Watch, watchPaths } from '../watch/watch-paths.js';
import { LoopGuard } from './loop-guard/loop-guard.js';
import type { Relation } from './loop-guard/evidence.js';
import { ownFilesOf } from './process/open-files.js';
import type { ProcessInfo } from './process/platform/process-platform.js';
import type { ChangedPath } from './schedule/fast-way.js';
import type { Cause } from './schedule/state.js';
import { StaleCaches } from './stale/stale-caches.js';
import { Triggers } from './triggers.js';
import { type Unseen, UnseenChanges } from './unseen-changes.js';

export interface ChangesHost {
  members(): ProcessInfo[];
  /** Takes all lasting changes, before the loop guard has judged them. */
  onReported(changes: readonly WatchedChange[]): void;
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
  readonly loopGuard: LoopGuard;
  readonly staleCaches: StaleCaches;
  readonly #spec: JobSpec;
  readonly #host: ChangesHost;
  readonly #closing = new AbortController();
  readonly #unseen = new UnseenChanges();
  readonly #triggers = new Triggers();
  #watch: Watch | undefined;

  constructor(spec: JobSpec, host: ChangesHost) {
    this.#spec = spec;
    this.#host = host;
    this.loopGuard = new LoopGuard({
      name: spec.title,
      label: spec.command.label,
      signal: this.#closing.signal,
      watch: { files: () => this.files(), counts: (change) => this.#counts(change) },
      members: () => host.members(),
      neighbours: () => this.neighbours.map(({ changes, relation }) => ({ loopGuard: changes.loopGuard, relation })),
      onJudged: (admitted) => {
        this.#triggers.add(admitted);
        host.onJudged(admitted);
      },
    });
    this.staleCaches = new StaleCaches(spec, {
      files: () => this.files(),
      enters: (folder) => this.enters(folder),
      ignores: (folder) => this.#watch?.ignores(folder) ?? false,
      isOutput: (path) => this.loopGuard.isOutput(path),
      catchUp: () => this.catchUp('events'),
    });
  }

  /** All that have changed since the last run began, whoever has written them. */
  get unseenPaths(): string[] {
    return this.#unseen.paths;
  }

  get hasTriggers(): boolean {
    return !this.#triggers.isEmpty;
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
        if (lasting.length === 0 || this.#closing.signal.aborted) return;
        this.#host.onReported(lasting);
        this.loopGuard.receive(lasting);
      },
      onNotice: () => this.#host.onNotice(),
    });
    await this.#watch.ready;
    this.loopGuard.learn();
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
    await Promise.all(earlier.map((changes) => changes.loopGuard.decided()));
  }

  /** What the last run has not seen. The next run is told of it, also where the loop guard would have dropped it. */
  takeUnseen(): Unseen | undefined {
    const unseen = this.#unseen.find(this.#concernsVerdict());
    if (unseen) this.#triggers.add(unseen.changes.filter(({ path, isFleeting }) => !isFleeting && inspect(path)));
    return unseen;
  }

  /** All that has changed since the last run began. */
  sinceStart(): ChangedPath[] {
    return this.#unseen.byPath(this.#concernsVerdict());
  }

  /** Without what the command itself has open for writing. */
  withoutOwnLogs(changes: readonly WatchedChange[]): WatchedChange[] {
    return changes.filter(this.#concernsVerdict());
  }

  /** For a change that no watch can see. */
  assumeChange(): void {
    this.#unseen.addUnknown(performance.now());
  }

  /** Returns the paths that the run answers. */
  runStarted(cause: Cause, isRestartedByChanges: boolean): string[] {
    // The earlier saves were taken up by the command's own watcher.
    const paths = this.#triggers.take(cause === 'missed');
    const isByHand = cause === 'manual' || cause === 'interval';
    const { isServer, restartPolicy } = this.#spec.schedule;
    // No change can be the doing of a command that only reads.
    const held =
      restartPolicy === 'history'
        ? []
        : this.loopGuard.runStarted({ isByHand, isServer: isRestartedByChanges || isServer });
    this.#unseen.clear();
    return cause === 'manual' || cause === 'start' ? [] : [...new Set([...paths, ...held])];
  }

  /** For the paths of a run that was cut short, and so has not dealt with them. */
  carryOver(paths: readonly string[]): void {
    this.#triggers.carryOver(paths);
  }

  /** From here on no change is judged. The watch is left for `close`. */
  retire(): void {
    this.#closing.abort();
  }

  close(): void {
    this.#watch?.close();
  }

  /** A change to a log or a store that the command has open does not bear on the verdict. */
  #concernsVerdict(): (change: WatchedChange) => boolean {
    const isOwnFile = ownFilesOf(() => this.#host.members());
    return (change) => this.#counts(change) && !isOwnFile(change);
  }

  #counts(change: WatchedChange): boolean {
    return this.#watch?.counts(change) ?? false;
  }
}
