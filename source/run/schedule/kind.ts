import type { ScheduleSpec } from '../../options/job-spec.js';
import { processOf, type State } from './state.js';

/** A job's kind says where its verdict comes from: from its exit, from its being up, or from its last cycle. */
export type JobKind = 'task' | 'server' | 'watching tool';

/** What a change does to a process that is alive. */
export type Reaction = 'queue a run' | 'restart' | 'leave to the tool' | 'nothing';

/** The one place that decides. A command's own words count from when it has said them until it exits. */
export function kindOf(spec: ScheduleSpec, state: State): JobKind {
  if (spec.isServer) return 'server';
  return processOf(state)?.tool?.kind ?? 'task';
}

export function reactionOf(spec: ScheduleSpec, state: State): Reaction {
  const process = processOf(state);
  if (!process) return 'queue a run';
  if (process.tool?.followsChanges) return 'leave to the tool';
  if (spec.restart) return 'restart';
  return spec.isServer ? 'nothing' : 'queue a run';
}

/** Whether its process lives on through saves and through runs of earlier jobs, as a database does. */
export function staysUp(spec: ScheduleSpec, state: State): boolean {
  const reaction = reactionOf(spec, state);
  return reaction === 'nothing' || reaction === 'leave to the tool';
}
