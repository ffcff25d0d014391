import { type Answered, isGood, reportWithoutRun } from '../../jobs/report.js';
import { nodeOf, withNeeds } from '../../options/job-graph.js';
import type { JobSpec, Plan } from '../../options/job-spec.js';
import { say } from '../../program/streams.js';
import { TIMED_OUT } from '../../run/result.js';
import { printable } from '../../support/text.js';
import { BAD_CONFIG, NO_VERDICT } from '../protocol.js';

/**
 * Sorts the jobs that no running trackit has into those that the asker can run, and those that it must report as they
 * are. One that comes after a job which has not passed is skipped.
 */
export function splitRemainder(
  plan: Plan | undefined,
  answered: Answered,
  unanswered: readonly JobSpec[],
  mayRun: boolean,
): { jobs: JobSpec[]; verdicts: Answered } {
  const isOver = answered.status === TIMED_OUT || (answered.status === BAD_CONFIG && answered.reports.length === 0);
  const nodes = plan?.jobs.map(nodeOf) ?? [];
  const jobs: JobSpec[] = [];
  const reports = [...answered.reports];
  let { status } = answered;
  for (const spec of unanswered) {
    const needs = withNeeds(nodes, [spec.name]).map(({ name }) => name);
    const obstacle = answered.reports.find((report) => needs.includes(report.name) && !isGood(report));
    if (isOver) {
      reports.push(reportWithoutRun(spec, 'unknown'));
    } else if (obstacle) {
      say(printable(`${spec.name}: skipped: ${obstacle.name} has not passed`));
      reports.push(reportWithoutRun(spec, 'skipped'));
    } else if (mayRun) {
      jobs.push(afterOnly(spec, unanswered));
    } else {
      say(printable(`${spec.name}: no verdict: no trackit runs it, and its file is not safe to run from here`));
      reports.push(reportWithoutRun(spec, 'unknown'));
      status = Math.max(status, NO_VERDICT);
    }
  }
  return { jobs, verdicts: { ...answered, status, reports } };
}

/** The other jobs that it comes after have already passed. */
function afterOnly(spec: JobSpec, others: readonly JobSpec[]): JobSpec {
  const after = spec.schedule.after?.filter((name) => others.some((other) => other.name === name)) ?? [];
  return { ...spec, schedule: { ...spec.schedule, after: after.length > 0 ? after : undefined } };
}
