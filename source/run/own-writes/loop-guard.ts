import type { Change } from '../../watch/change.js';

/** A chain is a row of runs, each caused only by changes made during the one before. */
const LONGEST_CHAIN = 5;
/** The limit where there is reason to think that a person makes the changes. */
const LONGEST_DOUBTFUL_CHAIN = 20;
/** A run that has no end answers for what is written this long after its start. */
export const START_UP_MS = 10_000;
/** How far a change's date may be off. It decides only where nothing was noted at the run's exit. */
const DATE_ERROR_MS = 70;
/** This soon after a run, one change to what the chain writes is too little to end the chain. */
const AFTERMATH_MS = 1000;
/** Later than this, saving an unchanged file is how people ask a server for a restart. */
const FORMATTING_MS = 3000;
const MOST_PATHS = 20_000;

export interface Run {
  readonly number: number;
  /** Its place in the chain, from 1. */
  readonly depth: number;
  readonly startedAt: number;
  readonly endedAt?: number;
  /** It has no end to tell its own writes from a person's: it is a server, or left children behind. */
  readonly isOpenEnded: boolean;
}

/** Where another job stands in the order. */
export type Relation = 'earlier' | 'beside' | 'later';

/** A change, and what else is known about it. */
export interface Sighting extends Pick<Change, 'path' | 'kind' | 'at'> {
  /** Known exactly, for a file that was looked at when the run exited. */
  readonly cameAfterExit?: boolean;
  /** The bytes are as before. `touched` has its times set by hand. */
  readonly sameness?: 'same' | 'touched';
  /** Compiled code or a temporary name, which a run's work leaves behind. */
  readonly isByProduct?: boolean;
  /** One of the command's processes has it open for writing. */
  readonly isOpenInRun?: boolean;
  readonly isTracked?: boolean;
  /** Another job's run at the time. A later job's counts as a part of this one's. */
  readonly neighbour?: Run & { readonly relation: Relation };
}

interface PathHistory {
  /** `saved` has changed while nothing ran, and `born` appeared at launch. `doubtful` is own, but may be a person's. */
  readonly role?: 'saved' | 'born' | 'own' | 'doubtful';
  /** The first and the last run during which it changed. */
  readonly firstRun?: number;
  readonly lastRun?: number;
  /** The last run that gave it new bytes. */
  readonly producedIn?: number;
}

export interface GuardState {
  readonly run?: Run;
  /** The place in the chain of the run that is owed. Once it is 1, nothing raises it. */
  readonly nextDepth?: number;
  readonly paths: ReadonlyMap<string, PathHistory>;
  /** Of the paths that changed in this chain. */
  readonly shapes: ReadonlyMap<string, number>;
  /** The last run that had a change in its aftermath, and the last that had one held. */
  readonly aftermathIn?: number;
  readonly heldIn?: number;
}

export type GuardEvent =
  | { readonly type: 'started'; readonly at: number; readonly byHand: boolean; readonly isOpenEnded: boolean }
  | { readonly type: 'ended'; readonly at: number; readonly isOpenEnded: boolean }
  | { readonly type: 'changes'; readonly sightings: readonly Sighting[] };

/** A change causes a run, is held back with a notice, or is dropped as no change at all. */
export type Ruling = 'run' | 'hold' | 'drop';

export const INITIAL_GUARD: GuardState = { paths: new Map(), shapes: new Map() };

type Draft = { -readonly [Key in keyof GuardState]: GuardState[Key] } & {
  paths: Map<string, PathHistory>;
  shapes: Map<string, number>;
};

/** Tells a command that triggers itself from a person who keeps saving. The rules are set out in docs/watching.md. */
export function reduceGuard(state: GuardState, event: GuardEvent): { state: GuardState; rulings: Ruling[] } {
  const { run } = state;
  if (event.type === 'started') return { state: begin(state, event), rulings: [] };
  if (event.type === 'ended') {
    return {
      state: { ...state, run: run && { ...run, endedAt: event.at, isOpenEnded: event.isOpenEnded } },
      rulings: [],
    };
  }
  const draft: Draft = { ...state, paths: newest(state.paths), shapes: newest(state.shapes) };
  return { state: draft, rulings: event.sightings.map((sighting) => rule(draft, sighting)) };
}

/** Whether a run could have made a change that was reported after its start. */
export function answersFor(run: Run, { at, cameAfterExit }: Pick<Sighting, 'at' | 'cameAfterExit'>): boolean {
  if (run.isOpenEnded) return at <= run.startedAt + START_UP_MS + DATE_ERROR_MS;
  if (run.endedAt === undefined) return true;
  return cameAfterExit === undefined ? at <= run.endedAt + DATE_ERROR_MS : !cameAfterExit;
}

/** A path without its numbers, so that ever new names count as one. */
export function shapeOf(path: string): string {
  return path.replace(/\d+/g, '0');
}

function begin(state: GuardState, { at, byHand, isOpenEnded }: GuardEvent & { type: 'started' }): GuardState {
  const { run: last } = state;
  const depth = byHand ? 1 : (state.nextDepth ?? 1);
  // Nothing is ever idle beside a server, so there a wrong ruling must be able to lapse.
  const hadItsChance = last?.isOpenEnded === true && at - last.startedAt > START_UP_MS;
  const lapses = ({ role, lastRun }: PathHistory): boolean =>
    (role === 'own' || role === 'doubtful' || role === 'born') && lastRun !== last?.number;
  return {
    ...state,
    run: { number: (last?.number ?? 0) + 1, depth, startedAt: at, isOpenEnded },
    nextDepth: undefined,
    paths: hadItsChance ? new Map([...state.paths].filter(([, history]) => !lapses(history))) : state.paths,
    shapes: depth === 1 ? new Map() : state.shapes,
  };
}

function rule(draft: Draft, sighting: Sighting): Ruling {
  const { run } = draft;
  const { path, kind, neighbour } = sighting;
  const history = draft.paths.get(path) ?? {};
  const note = (news: PathHistory): void => void draft.paths.set(path, { ...draft.paths.get(path), ...news });
  if (!run) return admitAsSave(draft, sighting);
  // What an earlier job makes is this one's input, and that job's own guard ends any loop.
  if (neighbour?.relation === 'earlier' && !neighbour.isOpenEnded) return 'run';
  const isServed =
    run.isOpenEnded && (history.role === 'own' || sighting.isOpenInRun === true || sighting.isByProduct === true);
  const isOwnRun = isServed || answersFor(run, sighting);
  const author = isOwnRun ? run : neighbour;
  if (!author) return ruleOnIdle(draft, run, sighting);
  const isInJob = isOwnRun || neighbour?.relation === 'later';
  if (isInJob && sighting.isByProduct) return 'drop';

  note({ firstRun: history.firstRun ?? run.number, lastRun: run.number });
  if (isOwnRun && isFormatting(run, sighting)) {
    // One save can raise several events, and all but the first find the same bytes.
    const isCompilersWay = history.producedIn === run.number - 1 && history.lastRun !== run.number;
    if (isCompilersWay && history.role !== 'saved') note({ role: 'own' });
    return 'drop';
  }
  const isAtLaunch = run.number === 1 || (run.depth === run.number && draft.heldIn === run.number);
  const role = kind === 'created' && isAtLaunch ? (history.role ?? 'born') : history.role;
  note({ role, producedIn: isOwnRun && (kind === 'created' || run.number > 1) ? run.number : undefined });

  const isNewToChain = (draft.shapes.get(shapeOf(path)) ?? run.number) === run.number;
  if (isNewToChain) draft.shapes.set(shapeOf(path), run.number);
  const mayBePerson = author.isOpenEnded
    ? role !== 'born' && (kind !== 'created' || isNewToChain)
    : role === 'saved' ||
      (kind !== 'created' && isNewToChain) ||
      (sighting.isTracked === true && (history.firstRun ?? run.number) > 1);
  const depth = isInJob ? run.depth : Math.min(run.depth, author.depth + 1);
  const isKnown = isInJob && (role === 'own' || role === 'doubtful');
  if (isKnown || sighting.isOpenInRun || depth >= (mayBePerson ? LONGEST_DOUBTFUL_CHAIN : LONGEST_CHAIN)) {
    if (isInJob && !isKnown) note({ role: mayBePerson && !sighting.isOpenInRun ? 'doubtful' : 'own' });
    draft.heldIn = run.number;
    return 'hold';
  }
  return admitInChain(draft, isInJob ? run.depth : Math.min(run.depth, author.depth));
}

function ruleOnIdle(draft: Draft, run: Run, sighting: Sighting): Ruling {
  const isAftermath =
    sighting.at <= (run.endedAt ?? -Infinity) + AFTERMATH_MS && draft.shapes.has(shapeOf(sighting.path));
  if (!isAftermath || draft.aftermathIn === run.number - 1) return admitAsSave(draft, sighting);
  draft.aftermathIn = run.number;
  return admitInChain(draft, run.depth);
}

function admitInChain(draft: Draft, depth: number): Ruling {
  if (draft.nextDepth !== 1) draft.nextDepth = Math.max(draft.nextDepth ?? 0, depth + 1);
  return 'run';
}

function admitAsSave(draft: Draft, { path, kind }: Sighting): Ruling {
  // Cleaning up after a command does not make its output a source file.
  draft.paths.set(path, kind === 'deleted' ? {} : { role: 'saved' });
  draft.nextDepth = 1;
  return 'run';
}

function isFormatting({ isOpenEnded, startedAt }: Run, { sameness, at }: Sighting): boolean {
  return isOpenEnded ? sameness === 'same' && at - startedAt < FORMATTING_MS : sameness !== undefined;
}

function newest<Value>(entries: ReadonlyMap<string, Value>): Map<string, Value> {
  return new Map(entries.size > MOST_PATHS ? [...entries].slice(-MOST_PATHS / 2) : entries);
}
