import { dirname } from 'node:path';
import { log } from '../../support/log.js';
import { inSlices } from '../../support/slices.js';
import { inspect, type WatchedChange } from '../../watch/change.js';
import { holdsOnlyWorktrees } from '../../watch/filter/git.js';
import type { Watch } from '../../watch/watch-paths.js';
import type { ProcessInfo } from '../process/platform/process-platform.js';
import { isCompiledCode } from './compiled-code.js';
import { Fingerprints } from './fingerprints.js';
import { couldHaveMade, type Evidence, INITIAL_GUARD, type Relation, type Run } from './guard-state.js';
import { HeldChanges } from './held-changes.js';
import { judge, noteEnd, noteStart } from './loop-guard.js';
import { OutputFolders } from './output-folders.js';
import { isOutput, MADE_WHILE_IDLE, type Rule } from './rules.js';
import { looksLikeSource } from './source-code.js';
import { RunObserver } from './run-observer.js';

export interface GateHost {
  readonly name: string;
  readonly label: string;
  readonly signal: AbortSignal;
  readonly watch: Pick<Watch, 'files' | 'counts'>;
  members(): ProcessInfo[];
  /** The gates of the other jobs. */
  neighbours(): readonly { gate: ChangeGate; relation: Relation }[];
  /** Takes the changes that are to cause a run. */
  onJudged(admitted: readonly WatchedChange[]): void;
}

/** A change whose bytes have been compared. A file that is empty or gone may be halfway through a rewrite. */
type ComparedChange = WatchedChange & Pick<Evidence, 'sameBytes'> & { readonly isHalfWritten?: boolean };

/** Beside a server there is no exit to wait for, and this is how long a file gets to take its final form. */
const SECOND_LOOK_MS = 300;
const READING_BUDGET_MS = 20;
const MOST_GLANCED_AT = 50;
/** A pause within a chain gives an outside writer the chance to be seen while nothing runs. */
const REST_MS = 250;
/** A change that is dated this long after a run is not worth comparing with the files as that run left them. */
const LATEST_DATE_MS = 100;
/** How long a delayed change must be the last. */
const PAUSE_MS = 3000;
const PAST_TENSE = { run: 'counted', delay: 'delayed', hold: 'held', drop: 'dropped' };

/** Stands between the watcher and the schedule: it gathers the evidence for the loop guard, and follows its rules. */
export class ChangeGate {
  readonly #host: GateHost;
  readonly #held: HeldChanges;
  readonly #outputFolders = new OutputFolders();
  readonly #fingerprints = new Fingerprints();
  /** Changes that came during the run. What they are shows only once it has finished writing. */
  readonly #undecided = new Map<string, ComparedChange>();
  readonly #onDecided: (() => void)[] = [];
  #delayed: { readonly changes: readonly WatchedChange[]; readonly timer: NodeJS.Timeout } | undefined;
  #hasLikelyUndecided = false;
  #state = INITIAL_GUARD;
  #observer: RunObserver | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(host: GateHost) {
    this.#host = host;
    this.#held = new HeldChanges(() => host.watch.files());
  }

  /** Says that changes are being held back, and what to do about it. */
  get notice(): string | undefined {
    return this.#held.notice ?? this.#outputFolders.notice;
  }

  /** A change waits, for the run's end or for a pause, that will probably cause another run. */
  get hasLikelyChange(): boolean {
    return this.#hasLikelyUndecided || this.#delayed !== undefined;
  }

  get run(): Run | undefined {
    return this.#state.run;
  }

  /** Small trees are read before this returns, and the rest in the background. */
  learn(): void {
    const hasRun = (): boolean => this.#state.run !== undefined;
    void inSlices(this.#fingerprints.readAhead(this.#host.watch.files(), hasRun), this.#host.signal);
  }

  /** Returns the paths that had been held back, which this run now answers. */
  runStarted({ byHand, isOpenEnded }: { byHand: boolean; isOpenEnded: boolean }): string[] {
    // The run that starts covers them.
    this.#undecided.clear();
    this.#decide();
    const delayed = this.#takeDelayed().map(({ path }) => path);
    this.#state = noteStart(this.#state, { at: performance.now(), byHand, isOpenEnded });
    this.#observer = new RunObserver(this.#host.label, () => this.#host.members());
    return [...delayed, ...this.#held.release()];
  }

  runGoesOn(): void {
    const { run } = this.#state;
    if (!run || run.isOpenEnded) return;
    this.#state = { ...this.#state, run: { ...run, isOpenEnded: true } };
    this.#decide();
  }

  runIsCalm(listens: boolean): void {
    this.#observer?.noteCalm(listens);
  }

  /** Returns how long to rest before the next run. */
  runEnded(triggers: readonly string[], isOpenEnded: boolean): number {
    this.#observer?.noteExit(triggers);
    this.#state = noteEnd(this.#state, { at: performance.now(), isOpenEnded });
    this.#decide();
    return (this.#state.run?.depth ?? 0) > 1 && !isOpenEnded ? REST_MS : 0;
  }

  /** Resolves when all that has been received so far has been judged. */
  decided(): Promise<void> {
    if (this.#undecided.size === 0) return Promise.resolve();
    return new Promise((resolve) => this.#onDecided.push(resolve));
  }

  receive(changes: readonly WatchedChange[]): void {
    const { run } = this.#state;
    if (run) this.#observer?.observe(changes, run);
    const deadline = performance.now() + READING_BUDGET_MS;
    const ripe: ComparedChange[] = [];
    for (const change of changes) {
      const isWorthReading = (run !== undefined && couldHaveMade(run, change)) || performance.now() < deadline;
      const compared = this.#compareBytes(change, isWorthReading);
      if (run && mustWait(compared, run)) this.#putOff(compared);
      else ripe.push(compared);
    }
    this.#hasLikelyUndecided = [...this.#undecided.values()].slice(-MOST_GLANCED_AT).some((one) => this.#isLikely(one));
    if (run?.isOpenEnded && this.#undecided.size > 0) this.#timer ??= setTimeout(() => this.#decide(), SECOND_LOOK_MS);
    this.#judge(ripe);
  }

  #putOff(change: ComparedChange): void {
    log?.(`change: ${change.path} ${change.kind}: noted for ${this.#host.name}, to be judged once the run has written`);
    this.#undecided.set(change.path, change);
  }

  #isLikely(change: ComparedChange): boolean {
    const { path, kind, sameBytes } = change;
    if (sameBytes || isOutput(this.#state.paths.get(path) ?? {})) return false;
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
    if (changes.length === 0) {
      this.#host.onJudged([]);
      return;
    }
    const evidence = changes.map(this.#evidenceGatherer(changes));
    const { state, rules } = judge(this.#state, evidence);
    this.#state = state;
    for (const [index, change] of changes.entries()) {
      this.#follow(rules[index] as Rule, change, evidence[index]?.isInOutputFolder === true);
    }
    const admitted = changes.filter((_, index) => rules[index]?.action === 'run');
    this.#held.noteAdmitted(admitted);
    this.#delay(changes.filter((_, index) => rules[index]?.action === 'delay'));
    this.#host.onJudged(admitted);
  }

  #delay(newest: readonly WatchedChange[]): void {
    if (newest.length === 0) return;
    const changes = [...this.#takeDelayed(), ...newest];
    this.#delayed = { changes, timer: setTimeout(() => this.#host.onJudged(this.#takeDelayed()), PAUSE_MS) };
  }

  #takeDelayed(): readonly WatchedChange[] {
    const { changes = [], timer } = this.#delayed ?? {};
    clearTimeout(timer);
    this.#delayed = undefined;
    return changes;
  }

  #follow(rule: Rule, change: ComparedChange, isInOutputFolder: boolean): void {
    const { path, kind } = change;
    const history = this.#state.paths.get(path);
    log?.(`change: ${path} ${kind}: ${PAST_TENSE[rule.action]} for ${this.#host.name} (${rule.name}: ${rule.reason})`);
    if (change.isHalfWritten) this.#fingerprints.forget(path);
    if (rule === MADE_WHILE_IDLE) this.#outputFolders.noteSave(change);
    this.#held.observe(change, history?.changedIn !== undefined);
    if (rule.action === 'hold' && !isInOutputFolder) this.#held.add(change, history?.isSaved === true);
  }

  #evidenceGatherer(changes: readonly ComparedChange[]): (change: ComparedChange) => Evidence {
    const { run } = this.#state;
    const examine = run && this.#observer?.examiner(run);
    const neighbourOf = this.#neighbourFinder(changes.reduce((earliest, { at }) => Math.min(earliest, at), Infinity));
    return (change) => {
      const neighbour = neighbourOf(change);
      if (!run || !examine) return { path: change.path, kind: change.kind, at: change.at, neighbour };
      if (change.isInProject && holdsOnlyWorktrees(dirname(change.path))) return { ...change, isBesideWorktrees: true };
      const evidence = examine(change, neighbour);
      const isOwn = couldHaveMade(run, evidence) && neighbour?.relation !== 'earlier';
      return isOwn ? { ...evidence, isInOutputFolder: this.#outputFolders.noteWrite(change, run.number) } : evidence;
    };
  }

  /** Of the other jobs' runs that could have made a change, it finds the least likely to be this job's doing. */
  #neighbourFinder(earliestAt: number): (change: WatchedChange) => Evidence['neighbour'] {
    const candidates = this.#host.neighbours().flatMap(({ gate, relation }) => {
      const { run } = gate.#state;
      return run && couldHaveMade(run, { at: earliestAt - LATEST_DATE_MS })
        ? { run: { ...run, relation }, observer: gate.#observer }
        : [];
    });
    candidates.sort((one, other) => rankOf(one.run) - rankOf(other.run) || other.run.depth - one.run.depth);
    return ({ path, at }) =>
      candidates.find(({ run, observer }) =>
        couldHaveMade(run, { at, cameAfterExit: observer?.hasChangedSinceExit(path) }),
      )?.run;
  }
}

/** Vim and Emacs save by moving a file away and writing it anew, and that does not make it a new file. */
function kindSince(earlier: WatchedChange | undefined, { kind, isFolder }: WatchedChange): WatchedChange['kind'] {
  if (earlier?.kind === 'created') return 'created';
  return earlier?.kind === 'deleted' && kind === 'created' && !isFolder ? 'modified' : kind;
}

function mustWait(change: ComparedChange, run: Run): boolean {
  if (!run.isOpenEnded) return run.endedAt === undefined;
  if (change.isInProject && isCompiledCode(change.path)) return true;
  // A test that was taken for a server may write its report as its last act.
  if (!looksLikeSource(change.path) && !couldHaveMade(run, change)) return true;
  const mayBeTemporary = change.isInProject === true && change.kind !== 'modified';
  return couldHaveMade(run, change) && (change.isHalfWritten === true || mayBeTemporary);
}

function rankOf({ relation, isOpenEnded }: NonNullable<Evidence['neighbour']>): number {
  if (relation === 'later') return 2;
  return relation === 'earlier' && !isOpenEnded ? 0 : 1;
}
