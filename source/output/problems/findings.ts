import { type Facts, Finding, MOST_PLACES, placeKey, type Role } from './finding.js';
import { MOST_PROBLEMS, type Problem, type Severity } from './problem.js';
import { statedSeverity } from './severity.js';

/** Repeats and findings without a place take memory too, and are cleared out when there are this many in all. */
const MOST_FINDINGS = 3 * MOST_PROBLEMS;
/** Matchers may still add to the newest findings. */
const RECENT_FINDINGS = 100;
const MOST_COMPARED = 10;
/** What one tool puts in front of another's message, as in `Error: [sass] `. */
const LABELS = /^(?:Error: |\[[\w:-]+\] )+/;

interface Candidate {
  readonly finding: Finding;
  readonly role: Role | undefined;
  readonly problem: Problem;
}

/** All that the matchers have found in one output. It decides which findings are problems. */
export class Findings {
  /** There are more problems than are kept, so only an error is still worth finding. */
  isFull = false;
  #findings: Finding[] = [];
  #problems: Problem[] | undefined = [];

  add(facts: Facts): Finding {
    if (this.#findings.length >= MOST_FINDINGS) this.#clearOut();
    const finding = new Finding(facts, () => {
      this.#problems = undefined;
    });
    this.#findings.push(finding);
    return finding;
  }

  /** In the order of the output. It is the same array for as long as nothing changes. */
  get problems(): Problem[] {
    this.#problems ??= select(this.#findings).map(({ problem }) => problem);
    return this.#problems;
  }

  #clearOut(): void {
    const kept = select(this.#findings.slice(0, -RECENT_FINDINGS)).map(({ finding }) => finding);
    this.isFull = kept.length >= MOST_PROBLEMS;
    this.#findings = [...kept, ...this.#findings.slice(-RECENT_FINDINGS)];
  }
}

function select(findings: readonly Finding[]): Candidate[] {
  const candidates = findings.flatMap((finding) => {
    const { problem, facts } = finding;
    return problem ? { finding, role: facts.role, problem } : [];
  });
  return withinLimit(withoutRepeats(withoutVagueOnes(withLesserOnesAsWarnings(withExplanations(candidates)))));
}

/** The places that the indented explanation of an error or a warning names are its further places. */
function withExplanations(candidates: readonly Candidate[]): Candidate[] {
  const kept: Candidate[] = [];
  for (const candidate of candidates) {
    const last = kept.at(-1);
    const { problem, finding } = candidate;
    const isExplanation =
      last?.problem.severity !== undefined &&
      last.role === undefined &&
      last.problem.places[0].line === finding.facts.headingLine &&
      last.problem.prefix === problem.prefix &&
      statedSeverity(problem.message) === undefined;
    if (!isExplanation) kept.push(candidate);
    else if (last.problem.places.length < MOST_PLACES)
      kept[kept.length - 1] = {
        ...last,
        problem: { ...last.problem, places: [...last.problem.places, ...problem.places] },
      };
  }
  return kept;
}

/** What the program has only logged, and a file that is only badly formatted, must not come before the cause. */
function withLesserOnesAsWarnings(candidates: readonly Candidate[]): readonly Candidate[] {
  const hasFailure = candidates.some(({ role }) => role === 'failure');
  const hasError = hasFailure || candidates.some(({ problem }) => problem.severity === 'error');
  const isLesser = ({ role, problem }: Candidate): boolean => {
    if (role === 'logged') return hasFailure;
    if (role === 'failure' || problem.severity !== undefined) return false;
    // A log line gives neither a severity nor a column.
    return role === 'whole file' ? hasError : hasFailure && problem.places[0].column === undefined;
  };
  return candidates.map((candidate) =>
    isLesser(candidate) ? { ...candidate, problem: { ...candidate.problem, severity: 'warning' } } : candidate,
  );
}

/** A mention that states its column and its severity is as good as any place. */
function isVague({ role, problem }: Candidate): boolean {
  if (role === 'mention') return problem.severity === undefined || problem.places[0].column === undefined;
  return role === 'echo' || role === 'whole file';
}

function withoutVagueOnes(candidates: readonly Candidate[]): readonly Candidate[] {
  if (!candidates.some(isVague)) return candidates;
  const exact = candidates.filter((candidate) => !isVague(candidate));
  const lines = new Set(exact.map(lineKey));
  const filesWithErrors = new Set(exact.filter(mayBeError).map(({ problem }) => problem.places[0].path));
  const hasCause = candidates.some((candidate) => candidate.role !== 'echo' && mayBeError(candidate));
  return candidates.filter((candidate) => {
    switch (candidate.role) {
      case 'echo':
        return !hasCause;
      case 'whole file':
        return !filesWithErrors.has(candidate.problem.places[0].path);
      case 'mention':
        return !isVague(candidate) || !lines.has(lineKey(candidate));
      default:
        return true;
    }
  });
}

/** A summary at the end often says the same again, with a label in front or with no message at all. */
function withoutRepeats(candidates: readonly Candidate[]): Candidate[] {
  const messagesAt = new Map<string, string[]>();
  const kept = new Set<Candidate>();
  for (const candidate of [...candidates.filter(mayBeError), ...candidates.filter((other) => !mayBeError(other))]) {
    const { places } = candidate.problem;
    const message = candidate.problem.message.replace(LABELS, '');
    const earlier = messagesAt.get(placeKey(places[0])) ?? [];
    if (earlier.some((other) => isSameMessage(other, message))) continue;
    messagesAt.set(placeKey(places[0]), [...earlier.slice(-MOST_COMPARED), message]);
    kept.add(candidate);
  }
  return candidates.filter((candidate) => kept.has(candidate));
}

function isSameMessage(one: string, other: string): boolean {
  return one === '' || other === '' || one === other || one.endsWith(`: ${other}`) || other.endsWith(`: ${one}`);
}

/** Warnings give way to errors, wherever in the output those come. */
function withinLimit(candidates: Candidate[]): Candidate[] {
  if (candidates.length <= MOST_PROBLEMS) return candidates;
  const stating = (severity: Severity | undefined): Candidate[] =>
    candidates.filter(({ problem }) => problem.severity === severity);
  const kept = new Set([...stating('error'), ...stating(undefined), ...stating('warning')].slice(0, MOST_PROBLEMS));
  return candidates.filter((candidate) => kept.has(candidate));
}

function mayBeError({ problem }: Candidate): boolean {
  return problem.severity !== 'warning';
}

function lineKey({ problem }: Candidate): string {
  const [{ path, row }] = problem.places;
  return `${path}:${row}`;
}
