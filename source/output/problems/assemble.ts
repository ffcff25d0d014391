import { dirname } from 'node:path';
import type { Clue, Mention, Remark } from './clues.js';
import type { PathResolver } from './path-resolver.js';
import type { Place, Problem, Severity } from './problem.js';
import { statedSeverity } from './severity.js';

type Frame = { -readonly [Key in keyof Mention]: Mention[Key] };

interface Group {
  /** Innermost first. */
  readonly frames: Frame[];
  /** They count only if no frame is the user's. */
  readonly includes: readonly Frame[];
  message?: Remark;
  severity?: Severity;
}

const MOST_GUESSES = 9;
const HEAD_WITHIN_LINES = 12;

/** Puts together the mentions that tell of one problem. */
export function assemble(clues: readonly Clue[], resolver: PathResolver): Problem[] {
  const groups = groupClues(clues, resolver);
  const isEcho = ({ frames }: Group): boolean => frames[0]?.role === 'echo';
  const hasCause = groups.some((group) => !isEcho(group) && group.severity !== 'warning');
  return withoutRepeats(groups.flatMap((group) => (hasCause && isEcho(group) ? [] : toProblem(group, resolver))));
}

function groupClues(clues: readonly Clue[], resolver: PathResolver): Group[] {
  const groups: Group[] = [];
  let leads: Frame[] = [];
  let unplaced: Frame[] = [];
  let last: Frame | undefined;
  for (const clue of clues) {
    const group = groups.at(-1);
    if (clue.type === 'column') {
      if (last) last.column = clue.column;
    } else if (clue.type === 'message') {
      if (group && last && group.frames.includes(last)) tell(group, clue.message);
    } else if (clue.type === 'package') {
      for (const frame of unplaced) frame.paths = inGoPackage(frame, clue.name, resolver);
      unplaced = [];
    } else {
      const frame: Frame = { ...clue };
      if (frame.awaitsPackage) unplaced.push(frame);
      if (frame.role === 'lead' || frame.role === 'include') {
        leads.push(frame);
      } else {
        if (group && last && joins(frame, last)) join(group, frame);
        else if (frame.role !== 'note') groups.push(startGroup(frame, leads));
        leads = [];
      }
      if (frame.role !== 'note' || last?.role !== 'frame') last = frame;
    }
  }
  return groups;
}

function joins(frame: Frame, last: Frame): boolean {
  if (frame.role === 'call') return last.role === 'call' && frame.continues;
  if (frame.role !== 'frame' || last.role === 'call' || last.role === 'echo') return false;
  return last.role === 'head'
    ? frame.line - last.line <= HEAD_WITHIN_LINES
    : frame.continues || (frame.line - last.line <= 3 && last.role === 'place' && last.column !== undefined);
}

function join(group: Group, frame: Frame): void {
  if (frame.role === 'call') group.frames.unshift(frame);
  else group.frames.push(frame);
  if (frame.message && (frame.role === 'call' || !group.message)) tell(group, frame.message);
}

function startGroup(frame: Frame, leads: readonly Frame[]): Group {
  const [calls, includes] = [
    leads.filter(({ role }) => role === 'lead'),
    leads.filter(({ role }) => role === 'include'),
  ];
  return { frames: [frame, ...calls], includes, message: frame.message, severity: frame.severity };
}

function tell(group: Group, message: Remark): void {
  [group.message, group.severity] = [message, statedSeverity(message.text) ?? group.severity];
}

/** The file whose folder has most in common with the end of the package's name. */
function inGoPackage({ paths, awaitsPackage = '' }: Frame, name: string, resolver: PathResolver): readonly string[] {
  const words = name.split('/').reverse();
  const likeness = (path: string): number =>
    [...dirname(path).split('/').reverse(), undefined].findIndex((word, index) => word !== words[index] || !word);
  const candidates = resolver.endingIn(awaitsPackage);
  const best = Math.max(0, ...candidates.map(likeness));
  return best === 0 ? paths : candidates.filter((path) => likeness(path) === best);
}

function toProblem({ frames, includes, message, severity }: Group, resolver: PathResolver): Problem | [] {
  const own = (list: readonly Frame[]): Frame[] =>
    list.filter(({ paths }) => paths.some((path) => resolver.isOwn(path)));
  const chosen = [own(frames), own(includes), frames.slice(0, 1)].find((list) => list.length > 0) ?? [];
  const named = chosen.flatMap(({ paths, row, column, line, role }) =>
    paths.slice(0, MOST_GUESSES).map((path) => ({
      role,
      place: { path, row, column, line, guesses: paths.length > 1 ? paths.length : undefined },
    })),
  );
  // Node names the line above the stack too, and there the stack's column is the exact one.
  const exact = named.filter(
    ({ role, place }) =>
      role !== 'head' || !named.some((other) => other.role !== 'head' && lineOf(other.place) === lineOf(place)),
  );
  const [first, ...rest] = firstOfEach(
    exact.map(({ place }): Place => place),
    keyOf,
  );
  return first
    ? { places: [first, ...rest], message: message?.text ?? '', messageLine: message?.line ?? first.line, severity }
    : [];
}

/** A `path:line`, as in tsc's closing table, adds nothing to a problem with a column there. An error outranks a warning. */
function withoutRepeats(problems: readonly Problem[]): Problem[] {
  const isWarning = ({ severity }: Problem): boolean => severity === 'warning';
  const ranked = [...problems.filter((problem) => !isWarning(problem)), ...problems.filter(isWarning)];
  const exact = new Set(problems.flatMap(({ places: [place] }) => (place.column === undefined ? [] : lineOf(place))));
  const kept = new Set(firstOfEach(ranked, ({ places }) => keyOf(places[0])));
  return problems.filter((problem) => {
    const {
      places: [place],
      severity,
    } = problem;
    return kept.has(problem) && (place.column !== undefined || severity === 'error' || !exact.has(lineOf(place)));
  });
}

function firstOfEach<Item>(items: readonly Item[], keyOfItem: (item: Item) => string): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => !seen.has(keyOfItem(item)) && seen.add(keyOfItem(item)));
}

function lineOf({ path, row }: Place): string {
  return `${path}:${row}`;
}

function keyOf(place: Place): string {
  return `${lineOf(place)}:${place.column ?? ''}`;
}
