import type { Job } from './job.js';
import { ptyObstacle } from './process/channel.js';
import { staysUp } from './schedule/kind.js';
import { portsOfChoice } from './schedule/outcome.js';
import { aliveIn, pendingRunOf } from './schedule/state.js';

/** What there is to tell about a job besides its state. */
export interface JobStatus {
  readonly isPreparing: boolean;
  readonly hasPendingChanges: boolean;
  readonly paused: boolean;
  /** Where it listens. */
  readonly ports: readonly number[];
  /** Says that a change is being held back, and what to do about it. */
  readonly held?: string;
  readonly notices: readonly string[];
  /** Says what is watched, where that may come as a surprise. */
  readonly hint?: string;
}

export function statusOf({ spec, state, runner, changes, isPrepared }: Job): JobStatus {
  const wantsPty = spec.command.pty || runner.hasKeyboard;
  const obstacle = wantsPty && runner.runCount === 1 ? ptyObstacle() : undefined;
  // No change would restart such a command, so none is pending or held.
  const ignoresChanges = staysUp(spec.schedule, state);
  return {
    isPreparing: !isPrepared,
    hasPendingChanges: pendingRunOf(state)?.cause === 'change' || (changes.hasLikelyChange && !ignoresChanges),
    paused: state.paused,
    ports: portsOfChoice(aliveIn(state)?.seen.ports ?? []),
    held: ignoresChanges || spec.schedule.restartPolicy === 'lasting server' ? undefined : changes.heldNotice,
    notices: [...changes.notices, ...runner.warnings, ...(obstacle ? [`${obstacle}: using pipes`] : [])],
    hint: changes.hint,
  };
}
