import { type JobReport, NO_VERDICT } from '../../jobs/report.js';
import { findGitUse } from '../../options/git-command.js';
import { print, say } from '../../program/streams.js';
import { TIMED_OUT } from '../../run/result.js';
import { printable } from '../../support/text.js';
import { setLongTimeout } from '../../support/timers.js';
import { Connection } from '../connection.js';
import { BAD_CONFIG, type Progress } from '../protocol.js';

const NOTICE_AFTER_MS = 1000;
/** A trackit that keeps the time itself gets this much longer, to send the output so far. */
const GRACE_MS = 2000;

export interface Answer {
  readonly status: number;
  readonly reports: readonly JobReport[];
}

/** A question that a running trackit has accepted. */
export class Conversation {
  readonly #connection: Connection;
  readonly #acceptance: Progress;
  readonly #folder: string;
  /** Undefined once the verdict is in. */
  #waitingFor: string | undefined;
  #lastSaid: string | undefined;
  #hasTimedOut = false;

  constructor(connection: Connection, acceptance: Progress, folder: string) {
    this.#connection = connection;
    this.#acceptance = acceptance;
    this.#folder = acceptance.startedIn ?? folder;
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
    const names = (this.#acceptance.titles ?? this.jobs.map(({ name }) => name)).join(', ');
    return printable(`asking the running trackit (pid ${this.pid}): ${names} in ${this.#folder}`);
  }

  get knowsFresh(): boolean {
    return this.#acceptance.knowsFresh === true;
  }

  /** An old trackit accepts any question, so the asker must see for itself that a git view is no check. */
  get isOldGitView(): boolean {
    return this.#isOld && this.jobs.every(({ command }) => findGitUse(command, this.#folder)?.view !== undefined);
  }

  /** Prints the output and the notes as they come. */
  async printAnswer(timeLeftMs: number | undefined): Promise<Answer> {
    const reminder = setInterval(() => this.#sayWhatIsAwaited(), NOTICE_AFTER_MS);
    const graceMs = this.#isOld ? 0 : GRACE_MS;
    const timer = timeLeftMs === undefined ? undefined : setLongTimeout(() => this.#giveUp(), timeLeftMs + graceMs);
    try {
      return await this.#listen();
    } finally {
      clearInterval(reminder);
      clearTimeout(timer);
      this.close();
    }
  }

  abandon(reason: string): Answer {
    this.close();
    say(`no verdict: ${reason}`);
    return { status: NO_VERDICT, reports: this.jobs };
  }

  close(): void {
    this.#connection.close();
  }

  get #isOld(): boolean {
    return this.#acceptance.startedIn === undefined;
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
          return { status: reply.status, reports: reply.jobs.length > 0 ? reply.jobs : this.#reportsFor(reply.status) };
        case 'declined':
          return this.#withoutVerdict('the job was removed');
        case undefined:
          return this.#withoutVerdict('trackit quit');
        default:
      }
    }
  }

  /** An older trackit tells only its exit status. Unless that is 0, none of its jobs may be taken to have passed. */
  #reportsFor(status: number): JobReport[] {
    if (status === BAD_CONFIG && this.knowsFresh) return [];
    return this.jobs.map((job) => ({ ...job, state: status === 0 ? 'passed' : 'unknown' }));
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
