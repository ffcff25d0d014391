import { describeSilence, describeStaleFile } from '../../jobs/advice.js';
import type { Entry } from '../../jobs/history.js';
import { JobSet } from '../../jobs/job-set.js';
import {
  briefReport,
  decisiveEntry,
  exitStatusOf,
  fullReport,
  isGood,
  type JobReport,
  reportWithoutRun,
} from '../../jobs/report.js';
import { RunRecord } from '../../jobs/run-record.js';
import { readText } from '../../output/display/decode.js';
import { rawText } from '../../output/display/plain-text.js';
import { Block } from '../../output/store/block.js';
import { describeRun, TIMED_OUT } from '../../run/result.js';
import { log } from '../../support/log.js';
import { printable } from '../../support/text.js';
import type { Question, Reply } from '../protocol.js';
import { describeObstruction } from './freshness.js';
import { describeAwaited } from './progress.js';

const OUT_OF_DATE =
  'no verdict yet: this run is already out of date; set restart so that a save cuts it short, or timeout to limit it';

/** One job's part of an answer, as it stood at one moment. The exit status is derived from the reports alone. */
interface Part {
  readonly report: JobReport | Promise<JobReport>;
  readonly note: string;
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
    const { job, spec, state } = record;
    log?.(`--wait: ${spec.title} is ${state}, by ${job.ground ?? 'a guess, which counts for nothing'}`);
    this.#parts.set(record, this.#describe(record));
  }

  finish(hasTimedOut: boolean, remarks: readonly string[]): AsyncGenerator<Reply> {
    const open = this.#records.filter((record) => !this.#parts.has(record));
    const parts = this.#records.map((record) => this.#parts.get(record) ?? this.#describeOpen(record));
    const lastNotes = hasTimedOut ? [...remarks, `timed out waiting for ${describeAwaited(open)}`] : remarks;
    return this.#spellOut(parts, hasTimedOut, lastNotes);
  }

  /** Without a verdict, the output so far shows which test hangs. */
  #describe(record: RunRecord): Part {
    const { format, timeoutMs } = this.#question;
    const note = describeVerdict(record, this.#jobs, timeoutMs);
    if (format === 'json') return { note, report: fullReport(record) };
    const report = briefReport(record);
    const entry = this.#question.isQuiet && isGood(report) ? undefined : decisiveEntry(record);
    const blocksOf = ({ output }: Entry): (Block | string)[] =>
      output.store.blocks.map((block) => (output.isFinished ? block : textOf(block, format)));
    return { note, report, output: entry && record.history.withClearedParts(entry).flatMap(blocksOf) };
  }

  #describeOpen(record: RunRecord): Part {
    if (!record.job.hasVerdict) return this.#describe(record);
    // The wait ended before its changes had been looked at, so its last result may be stale.
    return { note: 'no verdict yet', report: reportWithoutRun(record.spec, 'unknown') };
  }

  async *#spellOut(parts: readonly Part[], hasTimedOut: boolean, lastNotes: readonly string[]): AsyncGenerator<Reply> {
    const namesJobs = this.#jobs.namesJobs && !this.#question.command;
    const isOneOfSeveral = parts.length > 1;
    const reports: JobReport[] = [];
    for (const part of parts) {
      const { output, note } = part;
      const report = await part.report;
      const name = printable(report.name);
      reports.push(report);
      if (output && isOneOfSeveral) yield { type: 'output', text: `==> ${name} <==\n` };
      if (output) yield* outputReplies(output, this.#question.format, isOneOfSeveral);
      yield { type: 'note', text: namesJobs || isOneOfSeveral ? `${name}: ${note}` : note };
    }
    for (const text of lastNotes) yield { type: 'note', text };
    const status = hasTimedOut ? TIMED_OUT : exitStatusOf(reports, namesJobs);
    log?.(`--wait: answered with exit ${status}`);
    yield { type: 'done', status, jobs: reports };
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

function describeVerdict(record: RunRecord, jobs: JobSet, timeoutMs: number | undefined): string {
  const { state, result, job } = record;
  const obstruction = describeObstruction(record, timeoutMs) ?? describeSilence(record);
  const reasons = [job.verdict === 'unknown' && describeStaleFile(record), obstruction].filter(Boolean);
  if (reasons.length > 0) return `no verdict: ${reasons.join('; ')}`;
  if (!job.hasVerdict) return state === 'running' && job.hasPendingRun ? OUT_OF_DATE : 'no verdict yet';
  if (job.state.isOff) return 'no verdict: turned off by hand; space turns it on';
  if (state === 'stopped') return 'no verdict: stopped by hand';
  if (state === 'skipped' || state === 'old code') return printable(`${state}: ${jobs.describeObstacle(record) ?? ''}`);
  return [state === 'up' || !result ? state : describeRun(result), record.status.fault].filter(Boolean).join(': ');
}
