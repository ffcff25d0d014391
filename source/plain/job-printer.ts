import type { RunRecord } from '../jobs/run-record.js';
import { describeOutcome, describeTiming, describeTrigger, type RunResult } from '../run/result.js';
import { printable } from '../support/text.js';
import { Spool } from './spool.js';
import { print, say } from './streams.js';

/** One job in plain mode. Its bytes are passed on as they are, which the record's text is not. */
export class JobPrinter {
  readonly #record: RunRecord;
  readonly #namesJobs: boolean;
  #spool: Spool | undefined;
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
    return this.#spool ? undefined : print(Buffer.from(bytes));
  }

  end(result: RunResult): void {
    this.#printSpool();
    const trigger = result.firstPath === undefined ? '' : `, after ${describeTrigger(result) ?? ''}`;
    this.#say(`${describeOutcome(result)} in ${describeTiming(result)}${trigger}`);
  }

  sayNotices(): void {
    const { held, notices } = this.#record.job.status;
    const current = [...notices, held, this.#record.writeError].filter((notice) => notice !== undefined);
    for (const notice of current) if (!this.#notices.includes(notice)) this.#say(notice);
    this.#notices = current;
  }

  #printSpool(): void {
    if (!this.#spool) return;
    const { droppedBytes } = this.#spool;
    for (const part of [`==> ${printable(this.#record.spec.name)} <==\n`, ...this.#spool.contents()]) void print(part);
    if (droppedBytes > 0) this.#say(`dropped the first ${droppedBytes} bytes, past --max-output`);
    this.#spool = undefined;
  }

  #say(text: string): void {
    say(this.#namesJobs ? `${printable(this.#record.spec.name)}: ${text}` : text);
  }
}
