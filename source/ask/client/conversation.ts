import { type JobReport, NO_VERDICT } from '../../jobs/report.js';
import { print, say } from '../../program/streams.js';
import { TIMED_OUT } from '../../run/result.js';
import { printable } from '../../support/text.js';
import { setLongTimeout } from '../../support/timers.js';
import { Connection } from '../connection.js';
import type { Progress } from '../protocol.js';

const NOTICE_AFTER_MS = 1000;
/** The running trackit keeps the time itself, and gets this much longer, to send the output so far. */
const GRACE_MS = 2000;

export interface Answer {
  readonly status: number;
  readonly reports: readonly JobReport[];
}

/** A question that a running trackit has accepted. */
export class Conversation {
  readonly #connection: Connection;
  readonly #acceptance: Progress;
  /** Undefined once the verdict is in. */
  #waitingFor: string | undefined;
  #lastSaid: string | undefined;
  #hasTimedOut = false;

  constructor(connection: Connection, acceptance: Progress) {
    this.#connection = connection;
    this.#acceptance = acceptance;
    this.#waitingFor = acceptance.what;
  }

  get pid(): number {
    return this.#connection.pid;
  }

  /** The jobs that it answers for, each without a verdict. */
  get jobs(): readonly JobReport[] {
    return this.#acceptance.jobs;
  }

  get introduction(): string {
    const { titles, startedIn } = this.#acceptance;
    return printable(`asking the running trackit (pid ${this.pid}): ${titles.join(', ')} in ${startedIn}`);
  }

  /** Prints the output and the notes as they come. */
  async printAnswer(timeLeftMs: number | undefined): Promise<Answer> {
    const reminder = setInterval(() => this.#sayWhatIsAwaited(), NOTICE_AFTER_MS);
    const timer = timeLeftMs === undefined ? undefined : setLongTimeout(() => this.#giveUp(), timeLeftMs + GRACE_MS);
    try {
      return await this.#listen();
    } finally {
      clearInterval(reminder);
      clearTimeout(timer);
      this.close();
    }
  }

  close(): void {
    this.#connection.close();
  }

  async #listen(): Promise<Answer> {
    for (;;) {
      const reply = await this.#connection.nextReply();
      switch (reply?.type) {
        case 'waiting':
          this.#waitingFor = reply.what;
          break;
        case 'answering':
          this.#waitingFor = undefined;
          break;
        case 'note':
          say(printable(reply.text));
          break;
        case 'output':
          if (process.stdout.writable) await print(reply.text);
          break;
        case 'done':
          return { status: reply.status, reports: reply.jobs };
        case 'declined':
          return this.#withoutVerdict('the job was removed');
        case undefined:
          return this.#withoutVerdict('trackit quit');
        default:
      }
    }
  }

  #withoutVerdict(reason: string): Answer {
    if (!this.#hasTimedOut) say(`no verdict: ${reason} meanwhile`);
    return { status: this.#hasTimedOut ? TIMED_OUT : NO_VERDICT, reports: this.jobs };
  }

  #sayWhatIsAwaited(): void {
    if (this.#waitingFor === undefined || this.#waitingFor === this.#lastSaid) return;
    this.#lastSaid = this.#waitingFor;
    say(printable(`waiting for ${this.#waitingFor}`));
  }

  #giveUp(): void {
    if (this.#waitingFor === undefined) return;
    this.#hasTimedOut = true;
    say(printable(`timed out waiting for ${this.#waitingFor}`));
    this.close();
  }
}
