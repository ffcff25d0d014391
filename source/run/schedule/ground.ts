import type { ScheduleSpec } from '../../options/job-spec.js';
import { aliveIn, type State } from './state.js';

/** What a verdict may rest on. */
export type Ground = 'its exit' | 'its being up' | 'its own reports';

/**
 * The one place that decides. Without a ground, all that is known of a command is a guess. That may colour the screen,
 * start a run or spare one, but it never ends `--once`, starts a later job or answers a question.
 */
export function groundOf(spec: ScheduleSpec, state: State): Ground | undefined {
  const seen = aliveIn(state)?.seen;
  if (!seen) return 'its exit';
  if (spec.isServer) return 'its being up';
  return seen.isToolsOnly ? 'its own reports' : undefined;
}

/**
 * Whether the process is older than a change that it is not known to have seen, and so can give no verdict. A change
 * that a question has deferred does not count. A server with `restart = false` is exempt, on the user's word.
 */
export function isOutdated(spec: ScheduleSpec, state: State): boolean {
  const { seen, delegatedAt = -Infinity } = aliveIn(state) ?? {};
  return spec.restartPolicy !== 'lasting server' && (seen?.unseenSince ?? Infinity) <= delegatedAt;
}
