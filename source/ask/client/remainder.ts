import { type Answered, isGood, type JobReport, NO_VERDICT, reportWithoutRun } from '../../jobs/report.js';
import { nodeOf, withNeeds } from '../../options/job-graph.js';
import type { JobSpec } from '../../options/job-spec.js';
import { say } from '../../program/streams.js';
import { TIMED_OUT } from '../../run/result.js';
import { printable } from '../../support/text.js';
import { BAD_CONFIG } from '../protocol.js';
import type { Demand } from './find.js';

/**
 * Sorts the jobs that no running trackit answers for into those that the asker can run, and those that it must report
 * as they are. One that comes after a job which has not passed is skipped.
 */
export function splitRemainder(
  { plan, mayRun }: Demand,
  answered: Answered,
  unanswered: readonly JobSpec[],
  mayServersBeRunning: boolean,
): { jobs: JobSpec[]; verdicts: Answered } {
  const isOver = answered.status === TIMED_OUT || (answered.status === BAD_CONFIG && answered.reports.length === 0);
  if (isOver) {
    const reports = [...answered.reports, ...unanswered.map((spec) => reportWithoutRun(spec, 'unknown'))];
    return { jobs: [], verdicts: { ...answered, reports } };
  }

  const whyNotRun = ({ schedule }: JobSpec): string | undefined => {
    if (!mayRun) return 'no trackit runs it, and its file is not safe to run from here';
    return schedule.isServer && mayServersBeRunning ? 'that trackit may run it, so no second is started' : undefined;
  };
  const badNames = answered.reports.filter((report) => !isGood(report)).map(({ name }) => name);
  const nodes = plan?.jobs.map(nodeOf) ?? [];
  const jobs: JobSpec[] = [];
  const skipped: JobReport[] = [];
  const unknown: JobReport[] = [];
  for (const spec of unanswered) {
    const needs = withNeeds(nodes, [spec.name]).map(({ name }) => name);
    const bad = needs.find((name) => name !== spec.name && badNames.includes(name));
    const unrun = unanswered.find((other) => needs.includes(other.name) && whyNotRun(other));
    if (bad !== undefined) {
      say(printable(`${spec.name}: skipped: ${bad} has not passed`));
      skipped.push(reportWithoutRun(spec, 'skipped'));
    } else if (unrun) {
      say(printable(`${spec.name}: no verdict: ${whyNotRun(spec) ?? `it comes after ${unrun.name}`}`));
      unknown.push(reportWithoutRun(spec, 'unknown'));
    } else {
      jobs.push(afterOnly(spec, unanswered));
    }
  }
  return { jobs, verdicts: withUnknown({ ...answered, reports: [...answered.reports, ...skipped] }, unknown) };
}

/** Adds jobs that have no verdict. */
export function withUnknown(answered: Answered, reports: readonly JobReport[]): Answered {
  if (reports.length === 0) return answered;
  return { ...answered, status: Math.max(answered.status, NO_VERDICT), reports: [...answered.reports, ...reports] };
}

/** The other jobs that it comes after have already passed. */
function afterOnly(spec: JobSpec, others: readonly JobSpec[]): JobSpec {
  const after = spec.schedule.after?.filter((name) => others.some((other) => other.name === name)) ?? [];
  return { ...spec, schedule: { ...spec.schedule, after: after.length > 0 ? after : undefined } };
}
