import type { JobSpec } from '../options/job-spec.js';
import { Output } from '../output/output.js';
import type { ErrorsFiles } from '../output/problems/errors-files.js';
import { ProblemFinder } from '../output/problems/problem-finder.js';
import { Job } from '../run/job.js';
import { notificationCode } from '../run/notification.js';
import {
  describeOutcome,
  describeTiming,
  describeTrigger,
  exitStatus,
  type RunResult,
  type Verdict,
  verdictOf,
} from '../run/result.js';
import type { Size } from '../support/size.js';
import { inSlices } from '../support/slices.js';
import { printable } from '../support/text.js';
import { Spool } from './spool.js';
import { print, say } from './streams.js';

export interface PrinterHost {
  readonly errorsFiles: ErrorsFiles;
  readonly namesJobs: boolean;
  /** Whether other jobs print too, so that each run's output must wait until it is whole. */
  sharesOutput(): boolean;
  onDone(): void;
}

/** One job in plain mode. */
export class JobPrinter {
  readonly job: Job;
  /** Set once a job that runs only once has done so. */
  finalStatus: number | undefined;
  readonly #host: PrinterHost;
  readonly #runsOnce: boolean;
  #spool: Spool | undefined;
  /** Kept only for the errors file. */
  #output: Output | undefined;
  #verdict: Verdict | undefined;
  #notices: readonly string[] = [];

  constructor(spec: JobSpec, host: PrinterHost) {
    const { watch, schedule, display } = spec;
    const hasTriggers = watch.roots.length > 0 || schedule.intervalMs !== undefined;
    this.#host = host;
    this.#runsOnce = schedule.once || !hasTriggers;
    this.job = new Job(spec, {
      size: terminalSize,
      onStart: () => {
        this.#spool = host.sharesOutput() ? new Spool(display.maxOutputBytes) : undefined;
        this.#output = display.errorsFile === undefined ? undefined : new Output(display.maxOutputBytes);
      },
      onOutput: (bytes) => {
        this.#output?.write(bytes);
        this.#spool?.add(bytes);
        return this.#spool ? undefined : print(Buffer.from(bytes));
      },
      onEnd: (result) => void this.#finish(result),
      onStatus: () => {
        // With no keys and no triggers, a postponed run would never come.
        const { phase } = this.job.status;
        if (!hasTriggers && phase === 'idle') this.job.dispatch({ type: 'rerun' });
        this.#sayNotices();
      },
    });
  }

  async #finish(result: RunResult): Promise<void> {
    if (this.#runsOnce) void this.job.close();
    this.#printSpool();
    const trigger = result.firstPath === undefined ? '' : `, after ${describeTrigger(result) ?? ''}`;
    this.#say(`${describeOutcome(result)} in ${describeTiming(result)}${trigger}`);
    this.#notify(verdictOf(result));
    if (this.#output) await this.#saveProblems(this.#output);
    if (!this.#runsOnce) return;
    this.finalStatus = exitStatus(result);
    this.#host.onDone();
  }

  #printSpool(): void {
    if (!this.#spool) return;
    const { droppedBytes } = this.#spool;
    for (const part of [`==> ${printable(this.job.spec.name)} <==\n`, ...this.#spool.contents()]) void print(part);
    if (droppedBytes > 0) this.#say(`dropped the first ${droppedBytes} bytes, past --max-output`);
    this.#spool = undefined;
  }

  #notify(verdict = this.#verdict): void {
    const { name, display } = this.job.spec;
    const hasTurned = verdict !== undefined && this.#verdict !== undefined && verdict !== this.#verdict;
    if (hasTurned && display.notify && process.stderr.isTTY) process.stderr.write(notificationCode(name, verdict));
    this.#verdict = verdict;
  }

  async #saveProblems(output: Output): Promise<void> {
    const { spec } = this.job;
    output.finish();
    const problems = await inSlices(new ProblemFinder(spec.command.cwd).scan(output));
    const writeError = this.#host.errorsFiles.save(spec, problems ?? []);
    if (writeError !== undefined) this.#say(writeError);
  }

  #sayNotices(): void {
    const { held, notices } = this.job.status;
    const current = held === undefined ? notices : [...notices, held];
    for (const notice of current) if (!this.#notices.includes(notice)) this.#say(notice);
    this.#notices = current;
  }

  #say(text: string): void {
    say(this.#host.namesJobs ? `${printable(this.job.spec.name)}: ${text}` : text);
  }
}

function terminalSize(): Size | undefined {
  const { isTTY, columns, rows } = process.stdout;
  return isTTY && columns > 0 && rows > 0 ? { columns, rows } : undefined;
}
