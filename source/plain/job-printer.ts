import type { RunRecord } from '../jobs/run-record.js';
import { describeRun, type RunResult } from '../run/result.js';
import { printable } from '../support/text.js';
import { Spool } from './spool.js';
import { print, say } from '../program/streams.js';

/** A server's run has no end to wait for, so its output is printed in portions. */
const PORTION_MS = 500;

/** One job in plain mode. Its bytes are passed on as they are, which the record's text is not. */
export class JobPrinter {
  readonly #record: RunRecord;
  readonly #namesJobs: boolean;
  #spool: Spool | undefined;
  #timer: NodeJS.Timeout | undefined;
  #notices: readonly string[] = [];

  constructor(record: RunRecord, namesJobs: boolean) {
    this.#record = record;
    this.#namesJobs = namesJobs;
  }

  /** When other jobs print too, a run's output must wait until it is whole. */
  begin(sharesOutput: boolean): void {
    this.#spool = sharesOutput ? new Spool(this.#record.spec.display.maxOutputBytes) : undefined;
  }

  write(bytes: Buffer): Promise<unknown> | undefined {
    this.#spool?.add(bytes);
    if (this.#spool && this.#record.job.status.isUp) this.#timer ??= setTimeout(() => this.flush(), PORTION_MS);
    return this.#spool ? undefined : print(Buffer.from(bytes));
  }

  end(result: RunResult): void {
    this.#printSpool();
    this.#spool = undefined;
    this.#say(describeRun(result));
  }

  flush(): void {
    if (this.#spool?.contents().length) this.#printSpool();
  }

  sayNotices(obstacle: string | undefined): void {
    const { state, job, writeError } = this.#record;
    const { held, notices, isUp } = job.status;
    if (isUp && !this.#notices.includes('up')) this.flush();
    const isBlocked = job.upstream === 'bad' && obstacle !== undefined;
    const news = [
      isUp ? 'up' : undefined,
      isBlocked ? printable(`${state === 'old code' ? state : 'skipped'}: ${obstacle}`) : undefined,
    ];
    const current = [...notices, held, writeError, ...news].filter((notice) => notice !== undefined);
    for (const notice of current) if (!this.#notices.includes(notice)) this.#say(notice);
    this.#notices = current;
  }

  #printSpool(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (!this.#spool) return;
    const { droppedBytes } = this.#spool;
    for (const part of [`==> ${printable(this.#record.spec.name)} <==\n`, ...this.#spool.contents()]) void print(part);
    if (droppedBytes > 0) this.#say(`dropped the first ${droppedBytes} bytes, past --max-output`);
    this.begin(true);
  }

  #say(text: string): void {
    say(this.#namesJobs ? `${printable(this.#record.spec.name)}: ${text}` : text);
  }
}
