import type { Evidence, Following, PathHistory, Run } from './guard-state.js';
import { looksLikeSource } from './source-code.js';

const LONGEST_CHAIN = 5;
/** The limit where the changes could be a person's. */
const LONGEST_CHAIN_OF_EDITS = 20;
/** So many runs at the end of a chain of edits wait for a pause. */
const DELAYED_RUNS = 3;
/** Later than this, saving an unchanged file is how people ask a server for a restart. */
const FORMATTING_MS = 3000;

/** All that the rules know about one change. */
export interface Facts {
  readonly change: Evidence;
  readonly history: PathHistory;
  /** This job's last run. */
  readonly run: Run | undefined;
  /** The run that could have made the change: this job's own, or else another job's. */
  readonly author: Run | undefined;
  /** The author is this job, or one that comes after it and so runs only because of it. */
  readonly isByThisJob: boolean;
  /** No path of its shape has changed in an earlier run of this chain. */
  readonly isNewToChain: boolean;
  readonly wasUndoneInLastRun: boolean;
  /** Set if no run has made the change, and it has come just after the last. */
  readonly following?: Following;
}

export interface Rule {
  /** As docs/watching.md and the log call it. */
  readonly name: string;
  /** A change causes a run now or after a pause, is held back with a notice, or is dropped as no change at all. */
  readonly action: 'run' | 'delay' | 'hold' | 'drop';
  readonly reason: string;
  applies(facts: Facts): boolean;
}

/** `tsc` writes dist/, which the tests that come after it read. That job's own guard ends any loop. */
export const MADE_BY_EARLIER_JOB: Rule = {
  name: 'made by an earlier job',
  action: 'run',
  reason: "what an earlier job writes is this job's input",
  applies: ({ change: { neighbour } }) => neighbour?.relation === 'earlier' && !neighbour.isOpenEnded,
};

/** Agents and their tools keep locks, logs and build folders beside the worktrees that they make, as in `.worktrees/`. */
const BESIDE_WORKTREES: Rule = {
  name: 'beside worktrees',
  action: 'hold',
  reason: 'its folder holds linked worktrees, and nothing that git tracks',
  applies: ({ change }) => change.isBesideWorktrees === true,
};

/** Under `trackit make | tee log`, trackit's own line about each run reaches the log just after that run. */
export const FOLLOWS_EACH_RUN: Rule = {
  name: 'follows each run',
  action: 'hold',
  reason: 'it has changed just after each of too many runs in a row',
  applies({ change, history, following }) {
    if (!following) return false;
    const isLog = following.isGrowing && history.role !== 'source' && !looksLikeSource(change.path);
    // A change to it during the last of these runs may have caused one more already.
    return history.role === 'output' || following.count >= (isLog ? LONGEST_CHAIN : LONGEST_CHAIN_OF_EDITS) - 1;
  },
};

/** The usual save. Even a `touch` counts, since that is how people ask for a run. */
export const MADE_WHILE_IDLE: Rule = {
  name: 'made while idle',
  action: 'run',
  reason: 'no run could have made it',
  applies: ({ run, author }) => run === undefined || author === undefined,
};

/** `sed -i` and `ar` write a file under a name of their own, and remove it again. */
const TEMPORARY_FILE: Rule = {
  name: 'temporary file',
  action: 'drop',
  reason: 'it came and went within the run',
  applies: ({ change, isByThisJob }) => isByThisJob && change.isTemporary === true,
};

/** `make` leaves object files and programs beside their source, and a second run would wipe its warnings away. */
const BUILD_PRODUCT: Rule = {
  name: 'build product',
  action: 'drop',
  reason: 'it is compiled code or a new folder that the run has made',
  applies: ({ change, isByThisJob }) => isByThisJob && change.isBuildProduct === true,
};

/** A formatter that finds nothing to mend still rewrites each file. */
export const SAME_BYTES: Rule = {
  name: 'same bytes',
  action: 'drop',
  reason: 'it was rewritten with the bytes that it had',
  applies({ change: { sameBytes, wasUndone, at }, run, author }) {
    if (!run || author !== run || wasUndone || sameBytes === undefined) return false;
    return !run.isOpenEnded || (sameBytes !== 'touched' && at - run.startedAt < FORMATTING_MS);
  },
};

/** Tests keep a database file for as long as they run, and a clean build removes its output and writes it anew. */
const UNDONE_IN_EACH_RUN: Rule = {
  name: 'undone in each run',
  action: 'drop',
  reason: 'it was changed and put back during the last run too',
  applies: ({ change, isByThisJob, wasUndoneInLastRun, history }) =>
    isByThisJob && change.wasUndone === true && wasUndoneInLastRun && history.role !== 'source',
};

/** `npm ci && npm test` fills node_modules anew in each run. */
const OWN_INSTALL: Rule = {
  name: 'own install',
  action: 'drop',
  reason: 'packages were installed during the last run too',
  applies: ({ change, isByThisJob, wasUndoneInLastRun }) =>
    isByThisJob && change.isInstall === true && wasUndoneInLastRun,
};

/** A server appends to its log. */
const KEPT_OPEN: Rule = {
  name: 'kept open',
  action: 'hold',
  reason: 'the command has it open for writing',
  applies: ({ change }) => change.isOpenInRun === true,
};

/** Once a report is known to be the command's, each save costs one run and not a whole chain. */
const KNOWN_OUTPUT: Rule = {
  name: 'known output',
  action: 'hold',
  reason: 'earlier runs have written it, or into its folder',
  applies: ({ change, history, isByThisJob }) => isByThisJob && (isOutput(history) || change.isInOutputFolder === true),
};

/** The command writes a report with a date in it, or two jobs set each other off. */
const CHAIN_TOO_LONG: Rule = {
  name: 'chain too long',
  action: 'hold',
  reason: 'too many runs in a row were caused by changes during the run before',
  applies: (facts) => nextDepthOf(facts) > (couldBeAnEdit(facts) ? LONGEST_CHAIN_OF_EDITS : LONGEST_CHAIN),
};

/** An editor may save every second. It goes on when the runs pause, and that ends the chain before its last save is held. */
const END_OF_CHAIN: Rule = {
  name: 'end of a chain',
  action: 'delay',
  reason: 'it may be yours, and a pause will show that',
  applies(facts) {
    if (couldBeAnEdit(facts)) return nextDepthOf(facts) > LONGEST_CHAIN_OF_EDITS - DELAYED_RUNS;
    return (
      nextDepthOf(facts) === LONGEST_CHAIN && facts.change.kind === 'modified' && looksLikeSource(facts.change.path)
    );
  },
};

/** Somebody saves while the tests run, or switches to a branch and back. */
const MADE_DURING_RUN: Rule = {
  name: 'made during a run',
  action: 'run',
  reason: 'it may be yours, and the run may not have seen it',
  applies: () => true,
};

/** The first rule that applies decides. */
export const RULES: readonly Rule[] = [
  MADE_BY_EARLIER_JOB,
  BESIDE_WORKTREES,
  FOLLOWS_EACH_RUN,
  MADE_WHILE_IDLE,
  TEMPORARY_FILE,
  BUILD_PRODUCT,
  SAME_BYTES,
  UNDONE_IN_EACH_RUN,
  OWN_INSTALL,
  KEPT_OPEN,
  KNOWN_OUTPUT,
  CHAIN_TOO_LONG,
  END_OF_CHAIN,
  MADE_DURING_RUN,
];

export function ruleFor(facts: Facts): Rule {
  return RULES.find((rule) => rule.applies(facts)) ?? MADE_DURING_RUN;
}

/** The place in the chain of a run that this change would cause. Beside another job, both must keep running. */
export function nextDepthOf({ run, author, isByThisJob }: Facts): number {
  const depth = run?.depth ?? 0;
  return 1 + (isByThisJob ? depth : Math.min(depth, author?.depth ?? 0));
}

export function isOutput({ role }: PathHistory): boolean {
  return role === 'output' || role === 'possible output';
}

/** A slow save can show as a deletion and then a creation, so a path that has changed before is not new. */
export function isNewFile({ change, history }: Facts): boolean {
  return change.kind === 'created' && history.changedIn === undefined;
}

export function couldBeAnEdit(facts: Facts): boolean {
  const { change, history, author, isNewToChain } = facts;
  // Beside a server nothing is ever idle, so there most files must be given the benefit of the doubt.
  if (author?.isOpenEnded) return history.role !== 'created at launch' && (!isNewFile(facts) || isNewToChain);
  const hasChangedWhileIdle = history.role === 'source' || history.followed !== undefined;
  return hasChangedWhileIdle || (change.kind !== 'created' && isNewToChain);
}
