import { rawText } from '../output/display/plain-text.js';
import type { Output } from '../output/output.js';
import { byUrgency, type Severity, severityIn } from '../output/problems/problem.js';
import { exitStatus, type RunResult } from '../run/result.js';
import { pendingRunOf } from '../run/schedule/state.js';
import type { JobVerdict } from '../run/schedule/verdict.js';
import { type Entry, showsFailure } from './history.js';
import type { RunRecord } from './run-record.js';

/** One job in the output of `--json`. */
export interface JobReport {
  readonly name: string;
  readonly command: string;
  readonly state: JobVerdict;
  readonly exitCode: number | null;
  readonly durationMs: number | null;
  readonly problems: readonly { file: string; line: number; column: number; severity: Severity; message: string }[];
  readonly output: string;
  /** Set if its `ready-url` has failed it. */
  readonly reason?: string;
}

/** What running trackits have said about a part of a question. */
export interface Answered {
  readonly status: number;
  readonly reports: readonly JobReport[];
  /** The names of all jobs, as their file lists them. */
  readonly order: readonly string[];
}

/** Of the output, this many characters are kept around the first error, and as many at the end. */
const EXCERPT_LENGTH = 8000;
const LINES_BEFORE_ERROR = 10;

/** The exit status of a question or of `--once` that has no verdict. */
export const NO_VERDICT = 3;

/** Several jobs have no one command's status to pass on. */
export function exitStatusOf(reports: readonly JobReport[], namesJobs: boolean): number {
  if (reports.some(({ state }) => state === 'unknown')) return NO_VERDICT;
  const statuses = reports.map((report) => (isGood(report) ? 0 : Math.max(1, report.exitCode ?? 0)));
  const worst = Math.max(0, ...statuses);
  return namesJobs ? Math.min(worst, 1) : worst;
}

/** The run that a job's verdict rests on, or without a verdict, the run that is still going on. */
export function decisiveEntry(record: RunRecord): Entry | undefined {
  const lastWithResult = record.history.entries.findLast(({ result }) => result);
  switch (record.job.verdict) {
    case 'up':
    case 'unknown':
      return record.live;
    case 'passed':
    case 'failed':
      return lastWithResult;
    case 'skipped':
      return pendingRunOf(record.job.state)?.cause === 'outage' ? (record.live ?? lastWithResult) : undefined;
  }
}

/** Without the problems and the output, which only JSON needs. */
export function briefReport(record: RunRecord): JobReport {
  const state = record.job.verdict;
  const result = decisiveResult(record, state);
  return {
    ...reportWithoutRun(record.spec, state),
    exitCode: result ? exitStatus({ ...result, isServer: false }) : null,
    durationMs: result ? Math.round(result.durationMs) : null,
    reason: state === 'failed' ? record.status.fault : undefined,
  };
}

/** Without `--json`, no output may have been kept, and so no entry. */
function decisiveResult(record: RunRecord, state: JobVerdict): RunResult | undefined {
  if (state === 'passed' || state === 'failed') return record.result;
  return state === 'skipped' ? decisiveEntry(record)?.result : undefined;
}

/** Of the job as it stands at the call. */
export async function fullReport(record: RunRecord): Promise<JobReport> {
  const report = briefReport(record);
  const entry = decisiveEntry(record);
  if (!entry) return report;
  const isFailed = showsFailure(entry);
  const parts = record.history.withClearedParts(entry);
  await Promise.all(parts.map((part) => record.findProblems(part)));
  const problems = byUrgency(
    parts.flatMap((part) => part.problems),
    isFailed,
  );
  return {
    ...report,
    problems: problems.map((problem) => {
      const [{ path: file, row: line, column = 1 }] = problem.places;
      return { file, line, column, severity: severityIn(problem, isFailed) ?? 'warning', message: problem.message };
    }),
    output: parts.map((part) => excerpt(part.output, firstErrorLine(part, isFailed))).join(''),
  };
}

function firstErrorLine({ problems }: Entry, isFailed: boolean): number {
  const [first] = byUrgency(problems, isFailed);
  return first ? Math.min(first.messageLine, first.places[0].line) : 0;
}

export function reportWithoutRun(
  { name, command }: { name: string; command: { label: string } },
  state: JobVerdict,
): JobReport {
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
