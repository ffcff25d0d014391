import { rawText } from '../output/display/plain-text.js';
import type { Output } from '../output/output.js';
import { byUrgency, type Severity, severityIn } from '../output/problems/problem.js';
import { exitStatus } from '../run/result.js';
import { type Entry, hasFailed } from './history.js';
import type { JobState, RunRecord } from './run-record.js';

/** One job in the output of `--json`. */
export interface JobReport {
  readonly name: string;
  readonly command: string;
  readonly state: 'passed' | 'failed' | 'up' | 'skipped' | 'unknown';
  readonly exitCode: number | null;
  readonly durationMs: number | null;
  readonly problems: readonly { file: string; line: number; column: number; severity: Severity; message: string }[];
  readonly output: string;
}

const STATES: Partial<Record<JobState, JobReport['state']>> = {
  success: 'passed',
  failed: 'failed',
  up: 'up',
  skipped: 'skipped',
  'old code': 'skipped',
};
/** Of the output, this many characters are kept around the first error, and as many at the end. */
const EXCERPT_LENGTH = 8000;
const LINES_BEFORE_ERROR = 10;

/** For a job that has its verdict. */
export function exitStatusOf({ state, result }: RunRecord): number {
  if (state === 'up') return 0;
  return result && state !== 'skipped' && state !== 'old code' ? exitStatus(result) : 1;
}

/** Several jobs have no one command's status to pass on. */
export function overallStatus(records: readonly RunRecord[], isFromConfig: boolean): number {
  return Math.min(Math.max(...records.map(exitStatusOf)), isFromConfig ? 1 : Infinity);
}

export function reportedState(record: RunRecord): JobReport['state'] {
  return record.job.standing === 'pending' ? 'unknown' : (STATES[record.state] ?? 'unknown');
}

/** The run that a job's verdict rests on. */
export function decisiveEntry(record: RunRecord): Entry | undefined {
  const state = reportedState(record);
  if (state === 'up') return record.live;
  return state === 'passed' || state === 'failed' ? record.newest : undefined;
}

export function briefReport(record: RunRecord): JobReport {
  const { result } = decisiveEntry(record) ?? {};
  return {
    name: record.spec.name,
    command: record.spec.command.label,
    state: reportedState(record),
    exitCode: result ? exitStatus({ ...result, isServer: false }) : null,
    durationMs: result ? Math.round(result.durationMs) : null,
    problems: [],
    output: '',
  };
}

/** Of the job as it stands at the call. */
export async function fullReport(record: RunRecord): Promise<JobReport> {
  const [report, entry] = [briefReport(record), decisiveEntry(record)];
  if (!entry) return report;
  await record.findProblems(entry);
  const problems = byUrgency(entry.problems, hasFailed(entry));
  return {
    ...report,
    problems: problems.map((problem) => {
      const [{ path: file, row: line, column = 1 }] = problem.places;
      return {
        file,
        line,
        column,
        severity: severityIn(problem, hasFailed(entry)) ?? 'warning',
        message: problem.message,
      };
    }),
    output: excerpt(entry.output, problems[0] ? Math.min(problems[0].messageLine, problems[0].places[0].line) : 0),
  };
}

export function formatReports(jobs: readonly JobReport[]): string {
  return `${JSON.stringify({ passed: jobs.length > 0 && jobs.every(({ state }) => state === 'passed' || state === 'up'), jobs })}\n`;
}

function excerpt({ store }: Output, errorLine: number): string {
  const { blocks } = store;
  const line = Math.max(0, errorLine - LINES_BEFORE_ERROR);
  const first = store.indexOfBlock(line);
  const textOf = (from: number, to?: number): string => blocks.slice(from, to).map(rawText).join('');
  const near = textOf(first, first + 3);
  const isToEnd = first + 3 >= blocks.length;
  if (first === 0 && isToEnd && near.length <= 2 * EXCERPT_LENGTH) return near;
  const fromError = near
    .split('\n')
    .slice(Math.max(0, line - (blocks[first]?.firstLine ?? 0)))
    .join('\n');
  const lead = line > 0 ? '[…]\n' : '';
  if (isToEnd && fromError.length <= 2 * EXCERPT_LENGTH) return lead + fromError;
  const [start, end] = [fromError.slice(0, EXCERPT_LENGTH), textOf(-3).slice(-EXCERPT_LENGTH)];
  return `${lead}${start.slice(0, start.lastIndexOf('\n') + 1 || undefined)}[…]\n${end.slice(end.slice(0, -1).indexOf('\n') + 1)}`;
}
