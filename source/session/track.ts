import type { JobSpec } from '../options/job-spec.js';
import { type Entry, History } from '../output/history.js';
import { Output } from '../output/output.js';
import type { ErrorsFiles } from '../output/problems/errors-files.js';
import type { Direction } from '../output/search/matches.js';
import { Job } from '../run/job.js';
import { type RunResult, type RunStart, type Verdict, verdictOf } from '../run/result.js';
import type { Size } from '../support/size.js';
import type { JobState } from '../view/job-row.js';
import type { Status } from '../view/status.js';
import { ProblemList } from './problem-list.js';
import { Reader } from './reader.js';

export interface TrackHost {
  readonly errorsFiles: ErrorsFiles;
  readonly redraw: () => void;
  readonly redrawSoon: (gapMs?: number) => void;
  sizeOf(track: Track): Size;
  onVerdict(track: Track, verdict: Verdict, previous: Verdict | undefined): void;
}

/** Quicker runs would make the word flicker. */
const RUNNING_NOTICE_MS = 500;
/** A read this large means that the command is ahead of us. Nobody can read along, and frames would only slow it. */
const FLOOD_BYTES = 2 ** 15;
const FLOOD_FRAME_MS = 120;

/** A job as the screen knows it: its outputs, and the reader's place in them. */
export class Track {
  readonly job: Job;
  readonly reader: Reader;
  readonly problems: ProblemList;
  verdict: Verdict | undefined;
  readonly #host: TrackHost;
  readonly #history: History;
  #live: Entry | undefined;
  /** The earlier entry that the reader has stepped back to. */
  #pinned: Entry | undefined;
  #finishedRuns = 0;
  #saysRunning = false;
  #runningTimer: NodeJS.Timeout | undefined;

  constructor(spec: JobSpec, host: TrackHost) {
    this.#host = host;
    this.#history = new History(spec.display.maxOutputBytes);
    this.reader = new Reader(spec.display, { columns: 1, rows: 1 }, () => host.redrawSoon());
    this.problems = new ProblemList(spec.command.cwd, {
      outputs: () => ({ newest: this.#newest?.output, shown: this.shown?.output }),
      save: (problems) => host.errorsFiles.save(spec, problems),
      onFound: host.redraw,
    });
    this.job = new Job(spec, {
      size: () => host.sizeOf(this),
      onStart: (start) => this.#begin(start),
      onOutput: (bytes) => {
        this.#record(bytes);
        return undefined;
      },
      onEnd: (result) => this.#end(result),
      onStatus: host.redraw,
    });
  }

  get shown(): Entry | undefined {
    return this.#pinned ?? this.#newest;
  }

  get isInHistory(): boolean {
    return this.#pinned !== undefined;
  }

  get state(): JobState {
    if (this.#live) return 'running';
    return this.job.status.hasPendingChanges ? 'waiting' : (this.verdict ?? 'waiting');
  }

  resize(size: Size): void {
    if (size.columns === this.reader.size.columns && size.rows === this.reader.size.rows) return;
    this.reader.size = size;
    this.#live?.output.resize(size);
    this.job.runner.resize(size);
  }

  /** Returns whether there was an entry to go to. */
  stepHistory(direction: Direction): boolean {
    const { entries } = this.#history;
    const entry = this.shown && entries[entries.indexOf(this.shown) + direction];
    if (entry) this.pin(entry === this.#newest ? undefined : entry);
    return entry !== undefined;
  }

  pin(entry: Entry | undefined): void {
    this.#pinned = entry;
    this.#present();
  }

  /** Brings the place and the marks up to date, before a frame is painted. */
  prepare(): void {
    const { shown } = this;
    // A run that repeats the last output has changed nothing.
    const before = shown && (shown.runs > 1 && !this.#pinned ? shown : this.#history.before(shown));
    this.reader.comparison.refresh(before?.output, shown?.output);
    this.reader.holdPlace();
  }

  status(messages: readonly (string | undefined)[]): Status {
    const { display, watch, schedule } = this.job.spec;
    const { entries } = this.#history;
    const pinned = this.#pinned;
    const described = pinned ?? (this.#saysRunning ? this.#live : entries.findLast(({ result }) => result));
    return {
      job: this.job.status,
      isRunning: this.#saysRunning,
      start: described?.start,
      result: described?.result,
      updateCount: display.debug ? this.#finishedRuns : undefined,
      isUnwatched: watch.roots.length === 0 && schedule.intervalMs === undefined,
      history: pinned && { index: entries.indexOf(pinned), count: entries.length, runs: pinned.runs },
      messages: [...messages, this.reader.finder.error, this.problems.writeError].flatMap((text) => text ?? []),
      reading: { ...this.reader.status(), problems: this.problems.describe() },
    };
  }

  get #newest(): Entry | undefined {
    return this.#history.entries.at(-1);
  }

  #begin(start: RunStart): void {
    const { maxOutputBytes, showRunning } = this.job.spec.display;
    this.resize(this.#host.sizeOf(this));
    this.#live = { output: new Output(maxOutputBytes, this.reader.size), start, runs: 1 };
    this.#saysRunning = showRunning;
    if (showRunning) return;
    this.#runningTimer = setTimeout(() => {
      this.#saysRunning = true;
      this.#host.redraw();
    }, RUNNING_NOTICE_MS);
  }

  #record(bytes: Buffer): void {
    const live = this.#live;
    if (!live) return;
    live.output.write(bytes);
    // The old output stays until the new one has something to show.
    if (this.job.spec.display.incremental && live !== this.#newest && live.output.endLine > 0) this.#history.add(live);
    this.#history.trim(live === this.#newest ? 0 : live.output.store.size, this.#pinned);
    if (live === this.#newest) this.#present(bytes.length >= FLOOD_BYTES ? FLOOD_FRAME_MS : undefined);
  }

  #end(result: RunResult): void {
    const live = this.#live;
    if (!live) return;
    clearTimeout(this.#runningTimer);
    [this.#live, this.#saysRunning, live.result] = [undefined, false, result];
    live.output.finish();
    this.#finishedRuns++;
    // What a run printed before it was overtaken is not worth replacing a whole output with.
    const isOvertaken = result.stopReason === 'restart' && this.#newest !== undefined;
    if (live !== this.#newest && !isOvertaken) this.#history.add(live);
    if (live === this.#newest) this.#history.mergeNewest();
    this.#history.trim(0, this.#pinned);
    this.#present();
    const [previous, verdict] = [this.verdict, verdictOf(result)];
    if (verdict === undefined) return;
    this.verdict = verdict;
    this.#host.onVerdict(this, verdict, previous);
  }

  #present(gapMs?: number): void {
    this.reader.show(this.shown?.output);
    this.problems.refresh();
    this.#host.redrawSoon(gapMs);
  }
}
