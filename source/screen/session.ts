import { JobSet } from '../jobs/job-set.js';
import type { RecordListener, RunRecord } from '../jobs/run-record.js';
import type { Plan } from '../options/job-spec.js';
import { notificationCode } from '../program/notification.js';
import { withAddedArguments } from '../run/result.js';
import { perKey } from '../support/lazy.js';
import { printable } from '../support/text.js';
import { type ActionTarget, actInList, HANDLERS } from './actions.js';
import { arrange, type Arrangement, type Scene, sizeIn } from './arrangement.js';
import { nextTickMs, saysRunning } from './bars/view-status.js';
import { reduceBoard } from './board/board.js';
import { layOutHelp } from './board/help-layout.js';
import { holds, idOfJob, topOf, type View, type ViewId } from './board/stack.js';
import {
  type Board,
  type BoardContext,
  type BoardEffect,
  type BoardEvent,
  frontIndex,
  INITIAL_BOARD,
  type MouseAction,
} from './board/state.js';
import { FramePace, OUTPUT_FRAME_MS } from './frame-pace.js';
import { FrameStore } from './frame-store.js';
import { buildFrame, type Frame, targetAt } from './frame.js';
import { newsOf } from './news.js';
import { ProblemList } from './problems/problem-list.js';
import { JobView } from './reading/job-view.js';
import { type Draft, QueryDraft } from './reading/query-draft.js';
import { jobOfSelection } from './selected-row.js';
import type { UserConsole } from './terminal/console.js';
import { bytesOfKey } from './terminal/typed-bytes.js';

/** What a row opens has this long to print something before its empty pane is shown, which would only flicker. */
const OPENING_MS = 100;

/** Feeds the board's reducer with keys and results, carries out its effects, and has frames built. */
export class Session implements ActionTarget {
  readonly console: UserConsole;
  readonly jobs: JobSet;
  readonly frames: FrameStore<Frame> = new FrameStore(() => this.#buildFrame());
  readonly pace = new FramePace();
  readonly problems = new ProblemList(this.frames.redraw);
  readonly #hasStatusBar: boolean;
  readonly #redraw = { now: this.frames.redraw, soon: (): void => this.frames.redrawSoon(OUTPUT_FRAME_MS / 2) };
  readonly #viewOf = perKey((record: RunRecord) => new JobView(record, this.#redraw));
  #board: Board;
  /** As of the last frame. */
  #arrangement: Arrangement | undefined;
  #draft: Draft | undefined;
  #opened: JobView | undefined;
  /** The job that has the keyboard. */
  #attended: JobView | undefined;
  #messageTimer: NodeJS.Timeout | undefined;
  #tickTimer: NodeJS.Timeout | undefined;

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

  get focus(): JobView {
    return this.#opened ?? this.front;
  }

  /** Those whose problems `L` lists. */
  get #listedViews(): JobView[] {
    return this.#opened ? [this.#opened] : this.views;
  }

  get #hasProblems(): boolean {
    return this.#listedViews.some(({ shown }) => shown !== undefined && shown.problems.length > 0);
  }

  get #top(): View | undefined {
    return topOf(this.#board.stack, this.#hasProblems);
  }

  press(key: string): void {
    // That is how Escape and a key look when they arrive in one read.
    const isPair = key.startsWith('Alt-') && this.#board.input.name !== 'prompt';
    for (const part of isPair ? ['Escape', key.slice('Alt-'.length)] : [key]) this.#obey({ type: 'key', key: part });
  }

  /** The cell is counted from 0. Off all panes, the wheel is for the one that has the keys. */
  point(action: MouseAction, x: number, y: number): void {
    const withKeys = { view: this.#top?.id ?? idOfJob(this.front.record.spec.name) };
    const target = targetAt(this.frames.getSnapshot(), x, y) ?? (action === 'click' ? undefined : withKeys);
    this.#obey({ type: 'mouse', action, target });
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
    this.#followBoard();
    this.frames.redraw();
  }

  openSelectedRow(): string | undefined {
    const { front } = this;
    const spec = jobOfSelection(front);
    if ('refusal' in spec) return spec.refusal;
    // The row is the reader's choice from here on, also if they have not moved the selection.
    front.steer({ type: 'reveal', position: { line: front.pager.selectedLine ?? 0, column: 0 } });
    this.#closeOpened();
    this.frames.hold(OPENING_MS);
    this.#opened = this.#viewOf(this.jobs.startAside(spec));
    this.dispatch({ type: 'row-opened' });
    return undefined;
  }

  bringForward(view: JobView): void {
    if (view !== this.#opened) this.dispatch({ type: 'bring-forward', job: view.record.spec.name });
  }

  /** Keys that arrive together are all handled before the next frame, and each must find what the last has left. */
  #obey(event: BoardEvent): void {
    this.#prepare();
    this.dispatch(event);
  }

  /** Opens and closes what belongs to the board's views and prompts. */
  #followBoard(): void {
    const { stack, input } = this.#board;
    if (!holds(stack, 'opened row')) this.#closeOpened();
    if (!holds(stack, 'problems')) this.problems.reset();
    if (input.name !== 'prompt') this.#draft = undefined;
    else this.#draft ??= this.#top?.id === 'problems' ? this.problems.draftSearch() : new QueryDraft(this.focus.pager);
    this.#attend(input.name === 'typing' ? this.focus : undefined);
  }

  #closeOpened(): void {
    if (this.#opened) this.jobs.closeAside(this.#opened.record);
    this.#opened = undefined;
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
      case 'act':
        this.#tell(HANDLERS[effect.action](this, effect.action));
        return;
      case 'act-in-list':
        this.#tell(actInList(this, effect.action));
        return;
      case 'scroll':
        this.#viewWithId(effect.view)?.steer({ type: 'scroll', by: effect.by });
        return;
      case 'click':
        this.#click(effect.view, effect.row);
        return;
      case 'add-arguments':
        this.say(this.focus.addArguments(effect.text));
        return;
      case 'send':
        this.focus.type(bytesOfKey(effect.key));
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

  #tell(answer: unknown, job = this.focus.record.spec.name): void {
    if (answer instanceof Promise) void answer.then((text) => this.#tell(text, job));
    else if (typeof answer === 'string') this.say(answer, job);
  }

  #click(id: ViewId, row: number): void {
    if (id === 'problems') this.problems.selectRow(row);
    const view = this.#viewWithId(id);
    if (view?.pager.selectRow(row) && this.#opened) this.#tell(this.openSelectedRow());
  }

  #viewWithId(id: ViewId): JobView | undefined {
    return id === 'opened row' ? this.#opened : this.views.find(({ record }) => idOfJob(record.spec.name) === id);
  }

  #context(): BoardContext {
    const { records } = this.jobs;
    const { isInHistory, pager, record } = this.focus;
    return {
      now: performance.now(),
      jobs: records.map(({ spec, verdict, isRunning }) => ({ name: spec.name, verdict, isRunning })),
      isInHistory,
      hasFilter: pager.search.queries.filter !== undefined,
      hasCommand: !record.spec.command.readsPipe,
      pageRows: this.#arrangement?.panes[0]?.area.rows ?? 1,
      hasProblems: this.#hasProblems,
      helpRows: this.#top?.id === 'help' ? layOutHelp(this.console.size.columns, records.length > 1).rows : 0,
    };
  }

  #createListener(): RecordListener {
    return {
      isInteractive: true,
      bytesToKeep: ({ display }) => display.maxOutputBytes,
      sizeOf: (record) => sizeIn(this.#arrange(this.#scene()), this.#viewOf(record), this.front),
      neededLine: (record) => this.#viewOf(record).pager.neededLine,
      onStart: (record) => {
        if (record === this.#attended?.record) record.revealLive();
        this.#noteRun(record);
      },
      onOutput: (record, bytes) => {
        this.#noteOutput(record, bytes.length);
        return undefined;
      },
      onEnd: (record, { stopReason }) => {
        if (record === this.#attended?.record && stopReason !== 'restart') this.dispatch({ type: 'stop-typing' });
        if (record === this.#opened?.record) this.frames.release();
        this.#noteRun(record);
      },
      onVerdict: (record, verdict, previous) => {
        if (!this.jobs.records.includes(record)) return;
        const { name, title, display } = record.spec;
        const news = display.notify && newsOf(record, verdict, previous, this.#viewOf(record).pager.comparison.isOn);
        if (news) this.console.write(notificationCode(title, news));
        this.dispatch({ type: 'verdict', job: name, verdict, previous });
      },
      onChange: (record) => this.#redrawFor(record),
      onAnnouncement: (text) => this.say(text),
      onReload: ([warning]) => {
        this.#draft?.cancel();
        this.dispatch({ type: 'reloaded' });
        this.say(this.jobs.configError === undefined ? printable(warning ?? 'config reloaded') : undefined);
      },
    };
  }

  /** The output of a job that is out of sight needs no frame. */
  #noteOutput(record: RunRecord, byteCount: number): void {
    const view = this.#viewOf(record);
    view.noteOutput();
    if (view === this.#opened) this.frames.release();
    const panes = this.#arrangement?.panes ?? [];
    const gapMs = this.pace.noteOutput(byteCount, { isEcho: this.#attended !== undefined, isSplit: panes.length > 1 });
    const isOnShow = panes.length === 0 || panes.some((pane) => pane.view === view || pane.id === 'problems');
    if (record.live === record.newest && isOnShow) this.frames.redrawSoon(gapMs);
  }

  #noteRun(record: RunRecord): void {
    this.#viewOf(record).noteRun();
    if (this.#board.message) this.dispatch({ type: 'run-changed', job: record.spec.name });
    this.#redrawFor(record);
  }

  /** A monitor's run shows nothing until it ends or has lasted a while, and so its start needs no frame. */
  #redrawFor(record: RunRecord): void {
    const isUnseen = record.live?.start.cause === 'interval' && record.live !== record.newest && !saysRunning(record);
    const dueMs = isUnseen && record === this.focus.record ? nextTickMs(record, true) : undefined;
    if (dueMs !== undefined) this.#scheduleTick(dueMs);
    else this.frames.redraw();
  }

  #scene(): Scene {
    return { board: this.#board, top: this.#top, views: this.views, front: this.front, opened: this.#opened };
  }

  #arrange(scene: Scene): Arrangement {
    return arrange(scene, this.console.size, this.#hasStatusBar);
  }

  /** Gives each view its size, and brings those on show up to date. */
  #prepare(): Scene & Arrangement {
    for (const view of [this.front, ...this.#listedViews]) view.present();
    const scene = this.#scene();
    const arrangement = this.#arrange(scene);
    this.#arrangement = arrangement;
    const active = new Set([scene.front, this.focus, ...arrangement.panes.flatMap(({ view }) => view ?? [])]);
    for (const view of new Set([...active, ...scene.views.filter(({ record }) => record.live)]))
      view.resize(sizeIn(arrangement, view, scene.front));
    for (const view of active) view.prepare();
    const list = arrangement.panes.find(({ id }) => id === 'problems');
    if (list) this.problems.refresh(this.#listedViews, list.area);
    return { ...scene, ...arrangement };
  }

  /** The bar counts the seconds of a run in progress. Without one, no timer is left. */
  #scheduleTick(delayMs: number | undefined): void {
    clearTimeout(this.#tickTimer);
    if (delayMs !== undefined) this.#tickTimer = setTimeout(this.frames.redraw, delayMs + 1);
  }

  #buildFrame(): Frame {
    const { console, jobs, problems } = this;
    const scene = this.#prepare();
    const { record } = scene.views.find((view) => view.record.state === 'failed') ?? scene.front;
    console.setTitle(
      `${record.state}: ${withAddedArguments(record.spec.command.label, record.decisiveStart)} - trackit`,
    );
    this.#scheduleTick(nextTickMs(this.focus.record, scene.layout.hasStatusRow));
    return buildFrame({
      ...scene,
      problems,
      columns: console.size.columns,
      hasColour: console.hasColour,
      configError: jobs.configError,
      obstacle: jobs.describeObstacle(scene.front.record),
    });
  }
}
