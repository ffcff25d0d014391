import { adviseOnLongRuns, describeLateJob } from '../../jobs/advice.js';
import { JobSet } from '../../jobs/job-set.js';
import { reportWithoutRun } from '../../jobs/report.js';
import { RunRecord } from '../../jobs/run-record.js';
import { relativeTo } from '../../run/process/environment.js';
import { describeOutcome } from '../../run/result.js';
import { aliveIn } from '../../run/schedule/state.js';
import { printable, quoteWord } from '../../support/text.js';
import { inspect, type WatchedChange } from '../../watch/change.js';
import { isTracked } from '../../watch/filter/git.js';
import type { Reply } from '../protocol.js';

/** Tells the asker what it is waiting for, whenever that changes. The first report accepts the question. */
export class ProgressReports {
  readonly #records: readonly RunRecord[];
  readonly #startedIn: string;
  readonly #send: (reply: Reply) => void;
  readonly #stopListening: () => void;
  readonly #adviceTimer: NodeJS.Timeout;
  #lastSent: string | undefined;

  constructor(jobs: JobSet, records: readonly RunRecord[], startedIn: string, send: (reply: Reply) => void) {
    this.#records = records;
    this.#startedIn = startedIn;
    this.#send = send;
    this.#stopListening = jobs.onChange(() => this.#report());
    this.#adviceTimer = adviseOnLongRuns(
      () => records,
      (text) => send({ type: 'note', text }),
    );
    this.#report();
  }

  stop(): void {
    this.#stopListening();
    clearInterval(this.#adviceTimer);
  }

  #report(): void {
    const what = describeAwaited(this.#records);
    if (what === this.#lastSent) return;
    this.#lastSent = what;
    const jobs = this.#records.map(({ spec }) => reportWithoutRun(spec, 'unknown'));
    const titles = this.#records.map(({ spec }) => spec.title);
    this.#send({ type: 'waiting', what, jobs, titles, startedIn: this.#startedIn });
  }
}

export function describeAwaited(records: readonly RunRecord[]): string {
  const pending = records.filter(({ job }) => !job.hasVerdict);
  const awaited = pending.length > 0 ? pending : records;
  const describe = (record: RunRecord): string =>
    record.isRunning && !record.job.unmetAddress ? `${record.spec.title} (running)` : describeLateJob(record);
  return printable(awaited.map(describe).join(', '));
}

/** For a run that only the question has caused, since the loop guard had dropped or held these changes. */
export function explainExtraRun({ spec, job, result }: RunRecord, changes: readonly WatchedChange[]): string {
  const hasDied = result?.isServer === true && !aliveIn(job.state);
  const what = hasDied ? `it had died (${describeOutcome(result)}), and is started again` : 'one more run';
  const path = changes.find((change) => !change.isFleeting && inspect(change.path))?.path;
  if (path === undefined) return `${spec.title}: ${what}, because a file came or went after the last run began`;
  const name = relativeTo(spec.watch.base ?? spec.command.cwd)(path);
  const more = changes.length > 1 ? ` and ${changes.length - 1} more` : '';
  const advice = isTracked(path) ? '' : `; if the command writes it, leave it out with -x ${quoteWord(name)}`;
  return `${spec.title}: ${what}, because ${name}${more} changed after the last one began${advice}`;
}
