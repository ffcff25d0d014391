import type { JobSpec } from '../options/job-spec.js';
import { rawText } from '../output/display/plain-text.js';
import type { Output } from '../output/output.js';
import { byUrgency, type Severity, severityIn } from '../output/problems/problem.js';
import { exitStatus } from '../run/result.js';
import { type Entry, hasFailed } from './history.js';
import type { JobState } from './job-state.js';
import type { RunRecord } from './run-record.js';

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

/** What running trackits have said about a part of a question. */
export interface Answered {
  readonly status: number;
  readonly reports: readonly JobReport[];
  /** The names of all jobs, as their file lists them. */
  readonly order: readonly string[];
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

/** How long a job may keep a question waiting before it earns advice. */
const LONG_RUN_MS = 8000;

/** For a job that has its verdict. */
export function exitStatusOf({ state, result }: RunRecord): number {
  if (state === 'up') return 0;
  return result && state !== 'skipped' && state !== 'old code' ? exitStatus(result) : 1;
}

/** Several jobs have no one command's status to pass on. */
export function overallStatus(statuses: readonly number[], namesJobs: boolean): number {
  const worst = Math.max(0, ...statuses);
  return namesJobs ? Math.min(worst, 1) : worst;
}

export function reportedState(record: RunRecord): JobReport['state'] {
  return record.job.hasVerdict ? (STATES[record.state] ?? 'unknown') : 'unknown';
}

/** The run that a job's verdict rests on, or without a verdict, the run that is still going on. */
export function decisiveEntry(record: RunRecord): Entry | undefined {
  const lastWithResult = record.history.entries.findLast(({ result }) => result);
  switch (reportedState(record)) {
    case 'up':
    case 'unknown':
      return record.live;
    case 'passed':
    case 'failed':
      return lastWithResult;
    case 'skipped':
      return record.job.state.hasLostUpstream ? (record.live ?? lastWithResult) : undefined;
  }
}

/** Gives each piece of advice once, until the timer that it returns is cleared. */
export function adviseOnLongRuns(records: () => readonly RunRecord[], give: (advice: string) => void): NodeJS.Timeout {
  const given = new Set<string>();
  return setInterval(() => {
    for (const advice of records().map(adviceFor)) {
      if (advice === undefined || given.has(advice)) continue;
      given.add(advice);
      give(advice);
    }
  }, LONG_RUN_MS);
}

/** Advice for a job that has kept a question waiting for a while, and may well never end. */
function adviceFor({ spec, job, state, watchesWithoutVerdict }: RunRecord): string | undefined {
  if (job.kind !== 'task' || (state !== 'running' && state !== 'old code')) return undefined;
  if (watchesWithoutVerdict)
    return `${spec.name} watches by itself and gives no verdict: run it without its watch mode`;
  if (!spec.schedule.restart) return undefined;
  return `${spec.name} is still running; a job that never ends should be marked with server = true, or --server`;
}

function briefReport(record: RunRecord): JobReport {
  const state = reportedState(record);
  const result = state === 'unknown' ? undefined : decisiveEntry(record)?.result;
  return {
    ...reportWithoutRun(record.spec, state),
    exitCode: result ? exitStatus({ ...result, isServer: false }) : null,
    durationMs: result ? Math.round(result.durationMs) : null,
  };
}

/** Of the job as it stands at the call. */
export async function fullReport(record: RunRecord): Promise<JobReport> {
  const report = briefReport(record);
  const entry = decisiveEntry(record);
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

export function reportWithoutRun({ name, command }: JobSpec, state: JobReport['state']): JobReport {
  return { name, command: command.label, state, exitCode: null, durationMs: null, problems: [], output: '' };
}

/** The jobs that `order` names come first, in that order. */
export function formatReports(reports: readonly JobReport[], order: readonly string[] = []): string {
  const rankOf = ({ name }: JobReport): number => (order.includes(name) ? order.indexOf(name) : order.length);
  const jobs = reports.toSorted((one, other) => rankOf(one) - rankOf(other));
  return `${JSON.stringify({ passed: jobs.length > 0 && jobs.every(isGood), jobs })}\n`;
}

export function isGood({ state }: JobReport): boolean {
  return state === 'passed' || state === 'up';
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
  const start = withoutLastPartLine(fromError.slice(0, EXCERPT_LENGTH));
  const end = withoutFirstPartLine(textOf(-3).slice(-EXCERPT_LENGTH));
  return `${lead}${start}[…]\n${end}`;
}

function withoutLastPartLine(text: string): string {
  return text.includes('\n') ? text.slice(0, text.lastIndexOf('\n') + 1) : text;
}

function withoutFirstPartLine(text: string): string {
  return text.slice(text.slice(0, -1).indexOf('\n') + 1);
}
