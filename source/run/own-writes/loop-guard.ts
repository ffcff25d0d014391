// The loop guard guesses whether a change should start a run unasked. A wrong guess can cost a run or hold one back,
// but no verdict rests on it: see ../unseen-changes.ts. Its rules are in rules.ts, and this file keeps their memory.

import {
  couldHaveMade,
  type Evidence,
  type Following,
  type GuardState,
  type PathHistory,
  type Run,
  shapeOf,
  START_UP_MS,
} from './guard-state.js';
import {
  couldBeAnEdit,
  type Facts,
  FOLLOWS_EACH_RUN,
  isNewFile,
  isOutput,
  MADE_BY_EARLIER_JOB,
  MADE_WHILE_IDLE,
  nextDepthOf,
  type Rule,
  ruleFor,
  SAME_BYTES,
} from './rules.js';

const MOST_PATHS = 20_000;
/** A change this soon after a run's end may be some program's answer to that end. */
const AT_ONCE_MS = 300;

/** A copy of the state, which one batch of changes may write to. */
interface Draft {
  run?: Run;
  nextDepth?: number;
  heldIn?: number;
  readonly paths: Map<string, PathHistory>;
  readonly firstInChain: Map<string, number>;
  readonly undoneIn: Map<string, number>;
}

export function noteStart(state: GuardState, start: { at: number; byHand: boolean; isOpenEnded: boolean }): GuardState {
  const { at, byHand, isOpenEnded } = start;
  const depth = byHand ? 1 : (state.nextDepth ?? 1);
  return {
    ...state,
    run: { number: (state.run?.number ?? 0) + 1, depth, startedAt: at, isOpenEnded },
    nextDepth: undefined,
    paths: withoutStaleGuesses(state, at),
    firstInChain: depth === 1 ? new Map() : state.firstInChain,
  };
}

export function noteEnd(state: GuardState, { at, isOpenEnded }: { at: number; isOpenEnded: boolean }): GuardState {
  return { ...state, run: state.run && { ...state.run, endedAt: at, isOpenEnded } };
}

/** Gives the rule that decides each change. */
export function judge(state: GuardState, changes: readonly Evidence[]): { state: GuardState; rules: Rule[] } {
  const draft: Draft = {
    ...state,
    paths: copyNewest(state.paths),
    firstInChain: copyNewest(state.firstInChain),
    undoneIn: copyNewest(state.undoneIn),
  };
  const rules = changes.map((change) => {
    const facts = gatherFacts(draft, change);
    const rule = ruleFor(facts);
    remember(draft, facts, rule);
    return rule;
  });
  return { state: draft, rules };
}

function gatherFacts(state: Draft, change: Evidence): Facts {
  const { run } = state;
  const history = state.paths.get(change.path) ?? {};
  const isOwn = run !== undefined && (couldHaveMade(run, change) || isServersOwn(run, change, history));
  const shape = shapeOf(change.path);
  const author = isOwn ? run : change.neighbour;
  const isCreatedAtLaunch = change.kind === 'created' && isLaunching(state);
  return {
    change,
    history: isCreatedAtLaunch ? { role: 'created at launch', ...history } : history,
    run,
    author,
    isByThisJob: isOwn || change.neighbour?.relation === 'later',
    isNewToChain: (state.firstInChain.get(shape) ?? run?.number) === run?.number,
    wasUndoneInLastRun: run !== undefined && (state.undoneIn.get(shape) ?? -1) >= run.number - 1,
    following: run && !author ? followingOf(run, change, history) : undefined,
  };
}

function followingOf(run: Run, { at, size = 0 }: Evidence, { followed }: PathHistory): Following | undefined {
  if (run.endedAt === undefined || at > run.endedAt + AT_ONCE_MS) return undefined;
  if (followed?.lastRun === run.number) return followed;
  if (followed?.lastRun !== run.number - 1) return { lastRun: run.number, count: 1, size, isGrowing: true };
  return {
    lastRun: run.number,
    count: followed.count + 1,
    size,
    isGrowing: followed.isGrowing && size > followed.size,
  };
}

/** A server goes on writing these long after its start. */
function isServersOwn(run: Run, change: Evidence, { role }: PathHistory): boolean {
  return run.isOpenEnded && (role === 'output' || change.isOpenInRun === true || change.isBuildProduct === true);
}

/** A server gets to its second file only once its first is held, and that is still its launch. */
function isLaunching({ run, heldIn }: Draft): boolean {
  return run !== undefined && (run.number === 1 || (run.depth === run.number && heldIn === run.number));
}

function remember(state: Draft, facts: Facts, rule: Rule): void {
  const { change, run } = facts;
  if (rule === MADE_BY_EARLIER_JOB) return;
  if (run && facts.following) {
    rememberFollower(state, facts, run, rule);
    return;
  }
  if (rule === MADE_WHILE_IDLE || !run) {
    // Cleaning up after a command does not make its output a source file.
    state.paths.set(change.path, change.kind === 'deleted' ? {} : { role: 'source', isSaved: true });
    state.nextDepth = 1;
    return;
  }
  if (change.wasUndone || change.isInstall) state.undoneIn.set(shapeOf(change.path), run.number);
  const isRewrite = rule === SAME_BYTES && change.sameBytes !== 'reported again';
  if (rule.action === 'drop' && !isRewrite) return;
  state.paths.set(change.path, { ...historyAfter(facts, run, rule), changedIn: run.number });
  if (rule.action === 'drop') return;
  if (facts.isNewToChain) state.firstInChain.set(shapeOf(change.path), run.number);
  if (rule.action === 'hold') state.heldIn = run.number;
  else if (state.nextDepth !== 1) state.nextDepth = Math.max(state.nextDepth ?? 0, nextDepthOf(facts));
}

/** It is not known to be a save, so it does not make its file a source. */
function rememberFollower(state: Draft, { change, history, following }: Facts, run: Run, rule: Rule): void {
  const isHeld = rule === FOLLOWS_EACH_RUN;
  const role = isHeld && following?.isGrowing ? (history.role ?? 'output') : history.role;
  const changedIn = isHeld ? run.number : history.changedIn;
  state.paths.set(change.path, { ...history, role, changedIn, followed: following });
  if (!isHeld) state.nextDepth = 1;
}

function historyAfter(facts: Facts, run: Run, rule: Rule): PathHistory {
  if (rule === SAME_BYTES) return historyAfterRewrite(facts, run);
  const { history, author, isByThisJob } = facts;
  return {
    ...history,
    role: rule.action === 'hold' && isByThisJob ? outputRoleOf(facts) : history.role,
    producedIn: author === run ? run.number : undefined,
    looksGenerated: history.looksGenerated || (author === run && isNewFile(facts)),
  };
}

/** A compiler gives new bytes in one run and the same again in the next. So does a person who presses save twice. */
function historyAfterRewrite(facts: Facts, run: Run): PathHistory {
  const { history } = facts;
  const { producedIn = -Infinity, changedIn, looksGenerated, role } = history;
  if (producedIn < run.number - 1) return { ...history, looksGenerated: true };
  const isReproduced = looksGenerated === true && changedIn !== run.number;
  return isReproduced && role !== 'source' ? { ...history, role: outputRoleOf(facts) } : history;
}

function outputRoleOf(facts: Facts): PathHistory['role'] {
  if (isOutput(facts.history)) return facts.history.role;
  return couldBeAnEdit(facts) && !facts.change.isOpenInRun ? 'possible output' : 'output';
}

/** Nothing is ever idle beside a server, so a guess about a file that its last start-up left alone must lapse. */
function withoutStaleGuesses({ run: last, paths }: GuardState, now: number): GuardState['paths'] {
  if (!last?.isOpenEnded || now - last.startedAt <= START_UP_MS) return paths;
  return new Map([...paths].filter(([, { role, changedIn }]) => role === 'source' || changedIn === last.number));
}

function copyNewest<Value>(entries: ReadonlyMap<string, Value>): Map<string, Value> {
  return new Map(entries.size > MOST_PATHS ? [...entries].slice(-MOST_PATHS / 2) : entries);
}
