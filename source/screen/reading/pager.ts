import type { DisplaySpec } from '../../options/job-spec.js';
import { type Anchor, anchorAt, findAnchor } from '../../output/anchor.js';
import type { Line } from '../../output/display/line.js';
import { type Mark, paintRow, paintUnmarkedRow } from '../../output/display/paint.js';
import type { Output } from '../../output/output.js';
import type { Problem } from '../../output/problems/problem.js';
import type { Direction, Match } from '../../output/search/matches.js';
import type { Size } from '../../support/size.js';
import { Background } from '../../support/slices.js';
import { type Position, rowsOf } from './rows.js';
import type { ReadingStatus } from '../bars/status.js';
import { type Geometry, type Move, moveViewport, TOP, type Viewport, visibleRows } from './viewport.js';
import type { Goal } from './placement.js';
import { Comparison } from './comparison.js';
import { LiveSearch } from './live-search.js';

export interface PaintOptions {
  readonly hasColour: boolean;
  /** The line of the current problem. */
  readonly selectedLine?: number;
}

export interface Bookmark {
  readonly viewport: Viewport;
  readonly isSteered: boolean;
}

/** In a larger output that is still growing, the line being read is looked for only at the end of the run. */
const MOST_LINES_ANCHORED_WHILE_RUNNING = 20_000;

/** One person's place in one job's output, and what is marked there. */
export class Pager {
  readonly search: LiveSearch;
  readonly comparison: Comparison;
  readonly #redraw: () => void;
  readonly #anchoring = new Background();
  #viewport: Viewport;
  #size: Size = { columns: 1, rows: 1 };
  readonly #isAuto: boolean;
  /** With `-f`, the end takes the place of the top, and of an error until the user has gone to one. */
  readonly #followsTail: boolean;
  /** The user has gone to an error, and wants the next one after their fix. */
  #isAtErrors = false;
  /** The user has chosen a place, and so the view is not moved for them. */
  #isSteered = false;
  /** The user has gone to the end, which then takes the place of the top. */
  #prefersEnd = false;
  #followsCursor = false;
  #output: Output | undefined;
  #anchor: Anchor | undefined;
  /** Set until the place has been checked against a new output that is complete. */
  #isArriving = false;

  constructor(display: DisplaySpec, redraw: () => void) {
    this.#viewport = { top: TOP, left: 0, wrap: display.wrap, follow: display.placement === 'tail' ? 'on' : 'off' };
    this.search = new LiveSearch(redraw);
    this.comparison = new Comparison(display.diff, redraw);
    this.#redraw = redraw;
    this.#isAuto = display.goesToErrors;
    this.#followsTail = display.placement === 'tail';
  }

  get size(): Size {
    return this.#size;
  }

  get bookmark(): Bookmark {
    return { viewport: this.#viewport, isSteered: this.#isSteered };
  }

  resize(size: Size): void {
    this.#size = size;
  }

  returnTo({ viewport, isSteered }: Bookmark): void {
    this.#viewport = viewport;
    this.#isSteered = isSteered;
  }

  /** While the user types to the command, the view is the command's screen. */
  followCursor(isOn: boolean): void {
    if (isOn === this.#followsCursor) return;
    this.#followsCursor = isOn;
    this.#isSteered = false;
    if (isOn) this.search.apply({});
    this.#viewport = { ...this.#viewport, left: 0, follow: 'on' };
  }

  /** The cell of the pane in which the command has its cursor. */
  locateCursor(): { x: number; y: number } | undefined {
    if (!this.#followsCursor || !this.#output || this.#output.isFinished) return undefined;
    const { line, column } = this.#output.cursor;
    const visible = this.visible();
    const y = visible.findLastIndex((row) => row.line === line && row.column <= column);
    return y < 0 ? undefined : { x: Math.min(column - (visible[y]?.column ?? 0), this.#size.columns - 1), y };
  }

  letGo(): void {
    this.#isSteered = false;
    this.#prefersEnd = false;
    this.#isAtErrors = false;
  }

  /** Ends the search and the filter, and stays at the line that is on top. Returns whether there was either. */
  clearQueries(): boolean {
    const { search, filter } = this.search.queries;
    if (!search && !filter) return false;
    const [top = TOP] = this.visible();
    this.#viewport = { ...this.#viewport, top };
    this.#isSteered ||= this.#viewport.follow !== 'on' && top.line > 0;
    this.search.apply({});
    return true;
  }

  /** Goes where the view belongs, unless the user has chosen a place or a flag has. */
  aim(goal: Goal): void {
    if (!this.#choosesPlace) return;
    if (typeof goal === 'object' && (!this.#followsTail || this.#isAtErrors)) {
      this.frame(goal);
      return;
    }
    const follows = goal !== 'top' || this.#prefersEnd || this.#followsTail;
    this.#viewport = { ...this.#viewport, top: TOP, follow: follows ? 'on' : 'off' };
    this.#anchor = undefined;
    this.#anchoring.cancel();
  }

  /** Whether the place is trackit's to choose. */
  get #choosesPlace(): boolean {
    return this.#isAuto && !this.#isSteered && !this.#followsCursor;
  }

  /** Stops following the end where that would take this line out of view. */
  keepInView(line: number): void {
    if (!this.#choosesPlace || this.#prefersEnd || this.#followsTail || this.#viewport.follow !== 'on') return;
    const [top = TOP] = this.visible();
    if (top.line > line || (top.line === line && top.column > 0))
      this.move({ type: 'frame', messageLine: line, placeLine: line });
  }

  frame({ messageLine, places }: Problem): void {
    const { follow } = this.#viewport;
    this.move({ type: 'frame', messageLine, placeLine: places[0].line });
    if ((!this.#isAuto || this.#followsTail) && follow !== 'off')
      this.#viewport = { ...this.#viewport, follow: 'yielded' };
  }

  /** The user has gone to a problem, and so gives the view back for the next run's. */
  noteVisitToProblem(): void {
    this.#isAtErrors = true;
    this.#isSteered = false;
  }

  /** A run has passed, so the user is done with its errors. */
  notePass(): void {
    this.#isAtErrors = false;
  }

  /** A move by the user. Going to either end gives the view back. */
  steer(move: Move): void {
    this.move(move);
    if (!this.#output || !this.#isAuto || move.type === 'shift' || move.type === 'wrap') return;
    const { rows } = this.#geometry(this.#output);
    const direction = move.type === 'scroll' && move.by < 0 ? -1 : 1;
    const edge = this.visible().at(direction === 1 ? -1 : 0);
    const isAtEnd = move.type === 'scroll' && (!edge || !rows.step(edge, direction));
    const hasScrolledToEnd = isAtEnd && direction === 1 && (this.visible()[0]?.line ?? 0) > 0;
    this.#prefersEnd = move.type === 'bottom' || hasScrolledToEnd;
    const isAtEitherEnd = isAtEnd || move.type === 'top' || move.type === 'bottom';
    this.#isSteered = this.#followsTail ? !this.#prefersEnd && this.#viewport.follow !== 'on' : !isAtEitherEnd;
    if (move.type !== 'scroll') this.#isAtErrors = false;
    if (this.#prefersEnd) this.#viewport = { ...this.#viewport, follow: 'on' };
  }

  show(output: Output | undefined): void {
    const old = this.#output;
    if (output === old) return;
    const { top, follow } = this.#viewport;
    const isAtTop = !old || (top.line <= (this.#geometry(old).rows.at(TOP)?.line ?? 0) && top.column === 0);
    if (old && isAtTop && old.isComplete && old.endLine > 0) this.#viewport = { ...this.#viewport, top: TOP };
    // If the last output never got as far as the line being read, the search for it goes on in this one.
    this.#anchor =
      isAtTop || follow === 'on' || (this.#isAuto && !this.#isSteered)
        ? undefined
        : (anchorAt(old, top.line) ?? this.#anchor);
    this.#anchoring.cancel();
    old?.forgetLines();
    this.#output = output;
    this.#isArriving = true;
    this.search.apply(this.search.queries, output);
  }

  move(move: Move): void {
    if (!this.#output) return;
    this.#anchor = undefined;
    this.#anchoring.cancel();
    this.#viewport = moveViewport(this.#viewport, move, this.#geometry(this.#output));
  }

  /** Goes to the next match: from the current one if that is in view, and else from the view. */
  seek(direction: Direction): void {
    const { current } = this.search;
    const visible = this.visible();
    const from = current && visible.some(({ line }) => line === current.line) ? current : (visible[0]?.line ?? 0);
    this.search.seek(from, direction, (match) => this.#reveal(match));
  }

  visible(): Position[] {
    this.search.refresh();
    return this.#output ? visibleRows(this.#viewport, this.#geometry(this.#output)) : [];
  }

  paint({ hasColour, selectedLine }: PaintOptions): string[] {
    const output = this.#output;
    if (!output) return [];
    if (output.isComplete && output.isSilent) return [`\x1b[2m${'(no output)'.slice(0, this.#size.columns)}\x1b[0m`];
    const { rows } = this.#geometry(output);
    const { wrap } = this.#viewport;
    const hasMarks = this.search.matches !== undefined || this.comparison.isOn;
    const { columns: width } = this.#size;
    return this.visible().map((row) => {
      const left = wrap ? row.column : this.#viewport.left;
      const window = { left, right: Math.min(left + width, rows.endOf(row)), width };
      const line = this.#lineOf(output, row.line);
      if (!hasMarks && row.line !== selectedLine) return paintUnmarkedRow(line, window);
      return paintRow(line, window, (block): Mark[] => [
        ...this.comparison.marks(row.line),
        ...(row.line === selectedLine ? [{ start: 0, end: Infinity, sgr: '1;4;7' }] : []),
        ...this.search.marks(block, row.line, hasColour),
      ]);
    });
  }

  status(): ReadingStatus {
    const visible = this.visible();
    const first = visible[0];
    const last = visible.at(-1);
    const output = this.#output;
    return {
      position: output && first && last && { first: first.line + 1, last: last.line + 1, total: output.endLine },
      left: this.#viewport.left,
      isCut:
        !this.#viewport.wrap &&
        visible.some(({ line }) => output?.line(line).reaches(this.#viewport.left + this.#size.columns)),
      isFollowing: this.#viewport.follow === 'on',
      droppedLines: output?.store.droppedLines ?? 0,
      droppedBytes: output?.store.droppedBytes ?? 0,
      search: this.search.describe('search'),
      filter: this.search.describe('filter'),
      diff: this.comparison.describe(),
    };
  }

  /** Moves the view to where the line being read is in a new output. */
  holdPlace(): void {
    const output = this.#output;
    if (!output || !this.#isArriving || this.#anchoring.isBusy) return;
    const { isComplete } = output;
    const anchor = this.#anchor;
    this.#isArriving = !isComplete;
    const isAffordable = (): boolean =>
      output.endLine < MOST_LINES_ANCHORED_WHILE_RUNNING && !this.#anchoring.isResting(this.#redraw);
    if (anchor && (isComplete || isAffordable())) {
      this.#anchoring.run(findAnchor(anchor, output), (found) => {
        const line = found ?? anchor.line;
        if (line === this.#viewport.top.line && isComplete === output.isComplete) return;
        this.#viewport = { ...this.#viewport, top: { ...this.#viewport.top, line } };
        this.#redraw();
      });
    }
    const { left } = this.#viewport;
    if (isComplete && left > 0 && !this.visible().some(({ line }) => output.line(line).reaches(left))) {
      this.#viewport = { ...this.#viewport, left: 0 };
    }
  }

  #reveal({ block, line, start, end }: Match): void {
    const text = this.#output && this.#lineOf(this.#output, line);
    if (text)
      this.steer({ type: 'reveal', line, column: text.columnOf(block, start), endColumn: text.columnOf(block, end) });
  }

  #lineOf(output: Output, number: number): Line {
    return this.#viewport.wrap ? output.wrappedLine(number) : output.line(number);
  }

  #geometry(output: Output): Geometry {
    const { columns: width, rows: height } = this.#size;
    const { filter } = this.search;
    const endLine = Math.max(output.endLine, this.#followsCursor ? output.cursor.line + 1 : 0);
    return {
      rows: rowsOf(
        output,
        filter?.error === undefined ? filter : undefined,
        this.#viewport.wrap ? width : undefined,
        endLine,
      ),
      width,
      height,
      reaches: (line, column) => output.line(line).reaches(column),
    };
  }
}
