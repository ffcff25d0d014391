import { inSlices } from '../../support/slices.js';
import { inspect } from '../../watch/change.js';
import { trackedAmong } from '../../watch/filter/git.js';
import type { WatchedChange } from '../../watch/folder-watch.js';
import type { Watch } from '../../watch/watch-paths.js';
import type { ProcessInfo } from '../process/process-table.js';
import { isCompiledCode } from './compiled-code.js';
import { Fingerprints } from './fingerprints.js';
import { HeldChanges } from './held-changes.js';
import {
  answersFor,
  type GuardEvent,
  INITIAL_GUARD,
  reduceGuard,
  type Relation,
  type Ruling,
  type Run,
  type Sighting,
} from './loop-guard.js';
import { Witness } from './witness.js';

export interface GateHost {
  readonly signal: AbortSignal;
  readonly watch: Pick<Watch, 'files' | 'counts'>;
  members(): ProcessInfo[];
  /** The gates of the other jobs. */
  neighbours(): readonly { gate: ChangeGate; relation: Relation }[];
  onJudged(admitted: readonly WatchedChange[]): void;
}

type Suspect = WatchedChange & Pick<Sighting, 'sameness'> & { readonly isHalfWritten?: boolean };

/** Beside a server there is no exit to wait for, and this is how long a file gets to take its final form. */
const SECOND_LOOK_MS = 300;
const READING_BUDGET_MS = 20;
const MOST_GLANCED_AT = 50;
/** A pause within a chain gives an outside writer the chance to be seen while nothing runs. */
const REST_MS = 250;

/** Stands between the watcher and the schedule: it gathers the evidence for the loop guard, and follows its rulings. */
export class ChangeGate {
  readonly held: HeldChanges;
  /** A change waits for the run's end that will probably cause another run. */
  hasLikelyChange = false;
  readonly #host: GateHost;
  readonly #fingerprints = new Fingerprints();
  /** Changes that came during the run. What they are shows only once it has finished writing. */
  readonly #undecided = new Map<string, Suspect>();
  readonly #tracked = new Set<string>();
  readonly #onDecided: (() => void)[] = [];
  #state = INITIAL_GUARD;
  #witness: Witness | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(host: GateHost) {
    this.#host = host;
    this.held = new HeldChanges(() => host.watch.files());
  }

  /** Small trees are read before this returns, and the rest in the background. */
  learn(): void {
    const hasRun = (): boolean => this.#state.run !== undefined;
    void inSlices(this.#fingerprints.readAhead(this.#host.watch.files(), hasRun), this.#host.signal);
  }

  /** Returns the paths that had been held back, which this run now answers. */
  runStarted(byHand: boolean, isOpenEnded: boolean): string[] {
    this.#undecided.clear();
    this.#decide();
    this.#reduce({ type: 'started', at: performance.now(), byHand, isOpenEnded });
    this.#witness = new Witness(() => this.#host.members());
    return this.held.release();
  }

  /** Returns how long to rest before the next run. */
  runEnded(triggers: readonly string[], isOpenEnded: boolean): number {
    this.#witness?.noteExit(triggers);
    this.#reduce({ type: 'ended', at: performance.now(), isOpenEnded });
    this.#decide();
    return (this.#state.run?.depth ?? 0) > 1 && !isOpenEnded ? REST_MS : 0;
  }

  /** Resolves when all that has been received so far has been ruled on. */
  decided(): Promise<void> {
    return new Promise((resolve) => (this.#undecided.size > 0 ? this.#onDecided.push(resolve) : resolve()));
  }

  receive(changes: readonly WatchedChange[]): void {
    const { run } = this.#state;
    if (run) this.#witness?.observe(changes, run);
    const deadline = performance.now() + READING_BUDGET_MS;
    const ripe: Suspect[] = [];
    for (const change of changes) {
      const suspect = this.#compareBytes(
        change,
        (run && answersFor(run, change)) === true || performance.now() < deadline,
      );
      if (run && this.#mustWait(suspect, run)) this.#undecided.set(change.path, suspect);
      else ripe.push(suspect);
    }
    this.hasLikelyChange = this.#findLikelyChange();
    if (run?.isOpenEnded && this.#undecided.size > 0) this.#timer ??= setTimeout(() => this.#decide(), SECOND_LOOK_MS);
    if (run && run.depth > 1) this.#askGit(changes);
    this.#judge(ripe);
  }

  #mustWait(suspect: Suspect, run: Run): boolean {
    if (!run.isOpenEnded) return run.endedAt === undefined;
    if (suspect.isInProject && isCompiledCode(suspect.path)) return true;
    return (
      answersFor(run, suspect) &&
      (suspect.isHalfWritten === true || (suspect.isInProject === true && suspect.kind !== 'modified'))
    );
  }

  #findLikelyChange(): boolean {
    return [...this.#undecided.values()].slice(-MOST_GLANCED_AT).some(({ path, kind, sameness, isInProject }) => {
      if (sameness || this.#state.paths.get(path)?.role === 'own') return false;
      return !isInProject || !(isCompiledCode(path) || (kind === 'created' && !inspect(path)?.isFile()));
    });
  }

  /** A difference is remembered: the run may have read it, even if it is undone before the end. */
  #compareBytes(change: WatchedChange, isAffordable: boolean): Suspect {
    const earlier = this.#undecided.get(change.path);
    const comparison = isAffordable ? this.#fingerprints.update(change.path) : undefined;
    if (comparison === undefined) this.#fingerprints.forget(change.path);
    const suspect = { ...change, kind: earlier?.kind === 'created' ? earlier.kind : change.kind };
    if (earlier && !earlier.sameness && !earlier.isHalfWritten) return suspect;
    if (comparison === 'emptied') return { ...suspect, isHalfWritten: true };
    return comparison === 'same' || comparison === 'touched' ? { ...suspect, sameness: comparison } : suspect;
  }

  #decide(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const suspects = [...this.#undecided.values()].map((one) =>
      one.isHalfWritten ? this.#compareBytes(one, true) : one,
    );
    this.#undecided.clear();
    this.hasLikelyChange = false;
    if (suspects.length > 0 && !this.#host.signal.aborted)
      this.#judge(suspects.filter((one) => this.#host.watch.counts(one)));
    for (const resolve of this.#onDecided.splice(0)) resolve();
  }

  #judge(suspects: readonly Suspect[]): void {
    const { run } = this.#state;
    const isAlone = (change: WatchedChange): boolean => (this.#neighbourOf(change)?.relation ?? 'later') === 'later';
    const testimony: readonly Sighting[] = (run && this.#witness?.testify(suspects, run, isAlone)) ?? suspects;
    const sightings = testimony.map((one) => ({
      ...one,
      isTracked: this.#tracked.has(one.path),
      neighbour: this.#neighbourOf(one),
    }));
    const rulings = suspects.length > 0 ? this.#reduce({ type: 'changes', sightings }) : [];
    for (const [index, suspect] of suspects.entries()) {
      if (suspect.isHalfWritten) this.#fingerprints.forget(suspect.path);
      this.held.observe(suspect, this.#state.paths.get(suspect.path)?.lastRun !== undefined);
      if (rulings[index] === 'hold') this.held.add(suspect, sightings[index]?.isOpenInRun === true);
    }
    const admitted = suspects.filter((_, index) => rulings[index] === 'run');
    this.held.noteAdmitted(admitted);
    this.#host.onJudged(admitted);
  }

  /** Of the other jobs' runs that could have made a change, the least likely to be this job's doing. */
  #neighbourOf({ path, at }: Pick<Sighting, 'path' | 'at'>): Sighting['neighbour'] {
    const runs = this.#host.neighbours().flatMap(({ gate, relation }) => {
      const { run } = gate.#state;
      const cameAfterExit = gate.#witness?.hasChangedSinceExit(path);
      return run && answersFor(run, { at, cameAfterExit }) ? { ...run, relation } : [];
    });
    const rankOf = ({ relation, isOpenEnded }: (typeof runs)[number]): number =>
      relation === 'later' ? 2 : relation === 'beside' || isOpenEnded ? 1 : 0;
    return runs.sort((one, other) => rankOf(one) - rankOf(other) || other.depth - one.depth)[0];
  }

  /** The answer is needed only several runs later. */
  #askGit(changes: readonly WatchedChange[]): void {
    const paths = changes.flatMap(({ path, kind }) => (kind === 'modified' && !this.#tracked.has(path) ? path : []));
    void trackedAmong(paths.slice(0, MOST_GLANCED_AT)).then((tracked) =>
      tracked.forEach((path) => this.#tracked.add(path)),
    );
  }

  #reduce(event: GuardEvent): Ruling[] {
    const { state, rulings } = reduceGuard(this.#state, event);
    this.#state = state;
    return rulings;
  }
}
