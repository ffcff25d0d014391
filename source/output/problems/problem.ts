export type Severity = 'error' | 'warning';

/** A place in a file that exists. */
export interface Place {
  /** Absolute. */
  readonly path: string;
  readonly row: number;
  readonly column?: number;
  /** Set if the column seems to count the cells of a terminal. The tool has quoted the line with so much indentation. */
  readonly quotedIndent?: number;
  /** The line of output that names it. */
  readonly line: number;
  /** Set when the output's name fits this many files equally well. */
  readonly guesses?: number;
}

export interface Problem {
  /** The user's own, innermost first. A stack has several. */
  readonly places: readonly [Place, ...Place[]];
  readonly message: string;
  readonly messageLine: number;
  /** As the output states it. */
  readonly severity?: Severity;
  /** What a monorepo's runner has put in front of each of its lines. */
  readonly prefix?: string;
}

export const MOST_PROBLEMS = 10_000;

/** A place that states no severity is an error in a failed run, and otherwise just a place, as in grep's output. */
export function severityIn({ severity }: Problem, hasFailed: boolean): Severity | undefined {
  return severity ?? (hasFailed ? 'error' : undefined);
}

/** Errors first, and otherwise in the order of the output. */
export function byUrgency(problems: readonly Problem[], hasFailed: boolean): Problem[] {
  const isError = (problem: Problem): boolean => severityIn(problem, hasFailed) === 'error';
  return [...problems.filter(isError), ...problems.filter((problem) => !isError(problem))];
}
