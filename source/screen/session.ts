import { JobSet } from '../jobs/job-set.js';
import type { RecordListener, RunRecord } from '../jobs/run-record.js';
import type { Plan } from '../options/job-spec.js';
import { notificationCode } from '../program/notification.js';
import { perKey } from '../support/lazy.js';
import { withAddedArguments } from '../run/result.js';
import type { Size } from '../support/size.js';
import { printable } from '../support/text.js';
import { HANDLERS, openStop } from './actions.js';
import {
  type Board,
  type BoardEffect,
  type BoardEvent,
  type BoardContext,
  frontIndex,
  INITIAL_BOARD,
  type MouseAction,
  reduceBoard,
} from './board/board.js';
import { layOutHelp } from './board/help-layout.js';
import { type Layout, layOut } from './board/layout.js';
import { FrameStore } from './frame-store.js';
import { buildFrame, type Frame, jobAt } from './frame.js';
import { listProblems } from './problem-list.js';
import { JobView } from './reading/job-view.js';
import { QueryDraft } from './reading/query-draft.js';
import type { UserConsole } from './terminal/console.js';
import { bytesOfKey } from './terminal/typed-bytes.js';

/** A read this large means that the command is ahead of us. Nobody can read along, and frames would only slow it. */
const FLOOD_BYTES = 4000;
const FLOOD_FRAME_MS = 120;
/** Output alone redraws no more often than a person can follow. Keys and results are drawn at once. */
const OUTPUT_FRAME_MS = 80;
/** A frame with several panes costs half as much again. */
const SPLIT_FRAME_MS = 120;
/** While the user types to a job, its output is their echo. */
const ECHO_FRAME_MS = 16;

/** Feeds the board's reducer with keys and results, carries out its effects, and has frames built. */
export class Session {
  readonly console: UserConsole;
  readonly jobs: JobSet;
  readonly frames: FrameStore<Frame> = new FrameStore(() => this.#buildFrame());
  readonly #hasStatusBar: boolean;
  readonly #viewOf = perKey(
    (record: RunRecord) => new JobView(record, () => this.frames.redrawSoon(OUTPUT_FRAME_MS / 2)),
  );
  #board: Board;
  #draft: QueryDraft | undefined;
  /** The job that has the keyboard. */
  #attended: JobView | undefined;
  #messageTimer: NodeJS.Timeout | undefined;
  #tickTimer: NodeJS.Timeout | undefined;
  /** The jobs that had a pane in the last frame. The output of any other needs no frame. */
  #panes: readonly JobView[] = [];
  #floodedAt = -Infinity;

  constructor(plan: Plan, console: UserConsole) {
    this.console = console;
    this.#hasStatusBar = plan.statusBar;
    this.#board = { ...INITIAL_BOARD, split: plan.isSplit ? 'all' : undefined };
    this.jobs = new JobSet(plan, this.#createListener());
  }

  get views(): JobView[] {
    return this.jobs.records.map(this.#viewOf);
  }

  get front(): JobView {
    const record = this.jobs.records[frontIndex(this.#board, this.jobs.specs)];
    if (!record) throw new Error('a session has no jobs before it starts');
    return this.#viewOf(record);
  }

  get isFlooded(): boolean {
    return performance.now() - this.#floodedAt < FLOOD_FRAME_MS;
  }

  press(key: string): void {
    // That is how Escape and a key look when they arrive in one read.
    const isPair = key.startsWith('Alt-') && this.#board.mode.name !== 'prompt';
    for (const part of isPair ? ['Escape', key.slice('Alt-'.length)] : [key]) this.dispatch({ type: 'key', key: part });
  }

  /** The cell is counted from 0. */
  point(action: MouseAction, x: number, y: number): void {
    const index = jobAt(this.frames.getSnapshot(), x, y) ?? (action === 'click' ? -1 : this.views.indexOf(this.front));
    this.dispatch({ type: 'mouse', action, job: this.jobs.specs[index]?.name });
  }

  say(text: string | undefined, job?: string): void {
    this.dispatch({ type: 'say', text, job });
  }

  dispatch(event: BoardEvent): void {
    const { board, effect } = reduceBoard(this.#board, event, this.#context());
    if (board.message !== this.#board.message) {
      clearTimeout(this.#messageTimer);
      if (board.message)
        this.#messageTimer = setTimeout(() => this.say(undefined), board.message.until - performance.now());
    }
    this.#board = board;
    if (effect) this.#perform(effect);
    this.#draft = board.mode.name === 'prompt' ? (this.#draft ?? new QueryDraft(this.front.pager)) : undefined;
    this.#attend(board.mode.name === 'typing' ? this.front : undefined);
    this.frames.redraw();
  }

  #attend(view: JobView | undefined): void {
    const before = this.#attended;
    if (view === before) return;
    this.#attended = view;
    this.console.divertKeys(view && ((bytes) => view.type(bytes)));
    before?.attend(false);
    view?.attend(true);
  }

  #perform(effect: BoardEffect): void {
    switch (effect.type) {
      case 'act': {
        const { name } = this.front.record.spec;
        const tell = (answer: unknown): void => {
          if (typeof answer === 'string') this.say(answer, name);
        };
        const answer = HANDLERS[effect.action](this, effect.action);
        if (answer instanceof Promise) void answer.then(tell);
        else tell(answer);
        return;
      }
      case 'choose-problem': {
        const { view, index = 0 } = listProblems(this.views)[effect.index] ?? {};
        if (view) this.dispatch({ type: 'bring-forward', job: view.record.spec.name });
        const stop = view?.selectProblem(index);
        if (effect.opens) this.say(openStop(stop, this.console));
        return;
      }
      case 'scroll':
        this.views.find(({ record }) => record.spec.name === effect.job)?.steer({ type: 'scroll', by: effect.by });
        return;
      case 'add-arguments':
        this.say(this.front.addArguments(effect.text));
        return;
      case 'send':
        this.front.type(bytesOfKey(effect.key));
        return;
      case 'pause':
        for (const { job } of this.jobs.records) job.dispatch(effect);
        return;
      case 'query':
        if (effect.stage === 'edited') this.#draft?.edit(effect.prompt);
        else if (effect.stage === 'accepted') this.#draft?.accept(effect.prompt);
        else this.#draft?.cancel();
    }
  }

  #context(): BoardContext {
    const { records } = this.jobs;
    return {
      now: performance.now(),
      jobs: records.map(({ spec, verdict, isRunning }) => ({ name: spec.name, verdict, isRunning })),
      isInHistory: this.front.isInHistory,
      pageRows: this.front.pager.size.rows,
      problemCount: this.views.reduce((sum, { shown }) => sum + (shown?.problems.length ?? 0), 0),
      helpRows: this.#board.mode.name === 'help' ? layOutHelp(this.console.size.columns, records.length > 1).rows : 0,
    };
  }

  #createListener(): RecordListener {
    return {
      isInteractive: true,
      bytesToKeep: ({ display }) => display.maxOutputBytes,
      sizeOf: (record) => this.#arrange().sizeOf(this.#viewOf(record)),
      onStart: (record) => {
        if (record === this.#attended?.record) record.revealLive();
        this.#noteRun(record);
      },
      onOutput: (record, bytes) => {
        this.#viewOf(record).noteOutput();
        const isFlood = bytes.length >= FLOOD_BYTES;
        if (isFlood) this.#floodedAt = performance.now();
        if (record.live === record.newest && this.#isOnShow(record)) this.frames.redrawSoon(this.#frameGapMs(isFlood));
        return undefined;
      },
      onEnd: (record, { stopReason }) => {
        if (record === this.#attended?.record && stopReason !== 'restart') this.dispatch({ type: 'stop-typing' });
        this.#noteRun(record);
      },
      onVerdict: ({ spec }, verdict, previous) => {
        if (spec.display.notify && verdict !== (previous ?? verdict))
          this.console.write(notificationCode(spec.title, verdict));
        this.dispatch({ type: 'verdict', job: spec.name, verdict, previous });
      },
      onChange: this.frames.redraw,
      onAnnouncement: (text) => this.say(text),
      onReload: ([warning]) => {
        this.#draft?.cancel();
        this.dispatch({ type: 'reloaded' });
        this.say(this.jobs.configError === undefined ? printable(warning ?? 'config reloaded') : undefined);
      },
    };
  }

  #isOnShow(record: RunRecord): boolean {
    return this.#panes.length === 0 || this.#panes.some((view) => view.record === record);
  }

  #frameGapMs(isFlood: boolean): number {
    if (isFlood) return FLOOD_FRAME_MS;
    if (this.#attended) return ECHO_FRAME_MS;
    return this.#panes.length > 1 ? SPLIT_FRAME_MS : OUTPUT_FRAME_MS;
  }

  #noteRun(record: RunRecord): void {
    this.#viewOf(record).noteRun();
    this.dispatch({ type: 'run-changed', job: record.spec.name });
  }

  /** The jobs that have a pane, and how the screen is shared out. A job without one keeps the size of that in front. */
  #arrange(): { layout: Layout; panes: JobView[]; sizeOf: (view: JobView) => Size } {
    const { views, front } = this;
    const { mode, split } = this.#board;
    const isWanted = ({ record }: JobView): boolean =>
      record.spec.display.alwaysShow || split === 'all' || (split === 'failing' && record.verdict === 'failed');
    const others =
      mode.name === 'help' || mode.name === 'list' ? [] : views.filter((view) => view !== front && isWanted(view));
    const wanted = { jobs: views.length, panes: others.length + 1, sideBySide: split === 'all' };
    const layout = layOut(this.console.size, { statusBar: this.#hasStatusBar, ...wanted });
    const chosen = [front, ...others].slice(0, layout.areas.length);
    const panes = views.filter((view) => chosen.includes(view));
    const sizeOf = (view: JobView): Size => {
      const { columns = 1, rows = 1 } = layout.areas[panes.indexOf(panes.includes(view) ? view : front)] ?? {};
      return { columns, rows };
    };
    return { layout, panes, sizeOf };
  }

  /** The bar counts the seconds of a run in progress. Without one, no timer is left. */
  #scheduleTick(delayMs: number | undefined): void {
    clearTimeout(this.#tickTimer);
    if (delayMs !== undefined) this.#tickTimer = setTimeout(this.frames.redraw, delayMs + 1);
  }

  #buildFrame(): Frame {
    const { views, front, console, jobs } = this;
    const { layout, panes, sizeOf } = this.#arrange();
    this.#panes = panes;
    for (const view of views) if (panes.includes(view) || view.record.live) view.resize(sizeOf(view));
    for (const view of panes) view.prepare();
    const { record } = views.find((view) => view.record.state === 'failed') ?? front;
    console.setTitle(
      `${record.state}: ${withAddedArguments(record.spec.command.label, record.decisiveStart)} - trackit`,
    );
    this.#scheduleTick(layout.hasStatusRow ? front.nextTickMs : undefined);
    const { size, hasColour } = console;
    return buildFrame({
      board: this.#board,
      layout,
      views,
      panes,
      front,
      size,
      hasColour,
      configError: jobs.configError,
      obstacle: jobs.describeObstacle(front.record),
    });
  }
}
