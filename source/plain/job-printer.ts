import { describeSilence } from '../jobs/advice.js';
import { briefReport, isGood } from '../jobs/report.js';
import { RunRecord } from '../jobs/run-record.js';
import type { Plan } from '../options/job-spec.js';
import { say } from '../program/streams.js';
import { describeRun, type RunResult } from '../run/result.js';
import { outcomeIn } from '../run/schedule/state.js';
import { printable } from '../support/text.js';
import { PlainOutput } from './plain-output.js';
import { Spool } from './spool.js';

/** A job that has no end to wait for is printed in portions, this far apart. */
const PORTION_MS = 500;
/** A task that has run this long may never end, and is printed in portions too. */
const LONG_TASK_MS = 3000;

/** One job in plain mode. Its bytes are passed on as they are, which the record's text is not. */
export class JobPrinter {
  readonly #record: RunRecord;
  readonly #namesJobs: boolean;
  /** Its output waits until trackit ends, and is printed only if it has not passed. */
  readonly #isQuiet: boolean;
  readonly #output: PlainOutput;
  #sharesOutput = false;
  /** Set when the output cannot be passed on as it comes. */
  #spool: Spool | undefined;
  #timer: NodeJS.Timeout | undefined;
  #startedAt = 0;
  #hasPrinted = false;
  #hasAdvised = false;
  #notices: readonly string[] = [];

  constructor(record: RunRecord, { namesJobs, isQuiet, asJson }: Plan, output: PlainOutput) {
    this.#record = record;
    this.#namesJobs = namesJobs;
    this.#isQuiet = isQuiet && !asJson;
    this.#output = output;
  }

  begin(sharesOutput: boolean): void {
    this.flush();
    this.#sharesOutput = sharesOutput;
    const isKept = sharesOutput || this.#isQuiet;
    this.#spool = isKept ? new Spool(this.#record.spec.display.maxOutputBytes) : undefined;
    this.#startedAt = performance.now();
    this.#hasPrinted = false;
  }

  write(bytes: Buffer): Promise<unknown> | undefined {
    if (!this.#spool) return this.#output.write(Buffer.from(bytes));
    this.#spool.add(bytes);
    const delayMs = this.#delayBeforePrinting();
    if (delayMs === 0) this.flush();
    else if (delayMs !== undefined) this.#timer ??= setTimeout(() => this.flush(), delayMs);
    return undefined;
  }

  end(result: RunResult): void {
    if (this.#spool && !this.#isQuiet) {
      // A run that printed nothing still gets its heading.
      if (!this.#hasPrinted || !this.#spool.isEmpty) this.#printSpool(this.#spool);
      this.#output.endSection(this.#record.spec.name);
    }
    this.#say(describeRun(result));
  }

  flush(): void {
    if (this.#spool && !this.#spool.isEmpty && !this.#isQuiet) this.#printSpool(this.#spool);
  }

  /** Prints what is still kept, when trackit is about to exit. */
  finish(): void {
    if (this.#isQuiet && isGood(briefReport(this.#record))) return;
    if (this.#spool && !this.#spool.isEmpty) this.#printSpool(this.#spool);
  }

  /** Says what is new about the job. */
  sayNotices(obstacle: string | undefined): void {
    const { state, job, status, spec } = this.#record;
    // Where a verdict is due, a guess must not read like one.
    const mayTell = job.ground !== undefined || !spec.schedule.once;
    const isUp = mayTell && job.kind === 'server' && outcomeIn(job.state) === 'good';
    if (job.kind !== 'task' && !this.#notices.includes('up') && (isUp || state === 'watching')) this.flush();
    const silence = describeSilence(this.#record);
    const current = [...status.notices, status.held, status.fault, silence && `no verdict: ${silence}`];
    if (isUp) current.push('up');
    this.#hasAdvised ||= status.advice !== undefined && status.hasPendingChanges;
    if (this.#hasAdvised) current.push('a change waits for the command to end; if it never does, use --restart');
    if (job.state.upstream === 'bad' && obstacle !== undefined && job.health === 'bad') {
      current.push(printable(`${state === 'old code' ? state : 'skipped'}: ${obstacle}`));
    }
    const known = this.#notices;
    this.#notices = current.filter((notice) => notice !== undefined);
    for (const notice of this.#notices) if (!known.includes(notice)) this.#say(notice);
  }

  /** Undefined if the output waits until the run is over, so that it is printed in one piece. */
  #delayBeforePrinting(): number | undefined {
    const { spec, job } = this.#record;
    if (this.#isQuiet) return undefined;
    // It may be a prompt.
    if (spec.command.stdin === 'passed on' || spec.command.stdin === 'inherited') return 0;
    if (job.kind !== 'task') return PORTION_MS;
    if (spec.schedule.once && spec.schedule.restartPolicy !== 'always') return undefined;
    return Math.max(PORTION_MS, this.#startedAt + LONG_TASK_MS - performance.now());
  }

  #printSpool(spool: Spool): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#hasPrinted = true;
    const { chunks, droppedBytes } = spool.take();
    if (this.#sharesOutput) this.#output.writeSection(this.#record.spec.name, chunks);
    else for (const chunk of chunks) void this.#output.write(chunk);
    if (droppedBytes > 0) this.#say(`dropped the first ${droppedBytes} bytes, past --max-output`);
  }

  #say(text: string): void {
    say(this.#namesJobs ? `${printable(this.#record.spec.name)}: ${text}` : text);
  }
}
