import { printable } from '../support/text.js';
import type { Job } from './job.js';
import { shortName } from './own-writes/held-changes.js';
import { ptyObstacle } from './process/channel.js';
import { staysUp } from './schedule/kind.js';
import { unreloadedFileOf } from './schedule/left-saves.js';
import { portsOfChoice } from './schedule/outcome.js';
import { aliveIn, pendingRunOf } from './schedule/state.js';

/** A save that has waited this long behind a command at rest earns advice. */
const LONG_WAIT_MS = 10_000;

/** What there is to tell about a job besides its state. */
export interface JobStatus {
  readonly isPreparing: boolean;
  readonly hasPendingChanges: boolean;
  readonly paused: boolean;
  /** Where it listens. */
  readonly ports: readonly number[];
  /** Says that a change has had no effect so far, and what to do about it. */
  readonly held?: string;
  /** Says how its `ready-url` has failed it. */
  readonly fault?: string;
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
  const reply = aliveIn(state)?.reply;
  return {
    isPreparing: !isPrepared,
    hasPendingChanges: pendingRunOf(state)?.cause === 'change' || (changes.hasLikelyChange && !ignoresChanges),
    paused: state.paused,
    ports: portsOfChoice(aliveIn(state)?.seen.ports ?? []),
    held: describeHeld(job),
    fault: reply?.state === 'bad' ? reply.text : runner.refusal,
    notices: [...changes.notices, ...runner.warnings, ...(obstacle ? [`${obstacle}: using pipes`] : [])],
    hint: changes.hint,
  };
}

function describeHeld({ spec, state, changes, reaction }: Job): string | undefined {
  const unreloaded = unreloadedFileOf(state);
  if (unreloaded !== undefined) return printable(`no reload: ${shortName(unreloaded)}`);
  const { restartPolicy } = spec.schedule;
  if (staysUp(spec.schedule, state) || restartPolicy === 'lasting server') return undefined;
  // A worker without a port looks like a slow task, so only the user can say that it may be restarted.
  const seen = aliveIn(state)?.seen;
  const mayBeWorker = restartPolicy === 'if it listens' && reaction === 'queue a run' && !state.hasEverPassed;
  const hasWaited = seen !== undefined && seen.restMs > 0 && seen.at - changes.waitingSince >= LONG_WAIT_MS;
  return mayBeWorker && hasWaited ? 'if it never ends, -r restarts it on a save' : changes.heldNotice;
}
