import { JobSet } from '../../jobs/job-set.js';
import {
  decisiveEntry,
  exitStatusOf,
  fullReport,
  type JobReport,
  overallStatus,
  reportedState,
  reportWithoutRun,
} from '../../jobs/report.js';
import { RunRecord } from '../../jobs/run-record.js';
import { readText } from '../../output/display/decode.js';
import { rawText } from '../../output/display/plain-text.js';
import { Block } from '../../output/store/block.js';
import { describeRun, TIMED_OUT } from '../../run/result.js';
import { log } from '../../support/log.js';
import { printable } from '../../support/text.js';
import { NO_VERDICT, type Question, type Reply } from '../protocol.js';
import { describeObstruction } from './freshness.js';
import { describeAwaited } from './progress.js';

const OUT_OF_DATE =
  'no verdict yet: this run is already out of date; set restart so that a save cuts it short, or timeout to limit it';

/** One job's part of an answer, as it stood at one moment. */
interface Part {
  readonly name: string;
  /** Undefined for a job without a verdict. */
  readonly status: number | undefined;
  readonly note: string;
  readonly report?: Promise<JobReport>;
  /** Blocks that no longer change are turned into text only as they are sent. */
  readonly output?: readonly (Block | string)[];
}

/** Collects what `--once` would print, one job at a time. */
export class AnswerDraft {
  readonly #jobs: JobSet;
  readonly #records: readonly RunRecord[];
  readonly #question: Question;
  readonly #parts = new Map<RunRecord, Part>();

  constructor(jobs: JobSet, records: readonly RunRecord[], question: Question) {
    this.#jobs = jobs;
    this.#records = records;
    this.#question = question;
  }

  /** Takes a job's verdict and output as they are now. */
  take(record: RunRecord): void {
    const hasVerdict = reportedState(record) !== 'unknown';
    const status = hasVerdict ? exitStatusOf(record) : undefined;
    this.#parts.set(record, this.#describe(record, status, hasVerdict));
  }

  finish(hasTimedOut: boolean): AsyncGenerator<Reply> {
    const open = this.#records.filter((record) => !this.#parts.has(record));
    // The output so far shows which test hangs.
    for (const record of open) this.#parts.set(record, this.#describeOpen(record, hasTimedOut));
    const parts = this.#records.flatMap((record) => this.#parts.get(record) ?? []);
    const status = hasTimedOut ? TIMED_OUT : this.#statusOf(parts);
    log?.(`question: answered with exit ${status}`);
    return this.#spellOut(parts, status, hasTimedOut ? `timed out waiting for ${describeAwaited(open)}` : undefined);
  }

  get #namesJobs(): boolean {
    return this.#jobs.namesJobs && !this.#question.command;
  }

  #statusOf(parts: readonly Part[]): number {
    const statuses = parts.flatMap(({ status }) => status ?? []);
    return statuses.length < parts.length ? NO_VERDICT : overallStatus(statuses, this.#namesJobs);
  }

  #describe(record: RunRecord, status: number | undefined, withOutput: boolean): Part {
    const { format } = this.#question;
    const part = { name: printable(record.spec.name), status, note: describeVerdict(record, this.#jobs) };
    if (format === 'json') return { ...part, report: fullReport(record) };
    const entry = withOutput ? decisiveEntry(record) : undefined;
    const output = entry?.output.store.blocks.map((block) => (entry.output.isFinished ? block : textOf(block, format)));
    return { ...part, output };
  }

  #describeOpen(record: RunRecord, hasTimedOut: boolean): Part {
    if (!record.job.hasVerdict) return this.#describe(record, undefined, hasTimedOut);
    // The wait ended before its changes had been looked at, so its last result may be stale.
    const report = Promise.resolve(reportWithoutRun(record.spec, 'unknown'));
    return { name: printable(record.spec.name), status: undefined, note: 'no verdict yet', report };
  }

  async *#spellOut(parts: readonly Part[], status: number, lastNote: string | undefined): AsyncGenerator<Reply> {
    const isOneOfSeveral = parts.length > 1;
    for (const { name, output, note } of parts) {
      if (output && isOneOfSeveral) yield { type: 'output', text: `==> ${name} <==\n` };
      if (output) yield* outputReplies(output, this.#question.format, isOneOfSeveral);
      yield { type: 'note', text: this.#namesJobs || isOneOfSeveral ? `${name}: ${note}` : note };
    }
    if (lastNote !== undefined) yield { type: 'note', text: lastNote };
    yield { type: 'done', status, jobs: await Promise.all(parts.flatMap(({ report }) => report ?? [])) };
  }
}

function* outputReplies(
  output: readonly (Block | string)[],
  format: Question['format'],
  endsLine: boolean,
): Generator<Reply> {
  let last = '\n';
  for (const piece of output) {
    const text = typeof piece === 'string' ? piece : textOf(piece, format);
    if (text !== '') last = text;
    yield { type: 'output', text };
  }
  if (format === 'colour') yield { type: 'output', text: '\x1b[0m' };
  if (endsLine && !last.endsWith('\n')) yield { type: 'output', text: '\n' };
}

function textOf(block: Block, format: Question['format']): string {
  return format === 'colour' ? readText(block.bytes, 0, block.length) : rawText(block);
}

function describeVerdict(record: RunRecord, jobs: JobSet): string {
  const { state, result, job } = record;
  const obstruction = describeObstruction(record);
  if (obstruction !== undefined) return `no verdict: ${obstruction}`;
  if (!job.hasVerdict) return state === 'running' && job.hasPendingRun ? OUT_OF_DATE : 'no verdict yet';
  if (state === 'stopped') return 'no verdict: stopped by hand';
  if (state === 'skipped' || state === 'old code') return printable(`${state}: ${jobs.describeObstacle(record) ?? ''}`);
  return state === 'up' || !result ? state : describeRun(result);
}
