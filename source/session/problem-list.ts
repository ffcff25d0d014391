import type { JobSpec } from '../options/job-spec.js';
import type { Output } from '../output/output.js';
import { MOST_PROBLEMS, type Problem, ProblemFinder } from '../output/problems/problem-finder.js';
import type { Direction } from '../output/search/matches.js';
import { Background } from '../support/slices.js';
import { plural } from '../support/text.js';

/** Scanning waits for a pause in the output, so that it never slows a flood or delays a frame. */
const PAUSE_MS = 40;
const LONGEST_WAIT_MS = 2000;

/** The problems of a job's outputs, and the one that the reader is at. */
export class ProblemList {
  readonly #finder: ProblemFinder;
  readonly #outputs: () => { newest?: Output; shown?: Output };
  readonly #onFound: () => void;
  readonly #background = new Background();
  readonly #found = new WeakMap<Output, { revision: number; problems: Problem[] }>();
  #current: { output: Output; index: number } | undefined;
  #timer: NodeJS.Timeout | undefined;
  #waitingSince = 0;
  #saved: readonly Problem[] | undefined;

  constructor(spec: JobSpec, outputs: () => { newest?: Output; shown?: Output }, onFound: () => void) {
    this.#finder = new ProblemFinder(spec.command.cwd, spec.display.errorsFile);
    this.#outputs = outputs;
    this.#onFound = onFound;
  }

  get writeError(): string | undefined {
    return this.#finder.writeError;
  }

  get all(): readonly Problem[] {
    const { shown } = this.#outputs();
    return (shown && this.#found.get(shown)?.problems) ?? [];
  }

  get current(): Problem | undefined {
    return this.#current && this.#current.output === this.#outputs().shown ? this.all[this.#current.index] : undefined;
  }

  /** Call it whenever an output has changed or another is shown. */
  refresh(): void {
    if (this.#timer === undefined) {
      this.#waitingSince = performance.now();
      this.#timer = setTimeout(() => this.#scan(), PAUSE_MS);
    } else if (performance.now() - this.#waitingSince < LONGEST_WAIT_MS) {
      this.#timer.refresh();
    }
  }

  step(direction: Direction): Problem | undefined {
    if (this.#timer) this.#scan();
    const { all, current } = this;
    const { shown } = this.#outputs();
    const from = current ? all.indexOf(current) : Math.min(0, -direction);
    this.#current =
      shown && all.length > 0 ? { output: shown, index: (from + direction + all.length) % all.length } : undefined;
    return this.current;
  }

  deselect(): void {
    this.#current = undefined;
  }

  describe(): string | undefined {
    const { all, current } = this;
    if (all.length === 0) return undefined;
    const count = all.length >= MOST_PROBLEMS ? `${MOST_PROBLEMS}+ problems` : plural(all.length, 'problem');
    return current ? `${all.indexOf(current) + 1}/${count}` : count;
  }

  #scan(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#background.isBusy) return;
    const { newest, shown } = this.#outputs();
    const problems = newest && this.#found.get(newest)?.problems;
    const output = [shown, newest].find(
      (output) => output && this.#found.get(output)?.revision !== output.store.revision,
    );
    if (!output) {
      if (problems && problems !== this.#saved) this.#finder.save((this.#saved = problems));
      this.#onFound();
      return;
    }
    const { revision } = output.store;
    this.#background.run(this.#finder.scan(output), (found) => {
      this.#found.set(output, { revision, problems: found });
      this.#onFound();
      if (revision === output.store.revision) this.#scan();
      else this.refresh();
    });
  }
}
