import type { RestartPolicy, ScheduleSpec } from '../../options/job-spec.js';
import { listens, watches } from './observation.js';
import { aliveIn, outcomeIn, type State } from './state.js';

/** What a job seems to be, for showing it. Whether it has a verdict is up to ground.ts. */
export type JobKind = 'task' | 'server' | 'watcher';

/** What a change does to a command that is alive. */
export type Reaction = 'queue a run' | 'restart' | 'delegate' | 'nothing';

/** The command is nothing but known tools, or watches in some other way, or listens and does not watch. */
type Conduct = 'tools' | 'watches' | 'listens' | 'unknown';

const WEB_ADDRESS = /^http/i;

// prettier-ignore
const REACTIONS: Record<RestartPolicy, Record<Conduct, Reaction>> = {
  'always':         { tools: 'restart',     watches: 'restart',     listens: 'restart',     unknown: 'restart' },
  'server':         { tools: 'delegate', watches: 'restart',     listens: 'restart',     unknown: 'restart' },
  'lasting server': { tools: 'delegate', watches: 'delegate', listens: 'nothing',     unknown: 'nothing' },
  'if it listens':  { tools: 'delegate', watches: 'delegate', listens: 'restart',     unknown: 'queue a run' },
  'history':        { tools: 'restart',     watches: 'restart',     listens: 'restart',     unknown: 'restart' },
  'never':          { tools: 'delegate', watches: 'delegate', listens: 'queue a run', unknown: 'queue a run' },
};

export function reactionOf(spec: ScheduleSpec, state: State): Reaction {
  return aliveIn(state) ? REACTIONS[spec.restartPolicy][conductOf(spec, state)] : 'queue a run';
}

/** Whether its process lives on through saves and through runs of earlier jobs, as a database does. */
export function staysUp(spec: ScheduleSpec, state: State): boolean {
  const reaction = reactionOf(spec, state);
  return reaction === 'nothing' || reaction === 'delegate';
}

export function kindOf(spec: ScheduleSpec, state: State): JobKind {
  if (spec.isServer) return 'server';
  const seen = aliveIn(state)?.seen;
  if (!seen || isTakenForTask(spec, state) || (!seen.cycle && outcomeIn(state) === undefined)) return 'task';
  const serves = !seen.isToolsOnly && (listens(seen) || state.portCount > 0);
  return serves || seen.builds.some(({ tool }) => tool.kind === 'server') ? 'server' : 'watcher';
}

/** Whether to pay no heed to its ports, its watches and its words. */
export function isTakenForTask(spec: ScheduleSpec, state: State): boolean {
  if (spec.isTask) return true;
  return state.isKnownTask === true && !spec.isServer && aliveIn(state)?.seen.isToolsOnly !== true;
}

/** A runner has lost a command, and was seen to serve or to watch. Any other is a build that goes on, as `make -k` does. */
export function hasLostServer(state: State): boolean {
  return aliveIn(state)?.seen.hasLostCommand === true && (state.hasServed === true || state.portCount > 0);
}

function conductOf(spec: ScheduleSpec, state: State): Conduct {
  const seen = aliveIn(state)?.seen;
  if (!seen || isTakenForTask(spec, state)) return 'unknown';
  // No watcher brings back a command that its runner has lost.
  if (hasLostServer(state)) return 'listens';
  if (seen.isToolsOnly) return 'tools';
  // A save may change what a page says, as with PHP, although nothing watches.
  if (watches(seen) || WEB_ADDRESS.test(spec.readyUrl ?? '')) return 'watches';
  const isUpOnSocket = seen.hasUnixSocket && outcomeIn(state) !== undefined;
  return state.portCount > 0 || isUpOnSocket ? 'listens' : 'unknown';
}
