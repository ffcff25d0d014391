import type { Entry } from '../../jobs/history.js';
import type { RunRecord } from '../../jobs/run-record.js';
import { MOST_PROBLEMS, type Problem } from '../../output/problems/problem-finder.js';
import type { Direction } from '../../output/search/matches.js';
import type { Size } from '../../support/size.js';
import { plural } from '../../support/text.js';
import type { JobState } from '../bars/job-row.js';
import type { Status } from '../bars/status.js';
import { Reader } from './reader.js';

/** Quicker runs would make the word flicker. */
const RUNNING_NOTICE_MS = 500;

/** What the user has chosen to see of one job's record: which output, which problem, and where in it. */
export class JobView {
  readonly record: RunRecord;
  readonly reader: Reader;
  readonly #redraw: () => void;
  #selection: { entry: Entry; index: number } | undefined;
  #saysRunning = false;
  #runningTimer: NodeJS.Timeout | undefined;

  constructor(record: RunRecord, redraw: () => void) {
    this.record = record;
    this.reader = new Reader(record.spec.display, redraw);
    this.#redraw = redraw;
  }

  get shown(): Entry | undefined {
    return this.record.history.pinned ?? this.record.newest;
  }

  get isInHistory(): boolean {
    return this.record.history.pinned !== undefined;
  }

  get state(): JobState {
    const { live, job, verdict } = this.record;
    if (live) return 'running';
    return job.status.hasPendingChanges ? 'waiting' : (verdict ?? 'waiting');
  }

  get problem(): Problem | undefined {
    const { entry, index = 0 } = this.#selection ?? {};
    return entry === this.shown ? entry?.problems[index] : undefined;
  }

  resize(size: Size): void {
    this.reader.resize(size);
    this.record.resize(size);
  }

  /** Call it when a run starts or ends. */
  noteRun(): void {
    const { live, spec } = this.record;
    clearTimeout(this.#runningTimer);
    this.#saysRunning = live !== undefined && spec.display.showRunning;
    this.present();
    if (!live || this.#saysRunning) return;
    this.#runningTimer = setTimeout(() => {
      this.#saysRunning = true;
      this.#redraw();
    }, RUNNING_NOTICE_MS);
  }

  present(): void {
    this.reader.show(this.shown?.output);
  }

  /** Returns whether there was an entry to go to. */
  stepHistory(direction: Direction): boolean {
    const { history, newest } = this.record;
    const entry = this.shown && history.entries[history.entries.indexOf(this.shown) + direction];
    if (entry) history.pin(entry === newest ? undefined : entry);
    this.present();
    return entry !== undefined;
  }

  stepProblem(direction: Direction): Problem | undefined {
    const entry = this.shown;
    const count = entry?.problems.length ?? 0;
    const from = this.problem ? (this.#selection?.index ?? 0) : Math.min(0, -direction);
    this.#selection = entry && count > 0 ? { entry, index: (from + direction + count) % count } : undefined;
    if (this.problem) this.reader.move({ type: 'reveal', line: this.problem.line, column: 0, endColumn: 0 });
    return this.problem;
  }

  goBack(): void {
    if (this.isInHistory) {
      this.record.history.pin(undefined);
      this.present();
    } else {
      this.reader.search.apply({});
      this.#selection = undefined;
    }
  }

  /** Brings the place and the marks up to date, before a frame is painted. */
  prepare(): void {
    const { shown } = this;
    // A run that repeats the last output has changed nothing.
    const before = shown && (shown.runs > 1 && !this.isInHistory ? shown : this.record.history.before(shown));
    this.reader.comparison.refresh(before?.output, shown?.output);
    this.reader.holdPlace();
  }

  status(messages: readonly (string | undefined)[]): Status {
    const { spec, job, live, history, finishedRuns, writeError } = this.record;
    const { entries, pinned } = history;
    const described = pinned ?? (this.#saysRunning ? live : entries.findLast(({ result }) => result));
    return {
      job: job.status,
      isRunning: this.#saysRunning,
      start: described?.start,
      result: described?.result,
      updateCount: spec.display.debug ? finishedRuns : undefined,
      isUnwatched: spec.watch.roots.length === 0 && spec.schedule.intervalMs === undefined,
      history: pinned && { index: entries.indexOf(pinned), count: entries.length, runs: pinned.runs },
      messages: [...messages, this.reader.search.error, writeError].flatMap((text) => text ?? []),
      reading: { ...this.reader.status(), problems: this.#describeProblems() },
    };
  }

  #describeProblems(): string | undefined {
    const total = this.shown?.problems.length ?? 0;
    if (total === 0) return undefined;
    const count = total >= MOST_PROBLEMS ? `${MOST_PROBLEMS}+ problems` : plural(total, 'problem');
    return this.problem ? `${(this.#selection?.index ?? 0) + 1}/${count}` : count;
  }
}
