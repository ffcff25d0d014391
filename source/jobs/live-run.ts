import type { CycleStart } from '../output/cycles/cycle-tracker.js';
import type { Part } from '../output/cycles/trouble-log.js';
import { followLines } from '../output/search/line-watch.js';
import type { Job } from '../run/job.js';
import { namesFile } from '../run/loop-guard/user-saves.js';
import { TERMINAL_CODE } from '../support/terminal-code.js';
import type { RunStart } from '../run/result.js';
import type { Run } from '../run/run.js';
import type { Signs } from '../run/schedule/observation.js';
import { aliveIn, outcomeIn } from '../run/schedule/state.js';
import { DATE_SLACK_MS, type WatchedChange } from '../watch/change.js';
import type { Entry } from './history.js';
import { OutputCutter } from './output-cutter.js';
import { RecentOutput } from './recent-output.js';

/** A server that has said nothing this long after a save is taken to reload without a word. */
const SILENT_RELOAD_MS = 1500;
const MOST_SAVES = 100;

/** The entries of a job's history into which its output goes, one for each run, cycle or reload. */
export interface Pages {
  live(): Entry | undefined;
  write(bytes: Buffer): void;
  /** Keeps an output that has its result, and has what follows go to a new one. */
  turn(): void;
  /** A cycle begins. `carried` has been printed already, and belongs to it too. */
  begin(start: RunStart, carried: Buffer): void;
  /** The new page has failed like the last. */
  fail(): void;
  /** Shows the new page, although it may be empty. */
  reveal(): void;
}

/** Takes the output of a command that is alive, tells the job what it says, and begins a page for each cycle or reload. */
export class LiveRun {
  readonly #job: Job;
  readonly #run: Run;
  readonly #pages: Pages;
  readonly #cutter: OutputCutter;
  readonly #recent = new RecentOutput();
  /** The new lines as the pane shows them, for a ready line that is drawn with cursor moves. */
  readonly #shownLines: () => string[];
  #pageBeganAt = performance.now();
  /** A save that the command has not been seen to react to. */
  #unanswered: { readonly at: number; readonly paths: readonly string[] } | undefined;
  /** The commands under a runner whose errors stand, since only others have reacted to the last save. */
  #silentParts: readonly Part[] = [];
  #lastSaveAt = -Infinity;
  #hasSave = false;

  constructor(job: Job, run: Run, pages: Pages) {
    this.#job = job;
    this.#run = run;
    this.#pages = pages;
    this.#cutter = new OutputCutter(job.spec, {
      onBytes: (bytes) => this.#write(bytes),
      onClear: () => this.#mayCut && pages.turn(),
      onCycleStart: (start) => this.#beginCycle(start),
      onRestart: (line) => this.#noteRestart(line),
      onSigns: (signs) => this.#noteSigns(signs),
    });
    const live = pages.live();
    this.#shownLines = live ? followLines(live.output) : () => [];
  }

  /**
   * An answer that rests on the exit holds all of the output, whatever tools have spoken in it. No answer rests on a
   * run that a save has overtaken.
   */
  get #mayCut(): boolean {
    const { kind, ground, state } = this.#job;
    return kind !== 'task' && (ground !== undefined || (this.#hasSave && state.questions === 0));
  }

  read(bytes: Buffer): void {
    const { reader } = this.#cutter;
    if (this.#unanswered) this.#checkReaction(this.#unanswered.at, textOf(bytes));
    else if (this.#silentParts.length > 0) this.#noteLateReaction(textOf(bytes));
    this.#cutter.read(bytes);
    this.#cutter.tell(reader.lookForReadyLine(this.#shownLines));
  }

  /** A watcher's earlier problems are over once it has spoken after a save. */
  noteChanges(changes: readonly WatchedChange[], at: number): void {
    const savedAt = at - DATE_SLACK_MS;
    const paths = this.#job.changes.loopGuard.savesAmong(changes, {
      errorLines: this.#cutter.reader.parts.flatMap(({ errorLines }) => errorLines),
      isReacting: this.#job.state.phase.name !== 'up',
    });
    this.#run.noteSave(paths);
    this.#hasSave = true;
    this.#cutter.noteSave(
      changes.map(({ path }) => path),
      savedAt,
    );
    if (paths.length === 0 || aliveIn(this.#job.state)?.seen.isToolsOnly || savedAt <= this.#pageBeganAt) return;
    this.#lastSaveAt = savedAt;
    this.#unanswered = { at: savedAt, paths: [...(this.#unanswered?.paths ?? []), ...paths].slice(-MOST_SAVES) };
    this.#checkReaction(savedAt, '');
  }

  noteSample(portCount: number): void {
    if (portCount > 0) this.#cutter.tell(this.#cutter.reader.notePorts(portCount));
    const { at = Infinity, paths = [] } = this.#unanswered ?? {};
    // Without a reaction, nothing shows that a failure which counts as a verdict is over.
    if (performance.now() - at < SILENT_RELOAD_MS || this.#job.health === 'bad') return;
    const isSaved = (part: Part): boolean =>
      !part.printedAt.has('crash') && paths.some((path) => namesFile(part.errorLines, path));
    const places = this.#pages.live()?.problems.flatMap((problem) => problem.places) ?? [];
    const failing = this.#cutter.reader.failingParts;
    const isMended = failing.length > 0 ? failing.some(isSaved) : places.some(({ path }) => paths.includes(path));
    if (!isMended) return;
    this.#beginReload(at, (part) => !isSaved(part));
    this.#pages.reveal();
  }

  /** It is up again after a crash, perhaps without having printed a word. */
  noteRecovery(): void {
    const hasOwnPage = !this.#unanswered && this.#pageBeganAt > this.#lastSaveAt && this.#lastSaveAt > -Infinity;
    if (hasOwnPage && this.#cutter.reader.signs.trouble === undefined) return;
    this.#beginReload(this.#unanswered?.at ?? performance.now(), () => false);
  }

  #checkReaction(savedAt: number, coming: string): void {
    if (this.#run.reactions.hasSpokenSince(savedAt)) this.#noteReaction(savedAt, coming);
  }

  /** Under a runner, the errors are over only of the commands that have printed something. */
  #noteReaction(savedAt: number, coming: string): void {
    const text = textOf(this.#recent.since(savedAt)) + coming;
    const isByParts =
      text.trim() === '' || this.#cutter.reader.parts.some(({ lead }) => lead !== '' && text.includes(lead));
    this.#beginReload(savedAt, ({ lead }) => isByParts && !text.includes(lead));
  }

  #noteLateReaction(text: string): void {
    const speakers = this.#silentParts.filter(({ lead }) => text.includes(lead));
    const stillSilent = this.#silentParts.filter((part) => !speakers.includes(part));
    if (speakers.length > 0) this.#beginReload(performance.now(), (part) => !speakers.includes(part));
    this.#silentParts = stillSilent;
  }

  /** Until a poller has noticed the fix, a request may print the old error once more. Any error after that is new. */
  #noteRestart(line: string): void {
    const now = performance.now();
    const isReaction = this.#run.reactions.noteRestart(this.#lastSaveAt, now);
    if (isReaction && this.#cutter.reader.signs.trouble) this.#noteReaction(now, line);
  }

  #noteSigns(signs: Signs): void {
    const live = this.#pages.live();
    if (live) live.hasErrorLine = signs.trouble !== undefined;
    this.#job.sample(signs);
  }

  #write(bytes: Buffer): void {
    if (this.#job.reaction === 'delegate') this.#recent.add(bytes);
    this.#pages.write(bytes);
  }

  #beginCycle({ isTold, earlierErrors }: CycleStart): void {
    if (!this.#mayCut) return;
    this.#unanswered = undefined;
    this.#silentParts = this.#cutter.reader.failingParts;
    this.#beginPage(isTold, Buffer.from(earlierErrors));
  }

  /** Ends the errors from before a save, but for those of the parts that are spared. A log that loses none goes on. */
  #beginReload(savedAt: number, isSpared: (part: Part) => boolean): void {
    const { reader } = this.#cutter;
    const live = this.#pages.live();
    const failing = reader.failingParts;
    const hasProblems =
      outcomeIn(this.#job.state) === 'failed' || live?.result?.code === 1 || (live?.problems.length ?? 0) > 0;
    this.#unanswered = undefined;
    this.#silentParts = failing.filter(isSpared);
    const isAnyOver = failing.length > 0 ? failing.length > this.#silentParts.length : hasProblems;
    const standing = Buffer.from(reader.forgetTroubleBefore(savedAt, isSpared));
    if (!isAnyOver) return;
    const isCut = this.#mayCut && reader.signs.cycle?.state !== 'failed';
    if (isCut) this.#beginPage(false, Buffer.concat([standing, this.#recent.since(savedAt)]));
    this.#noteSigns(reader.signs);
    if (isCut && outcomeIn(this.#job.state) === 'failed') this.#pages.fail();
  }

  #beginPage(isStartSeen: boolean, carried: Buffer): void {
    this.#pageBeganAt = performance.now();
    this.#pages.begin(this.#run.beginCycle(isStartSeen), carried);
  }
}

function textOf(bytes: Buffer): string {
  return bytes.toString().replace(TERMINAL_CODE, '');
}
