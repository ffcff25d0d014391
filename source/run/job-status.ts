import { describeOversizedFiles } from '../support/paths.js';
import { printable } from '../support/text.js';
import type { Job } from './job.js';
import { ADVICE_TO_RERUN, shortName } from './loop-guard/held-changes.js';
import { nameOfAddress } from './probe.js';
import { ptyObstacle } from './process/channel.js';
import { staysUp } from './schedule/kind.js';
import { unreloadedFileOf } from './schedule/delegated-saves.js';
import { listens } from './schedule/observation.js';
import { portsOfChoice } from './schedule/outcome.js';
import { aliveIn, outcomeIn, pendingRunOf } from './schedule/state.js';

/** A save behind a command at rest, or a request, that has waited this long is worth a word. */
const LONG_WAIT_MS = 7000;

/** What there is to tell about a job besides its state. */
export interface JobStatus {
  readonly isPreparing: boolean;
  readonly hasPendingChanges: boolean;
  readonly paused: boolean;
  /** Where it listens. */
  readonly ports: readonly number[];
  /** Says that a change has had no effect so far, and what to do about it. */
  readonly held?: string;
  /** It is held beside a server, where the user may have written it as well. */
  readonly mayBeSave: boolean;
  /** The flags that would have a save restart a command that may never end. */
  readonly advice?: string;
  /** Says how its `ready-url` or its ready pattern has failed it. */
  readonly fault?: string;
  /** Says why its `ready-url` has kept it waiting for long. */
  readonly awaited?: string;
  readonly notices: readonly string[];
  /** Says what is watched, where that may come as a surprise. */
  readonly hint?: string;
}

export function statusOf(job: Job): JobStatus {
  const { spec, state, runner, changes, isPrepared } = job;
  const wantsPty = spec.command.pty || runner.hasKeyboard;
  const obstacle = wantsPty && runner.runCount === 1 ? ptyObstacle() : undefined;
  // No change would restart such a command, so none is pending or held.
  const ignoresChanges = staysUp(spec.schedule, state);
  const hasChanges = pendingRunOf(state)?.cause === 'change' || (changes.loopGuard.hasLikelyChange && !ignoresChanges);
  const hasPendingChanges = hasChanges && !state.isOff;
  const held = describeHeld(job);
  return {
    isPreparing: !isPrepared,
    hasPendingChanges,
    paused: state.paused,
    ports: portsOfChoice(aliveIn(state)?.seen.ports ?? []),
    held,
    mayBeSave: held !== undefined && job.reaction !== 'queue a run' && !held.endsWith(ADVICE_TO_RERUN),
    advice: needsRestartFlag(job, hasPendingChanges) ? '--server, --restart' : undefined,
    fault: describeFault(job),
    awaited: describeAwaitedAddress(job),
    notices: [
      ...describeOversizedFiles().map(printable),
      ...changes.notices,
      ...runner.warnings,
      ...(obstacle ? [`${obstacle}: using pipes`] : []),
    ],
    hint: describeNewTask(job) ?? changes.hint,
  };
}

function describeFault({ state, runner, unmetAddress }: Job): string | undefined {
  const alive = aliveIn(state);
  if (!alive) return runner.refusal ?? unmetAddress;
  if (alive.seen.isReadyTooSlow) return 'the ready pattern backtracks without end: simplify it';
  return alive.reply?.state === 'bad' ? alive.reply.text : undefined;
}

/** A server that ends cleanly on a signal from outside looks just like a test that has opened a port. */
function describeNewTask({ spec, state }: Job): string | undefined {
  const wasUp = state.isKnownTask === true && state.portCount > 0 && spec.schedule.restartPolicy === 'if it listens';
  return wasUp ? 'it has exited 0, so saves now wait for its end; see --server' : undefined;
}

function describeHeld({ spec, state, changes }: Job): string | undefined {
  const unreloaded = unreloadedFileOf(state);
  if (unreloaded !== undefined) return printable(`no reload: ${shortName(unreloaded)}`);
  const isRestartable = !staysUp(spec.schedule, state) && spec.schedule.restartPolicy !== 'lasting server';
  return isRestartable ? changes.loopGuard.notice : undefined;
}

function describeAwaitedAddress({ spec: { schedule }, state }: Job): string | undefined {
  const alive = aliveIn(state);
  if (schedule.readyUrl === undefined || !alive?.request || alive.name === 'up') return undefined;
  const { request, reply, seen } = alive;
  if (request.repliedAt === undefined && seen.at - request.at >= LONG_WAIT_MS)
    return `no answer from ${nameOfAddress(schedule.readyUrl)}`;
  const isLong = alive.name === 'running' && seen.at - alive.since >= LONG_WAIT_MS;
  return isLong && reply?.state !== 'good' ? reply?.text : undefined;
}

/** A worker without a port looks like a slow task, so only the user can say that it may be restarted. */
function needsRestartFlag({ state, changes, kind, reaction }: Job, hasPendingChanges: boolean): boolean {
  const seen = aliveIn(state)?.seen;
  if (!seen || reaction !== 'queue a run' || state.paused) return false;
  if (kind === 'server' && outcomeIn(state) === 'good') return true;
  const hasWaited =
    seen.at - Math.min(changes.loopGuard.waitingSince, pendingRunOf(state)?.since ?? Infinity) >= LONG_WAIT_MS;
  const mayNeverEnd = !state.hasEverPassed || (state.isKnownTask === true && listens(seen));
  return hasPendingChanges && mayNeverEnd && (seen.isQuiet || (seen.cpuIdleMs > 0 && hasWaited));
}
