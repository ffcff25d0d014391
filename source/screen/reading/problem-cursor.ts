import { type Entry, showsFailure } from '../../jobs/history.js';
import {
  byUrgency,
  MOST_PROBLEMS,
  type Place,
  type Problem,
  type Severity,
  severityIn,
} from '../../output/problems/problem.js';
import type { Direction } from '../../output/search/matches.js';
import { plural } from '../../support/text.js';

export interface Stop {
  readonly problem: Problem;
  readonly place: Place;
}

interface Sorted {
  readonly source: readonly Problem[];
  readonly isFailed: boolean;
  readonly problems: readonly Problem[];
  readonly summary: string;
}

/** The problems of the output on show in the order that `e` takes them, and the one that the reader is at. */
export class ProblemCursor {
  readonly #shown: () => Entry | undefined;
  #sorted: Sorted | undefined;
  #at: { entry: Entry; start: Entry['start']; index: number; frame: number } | undefined;

  constructor(shown: () => Entry | undefined) {
    this.#shown = shown;
  }

  get problems(): readonly Problem[] {
    return this.#sort()?.problems ?? [];
  }

  get current(): Stop | undefined {
    const at = this.#at;
    const entry = this.#shown();
    const problem = at && at.entry === entry && at.start === entry.start ? this.problems[at.index] : undefined;
    const place = problem?.places[at?.frame ?? 0];
    return problem && place && { problem, place };
  }

  select(index: number, frame = 0): void {
    const entry = this.#shown();
    this.#at = entry && { entry, start: entry.start, index, frame };
  }

  deselect(): void {
    this.#at = undefined;
  }

  /** Through a problem's frames, and then on to the next problem. */
  step(direction: Direction): void {
    const { problems, current } = this;
    const at = this.#at;
    if (!current || !at) {
      this.select(direction === 1 ? 0 : problems.length - 1);
    } else if (current.problem.places[at.frame + direction]) {
      this.select(at.index, at.frame + direction);
    } else {
      const next = (at.index + direction + problems.length) % problems.length;
      const lastFrame = (problems[next]?.places.length ?? 1) - 1;
      this.select(next, direction === 1 ? 0 : lastFrame);
    }
  }

  /** As in `2 errors, 9 warnings (e, L)`. */
  describe(): string | undefined {
    const { problems, current } = this;
    const { index = 0, frame = 0 } = this.#at ?? {};
    if (problems.length === 0) return undefined;
    if (!current) return `${this.#sort()?.summary ?? ''} (e, L)`;
    const { length } = current.problem.places;
    const noun = current.place.guesses ? 'guess' : 'frame';
    const within = length > 1 ? `, ${noun} ${frame + 1}/${length}` : '';
    return `#${index + 1} of ${this.#sort()?.summary ?? ''}${within} (Enter)`;
  }

  #sort(): Sorted | undefined {
    const entry = this.#shown();
    if (!entry) return undefined;
    const source = entry.problems;
    const isFailed = showsFailure(entry);
    if (this.#sorted?.source === source && this.#sorted.isFailed === isFailed) return this.#sorted;
    const severities = source.map((problem) => severityIn(problem, isFailed));
    const summary = countProblems(severities) + (source.length >= MOST_PROBLEMS ? ' and more' : '');
    this.#sorted = { source, isFailed, problems: byUrgency(source, isFailed), summary };
    return this.#sorted;
  }
}

/** A place that states no severity is a "problem" only among its like, since errors and warnings are problems too. */
export function countProblems(severities: readonly (Severity | undefined)[]): string {
  const count = (severity: Severity | undefined, noun: string): string[] => {
    const { length } = severities.filter((other) => other === severity);
    return length > 0 ? [plural(length, noun)] : [];
  };
  const stated = [...count('error', 'error'), ...count('warning', 'warning')];
  return [...stated, ...count(undefined, stated.length > 0 ? 'other' : 'problem')].join(', ');
}
