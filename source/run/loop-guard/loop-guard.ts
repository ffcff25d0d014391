import { log } from '../../support/log.js';
import { inSlices } from '../../support/slices.js';
import { inspect, type WatchedChange } from '../../watch/change.js';
import type { Watch } from '../../watch/watch-paths.js';
import { fileKindOf } from '../file-kinds.js';
import type { ProcessInfo } from '../process/platform/process-platform.js';
import { isCompiledCode } from './compiled-code.js';
import { type ComparedChange, factFinder, type Relation } from './evidence.js';
import type { Facts } from './facts.js';
import { Fingerprints } from './fingerprints.js';
import { HeldChanges } from './held-changes.js';
import { isBesideServer, isDuringRun, momentOf, PAUSE_MS, type RunSpan } from './moment.js';
import { OutputFolders } from './output-folders.js';
import { hasTemporaryName, RunObserver } from './run-observer.js';
import { type Decision, Streaks } from './streaks.js';
import { UserSaves, type WatcherState } from './user-saves.js';

export interface GuardHost {
  readonly name: string;
  readonly label: string;
  readonly signal: AbortSignal;
  readonly watch: Pick<Watch, 'files' | 'counts'>;
  members(): ProcessInfo[];
  /** The loop guards of the other jobs. */
  neighbours(): readonly { loopGuard: LoopGuard; relation: Relation }[];
  /** Takes the changes that are to cause a run. */
  onJudged(admitted: readonly WatchedChange[]): void;
}

/** Beside a server there is no exit to wait for, and this is how long a file gets to take its final form. */
const SETTLING_MS = 300;
const READING_BUDGET_MS = 20;
const MOST_GLANCED_AT = 50;
const MOST_HELD_DATA = 100;
const PAST_TENSE = { run: 'counted', delay: 'delayed', hold: 'held', drop: 'dropped' };

/** Stands between the watcher and the schedule: it has each change judged once it is ripe, and acts on that. */
export class LoopGuard {
  readonly #host: GuardHost;
  readonly #held: HeldChanges;
  readonly #streaks = new Streaks();
  readonly #outputFolders = new OutputFolders();
  readonly #fingerprints = new Fingerprints();
  /** Changes that came during the run. What they are shows only once it has finished writing. */
  readonly #undecided = new Map<string, ComparedChange>();
  /** Data that was held beside a server. If that exits by itself, it was none, and the data may have been its input. */
  readonly #heldData = new Map<string, ComparedChange>();
  readonly #onDecided: (() => void)[] = [];
  #delayed: { readonly changes: readonly WatchedChange[]; readonly timer: NodeJS.Timeout } | undefined;
  #hasLikelyUndecided = false;
  #run: RunSpan | undefined;
  #observer: RunObserver | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** It is about the process that is alive. */
  #userSaves: UserSaves | undefined;

  constructor(host: GuardHost) {
    this.#host = host;
    this.#held = new HeldChanges(
      () => host.watch.files(),
      (path) => this.seemsOwn(path),
    );
  }

  /** Says that changes are being held back, and what to do about it. */
  get notice(): string | undefined {
    return this.#held.notice ?? this.#outputFolders.notice;
  }

  /** A change waits, for the run's end or for a pause, that will probably cause another run. */
  get hasLikelyChange(): boolean {
    return this.#hasLikelyUndecided || (this.#delayed !== undefined && this.#held.notice === undefined);
  }

  /** The date of the first change that waits for the run's end, or Infinity. */
  get waitingSince(): number {
    const [first] = this.#undecided.values();
    return this.#hasLikelyUndecided && first ? first.at : Infinity;
  }

  /** Whether runs have been writing this path. */
  seemsOwn(path: string): boolean {
    return this.#streaks.seemsOwn(path);
  }

  /** The same where that is past doubt: it lies in a folder for builds, or has changed with many runs in a row. */
  isOutput(path: string): boolean {
    return this.#outputFolders.holds(path) || this.#streaks.isOutput(path);
  }

  /** The paths of those changes that the user has made, beside a command that watches by itself. */
  savesAmong(changes: readonly WatchedChange[], watcher: WatcherState): string[] {
    this.#userSaves ??= new UserSaves((path) => this.seemsOwn(path));
    return this.#userSaves.among(changes, watcher);
  }

  /** Small trees are read before this returns, and the rest in the background. */
  learn(): void {
    const hasRun = (): boolean => this.#run !== undefined;
    void inSlices(this.#fingerprints.readAhead(this.#host.watch.files(), hasRun), this.#host.signal);
  }

  /** Returns the paths that had been held back, which this run now answers. */
  runStarted({ isByHand, isServer }: { isByHand: boolean; isServer: boolean }): string[] {
    // The run that starts covers them.
    this.#undecided.clear();
    this.#heldData.clear();
    this.#userSaves = undefined;
    this.#decide();
    const delayed = this.#takeDelayed().map(({ path }) => path);
    const last = this.#run;
    this.#streaks.runStarted(isByHand, last?.isServer ? (last.endedAt ?? Infinity) - last.startedAt : undefined);
    this.#run = { number: (last?.number ?? 0) + 1, startedAt: performance.now(), isServer };
    this.#observer = new RunObserver(this.#host.label, () => this.#host.members());
    return [...delayed, ...this.#held.release()];
  }

  /** The command has turned out to be a server, so no exit will come to tell its own writes from saves. */
  runGoesOn({ isUp, isCpuIdle }: { isUp: boolean; isCpuIdle: boolean }): void {
    const run = this.#run;
    if (!run) return;
    if (isCpuIdle && run.upAt === undefined) this.#observer?.noteCpuIdle();
    this.#run = { ...run, isServer: true, upAt: run.upAt ?? (isUp ? performance.now() : undefined) };
    if (!run.isServer) this.#decide();
  }

  runEnded({ isCutShort, hasLeftovers }: { isCutShort: boolean; hasLeftovers: boolean }): void {
    const run = this.#run;
    if (!run) return;
    this.#run = { ...run, endedAt: performance.now(), isServer: run.isServer && isCutShort, hasLeftovers };
    if (!isCutShort) for (const [path, change] of this.#heldData) this.#undecided.set(path, change);
    this.#decide();
  }

  /** Resolves when all that has been received so far has been judged. */
  decided(): Promise<void> {
    if (this.#undecided.size === 0) return Promise.resolve();
    return new Promise((resolve) => this.#onDecided.push(resolve));
  }

  receive(changes: readonly WatchedChange[]): void {
    const run = this.#run;
    const isOwn = ({ at }: WatchedChange): boolean => isDuringRun(momentOf(run, at));
    this.#observer?.observe(changes.filter(isOwn), run?.endedAt === undefined);
    const deadline = performance.now() + READING_BUDGET_MS;
    const ripe: ComparedChange[] = [];
    for (const change of changes) {
      const compared = this.#compareBytes(change, isOwn(change) || performance.now() < deadline);
      if (run && mustWait(compared, run)) this.#putOff(compared);
      else ripe.push(compared);
    }
    this.#hasLikelyUndecided = [...this.#undecided.values()].slice(-MOST_GLANCED_AT).some((one) => this.#isLikely(one));
    if (run?.isServer && this.#undecided.size > 0) this.#timer ??= setTimeout(() => this.#decide(), SETTLING_MS);
    this.#judge(ripe);
  }

  #putOff(change: ComparedChange): void {
    log?.(`change: ${change.path} ${change.kind}: noted for ${this.#host.name}, to be judged once the run has written`);
    this.#undecided.set(change.path, change);
  }

  #isLikely(change: ComparedChange): boolean {
    const { path, kind, sameBytes } = change;
    if (sameBytes || this.#streaks.isOutput(path)) return false;
    if (!this.#observer?.mayBeProduct(change)) return true;
    const isGoneOrFolder = kind === 'created' && !inspect(path)?.isFile();
    return !isGoneOrFolder && !isCompiledCode(path);
  }

  /** A difference is remembered: the run may have read it, even if it is undone before the end. */
  #compareBytes(change: WatchedChange, isWorthReading: boolean): ComparedChange {
    const earlier = this.#undecided.get(change.path);
    const comparison = isWorthReading ? this.#fingerprints.update(change.path) : undefined;
    if (comparison === undefined) this.#fingerprints.forget(change.path);
    const compared = { ...change, kind: kindSince(earlier, change) };
    const hasDiffered = earlier !== undefined && !earlier.sameBytes && !earlier.isHalfWritten;
    if (hasDiffered || comparison === undefined || comparison === 'different') return compared;
    if (comparison === 'emptied') return { ...compared, isHalfWritten: true };
    // A second event for one write must not hide what the first has shown.
    const sameBytes = comparison === 'reported again' ? (earlier?.sameBytes ?? comparison) : comparison;
    return { ...compared, sameBytes };
  }

  #decide(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const changes = [...this.#undecided.values()].map((one) =>
      one.isHalfWritten ? this.#compareBytes(one, true) : one,
    );
    this.#undecided.clear();
    this.#hasLikelyUndecided = false;
    const isWanted = changes.length > 0 && !this.#host.signal.aborted;
    if (isWanted) this.#judge(changes.filter((change) => this.#host.watch.counts(change)));
    for (const resolve of this.#onDecided.splice(0)) resolve();
  }

  #judge(changes: readonly ComparedChange[]): void {
    const factsOf = this.#factFinder();
    const actions = changes.map((change) => this.#follow(change, factsOf(change)));
    const admitted = changes.filter((_, index) => actions[index] === 'run');
    this.#held.noteAdmitted(admitted);
    this.#delay(changes.filter((_, index) => actions[index] === 'delay'));
    this.#host.onJudged(admitted);
  }

  #delay(newest: readonly WatchedChange[]): void {
    if (newest.length === 0) return;
    const changes = [...new Map([...this.#takeDelayed(), ...newest].map((one) => [one.path, one])).values()];
    this.#delayed = { changes, timer: setTimeout(() => this.#host.onJudged(this.#takeDelayed()), PAUSE_MS) };
  }

  #takeDelayed(): readonly WatchedChange[] {
    const { changes = [], timer } = this.#delayed ?? {};
    clearTimeout(timer);
    this.#delayed = undefined;
    return changes;
  }

  #follow(change: ComparedChange, facts: Facts): Decision['action'] {
    const { path, kind } = change;
    const { action, reason } = this.#streaks.judge(facts);
    log?.(`change: ${path} ${kind}: ${PAST_TENSE[action]} for ${this.#host.name} (${reason})`);
    if (change.isHalfWritten) this.#fingerprints.forget(path);
    // A server that writes on a timer never pauses, so its change would seem to be pending for ever.
    const goesOnWriting = action === 'delay' && facts.moment === 'serving' && this.#delayed !== undefined;
    if (action !== 'hold' && !goesOnWriting) return action;
    if (facts.outputFolder) this.#outputFolders.noteHeld(change, facts.outputFolder);
    else this.#held.add(change, this.#streaks.isSaved(path));
    const isData = facts.fileKind === 'data' && isBesideServer(facts.moment) && !facts.isOpenInRun;
    if (isData && this.#heldData.size < MOST_HELD_DATA) this.#heldData.set(path, change);
    return action;
  }

  #factFinder(): (change: ComparedChange) => Facts {
    const run = this.#run;
    const observer = this.#observer;
    if (!run || !observer) return ({ path, kind, at }) => ({ path, kind, at, fileKind: 'other', moment: 'idle' });
    const neighbours = this.#host
      .neighbours()
      .flatMap(({ loopGuard, relation }) => (loopGuard.#run ? { ...loopGuard.#run, relation } : []));
    return factFinder({
      run,
      observer,
      neighbours,
      outputFolders: this.#outputFolders,
      members: () => this.#host.members(),
    });
  }
}

/** Vim and Emacs save by moving a file away and writing it anew, and that does not make it a new file. */
function kindSince(earlier: WatchedChange | undefined, { kind, isFolder }: WatchedChange): WatchedChange['kind'] {
  if (earlier?.kind === 'created') return 'created';
  return earlier?.kind === 'deleted' && kind === 'created' && !isFolder ? 'modified' : kind;
}

/** Only a save of source is judged while a run goes on, and only beside a server. */
function mustWait(change: ComparedChange, run: RunSpan): boolean {
  if (run.endedAt !== undefined) return false;
  if (!run.isServer || fileKindOf(change) !== 'source') return true;
  if (change.kind === 'modified' && !change.isHalfWritten) return false;
  return momentOf(run, change.at) !== 'serving' || hasTemporaryName(change);
}
