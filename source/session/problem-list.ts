import type { Output } from '../output/output.js';
import { MOST_PROBLEMS, type Problem, ProblemFinder } from '../output/problems/problem-finder.js';
import type { Direction } from '../output/search/matches.js';
import { Background } from '../support/slices.js';
import { plural } from '../support/text.js';

/** Scanning waits for a pause in the output, so that it never slows a flood or delays a frame. */
const PAUSE_MS = 40;
const LONGEST_WAIT_MS = 2000;

export interface ProblemHost {
  outputs(): { newest?: Output; shown?: Output };
  /** Returns why the errors file could not be written, if so. */
  save(problems: readonly Problem[]): string | undefined;
  onFound(): void;
}

/** The problems of a job's outputs, and the one that the reader is at. */
export class ProblemList {
  writeError: string | undefined;
  readonly #finder: ProblemFinder;
  readonly #host: ProblemHost;
  readonly #background = new Background();
  readonly #found = new WeakMap<Output, { revision: number; problems: Problem[] }>();
  #current: { output: Output; index: number } | undefined;
  #timer: NodeJS.Timeout | undefined;
  #waitingSince = 0;
  #saved: readonly Problem[] | undefined;

  constructor(cwd: string, host: ProblemHost) {
    this.#finder = new ProblemFinder(cwd);
    this.#host = host;
  }

  get all(): readonly Problem[] {
    const { shown } = this.#host.outputs();
    return (shown && this.#found.get(shown)?.problems) ?? [];
  }

  get current(): Problem | undefined {
    return this.#current && this.#current.output === this.#host.outputs().shown
      ? this.all[this.#current.index]
      : undefined;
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
    const { shown } = this.#host.outputs();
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
    const { newest, shown } = this.#host.outputs();
    const problems = newest && this.#found.get(newest)?.problems;
    const output = [shown, newest].find(
      (output) => output && this.#found.get(output)?.revision !== output.store.revision,
    );
    if (!output) {
      if (problems && problems !== this.#saved) this.writeError = this.#host.save((this.#saved = problems));
      this.#host.onFound();
      return;
    }
    const { revision } = output.store;
    this.#background.run(this.#finder.scan(output), (found) => {
      this.#found.set(output, { revision, problems: found });
      this.#host.onFound();
      if (revision === output.store.revision) this.#scan();
      else this.refresh();
    });
  }
}
