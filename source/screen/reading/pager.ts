import { isDeepStrictEqual } from 'node:util';
import type { Entry } from '../../jobs/history.js';
import type { DisplaySpec } from '../../options/job-spec.js';
import { type Anchor, anchorAt, type Sighting } from '../../output/anchor.js';
import type { Output } from '../../output/output.js';
import type { Direction, Match } from '../../output/search/matches.js';
import type { Size } from '../../support/size.js';
import type { ReadingStatus } from '../bars/status.js';
import { Comparison } from './comparison.js';
import { Header } from './header.js';
import { LiveSearch } from './live-search.js';
import { linesInView, type Page, paintPage, reaches } from './page.js';
import { PlaceFinder } from './place-finder.js';
import {
  firstPlace,
  type Habits,
  isFollowing,
  isReaders,
  type Move,
  type Place,
  type PlaceEvent,
  reducePlace,
  viewOf,
} from './place.js';
import { type Position, rowsOf, TOP } from './rows.js';
import { type SelectionRule, selectionRuleOf } from './selection.js';
import { isSelectable, leftToShow } from './viewport.js';

export interface Bookmark {
  readonly place: Place;
  readonly left: number;
}

/** The ways to ask for a frame. */
export interface Redraw {
  /** For another output, which the reader is waiting for. */
  readonly now: () => void;
  /** For the progress of a search or a comparison. */
  readonly soon: () => void;
}

/** Feeds the place's reducer for one job's pane, and takes over each new output. */
export class Pager {
  readonly search: LiveSearch;
  readonly comparison: Comparison;
  readonly header: Header;
  size: Size = { columns: 1, rows: 1 };
  readonly #display: DisplaySpec;
  readonly #habits: Habits;
  readonly #selection: SelectionRule | undefined;
  readonly #finder: PlaceFinder;
  readonly #redraw: Redraw;
  #place: Place;
  #left = 0;
  #followsCursor = false;
  /** What the user has chosen with a key. */
  #wantsWrap: boolean | undefined;
  #entry: Entry | undefined;
  #page: Page | undefined;

  constructor(display: DisplaySpec, redraw: Redraw) {
    this.search = new LiveSearch(redraw.soon);
    this.comparison = new Comparison(display.diff, redraw.soon);
    this.header = new Header(display);
    this.#display = display;
    this.#habits = { goesToErrors: display.goesToErrors, followsTail: display.placement === 'tail' };
    this.#selection = selectionRuleOf(display);
    this.#finder = new PlaceFinder(redraw.soon);
    this.#redraw = redraw;
    this.#place = firstPlace(this.#habits);
  }

  /** The one on show. */
  get entry(): Entry | undefined {
    return this.#entry;
  }

  get visible(): readonly Position[] {
    return this.#currentPage?.visible ?? [];
  }

  get selectedLine(): number | undefined {
    return this.#currentPage?.selectedLine;
  }

  /** The rows that scroll. */
  get height(): number {
    return this.#currentPage?.geometry.height ?? this.size.rows;
  }

  get bookmark(): Bookmark {
    return { place: this.#place, left: this.#left };
  }

  /** The last line that the reader needs of a history. */
  get neededLine(): number {
    if (isFollowing(this.#place) || this.search.isOn || this.comparison.isOn) return Infinity;
    return Math.max(this.visible.at(-1)?.line ?? 0, this.#finder.lostLine ?? 0);
  }

  get #wraps(): boolean {
    return this.#wantsWrap ?? (this.header.isTable ? this.#display.wrapsTables : this.#display.wrap);
  }

  get #currentPage(): Page | undefined {
    this.#page ??= this.#entry && this.#layOut(this.#entry.output);
    return this.#page;
  }

  /** Call it before each frame and each key, since the output, the size or a query may have changed. */
  refresh(): void {
    this.#page = undefined;
    if (this.#entry) this.header.examine(this.#entry.output);
    this.search.refresh(this.#entry?.hasMore === true && !this.#entry.output.isComplete);
  }

  compareWith(before: Entry | undefined): void {
    this.comparison.refresh(before?.output, this.#entry?.output);
    this.#page = undefined;
  }

  /** Shows an entry now, or once the reader's rows have been found in it. They always are in one that is settled. */
  offer(entry: Entry | undefined, isSettled: boolean): void {
    if (entry === this.#entry) this.#finder.cancel();
    else if (!entry || !this.#holdsRows()) this.show(entry);
    else {
      const anchorOf = (): Anchor | undefined => this.#anchor();
      this.#finder.look(anchorOf, entry.output, isSettled, (found) => this.#takeOver(entry, found));
    }
  }

  /** Shows an entry at once, at the same line. */
  show(entry: Entry | undefined): void {
    if (entry === this.#entry) return;
    this.#finder.cancel();
    this.#entry?.output.forgetLines();
    this.#entry = entry;
    this.search.apply(this.search.queries, entry?.output);
    this.refresh();
  }

  /** A move by the user. */
  move(move: Move): void {
    this.#finder.forget();
    this.search.stopSeeking();
    if (move.type === 'top' || move.type === 'visit') this.#left = 0;
    this.dispatch(move);
  }

  dispatch(event: PlaceEvent): void {
    const page = this.#currentPage;
    if (page) this.#goTo(reducePlace(this.#place, event, { ...this.#habits, geometry: page.geometry }));
  }

  /** Follows the end, also before there is any output. */
  followEnd(): void {
    this.returnTo({ place: { name: 'end' }, left: 0 });
  }

  /** While the user types to the command, the view is the command's screen. Afterwards it is trackit's again. */
  followCursor(isOn: boolean): void {
    this.#followsCursor = isOn;
    if (isOn) this.search.apply({});
    this.returnTo({ place: isOn ? { name: 'end' } : { name: 'automatic', top: 'end' }, left: 0 });
  }

  returnTo({ place, left }: Bookmark): void {
    this.#left = left;
    this.#goTo(place);
  }

  shift(by: number): void {
    if (!this.#wraps && (by < 0 || this.#reaches(this.#left + this.size.columns)))
      this.#left = Math.max(0, this.#left + by);
  }

  /** The text at the top left stays in view. */
  toggleWrap(): void {
    const [top = TOP] = this.visible;
    const column = this.#wraps ? 0 : this.#left;
    const place = this.#place;
    this.#wantsWrap = !this.#wraps;
    this.returnTo({ place: isFollowing(place) ? place : ({ ...place, top: { ...top, column } } as Place), left: 0 });
  }

  /** Ends the search and the filter, and stays at the line that the reader is on. */
  clearQueries(): void {
    const { filter } = this.search.queries;
    const { visible, selectedLine: line = visible[0]?.line } = this;
    this.search.apply({});
    this.#page = undefined;
    if (!filter || line === undefined) return;
    const row = visible.findIndex((other) => other.line === line);
    this.move({ type: 'stay', line, row, isGrowing: this.#entry?.output.isComplete === false });
  }

  /** Goes to the next match: from the current one if the reader is still at it, and else from where they are. */
  seek(direction: Direction): void {
    this.refresh();
    const { current } = this.search;
    const { visible, selectedLine } = this;
    const lines = selectedLine === undefined ? visible.map(({ line }) => line) : [selectedLine];
    const from = current && lines.includes(current.line) ? current : (lines[0] ?? 0);
    this.search.seek(from, direction, (match) => this.#reveal(match));
  }

  /** Selects what is in this row of the pane. Returns whether that can be selected. */
  selectRow(row: number): boolean {
    const page = this.#currentPage;
    const position = page?.visible[row - page.headerLines];
    if (!page || !position || !isSelectable({ ...position, column: 0 }, page.geometry)) return false;
    this.move({ type: 'reveal', position });
    return true;
  }

  /** The cell of the pane in which the command has its cursor. */
  locateCursor(): { x: number; y: number } | undefined {
    const page = this.#currentPage;
    if (!this.#followsCursor || !page || page.output.isFinished) return undefined;
    const { line, column } = page.output.cursor;
    const y = page.visible.findLastIndex((row) => row.line === line && row.column <= column);
    const x = Math.min(column - (page.visible[y]?.column ?? 0), this.size.columns - 1);
    return y < 0 ? undefined : { x, y: y + page.headerLines };
  }

  paint(hasColour: boolean, problemLine?: number): string[] {
    const page = this.#currentPage;
    if (!page) return [];
    // Lines that have become shorter would leave the pane empty.
    if (page.output.isComplete && this.#left > 0 && !this.#reaches(this.#left)) this.#left = 0;
    const { search, comparison } = this;
    return paintPage(page, { left: this.#left, wraps: this.#wraps, hasColour, search, comparison, problemLine });
  }

  status(): ReadingStatus {
    const { output, headerLines = 0, visible = [] } = this.#currentPage ?? {};
    const lines = linesInView({ visible });
    const [first] = lines;
    const last = lines.at(-1) ?? 0;
    const total = output?.endLine ?? 0;
    return {
      position:
        first === undefined ? undefined : { first: first === headerLines ? 1 : first + 1, last: last + 1, total },
      hasMore: this.#entry?.hasMore,
      left: this.#left,
      isCut: !this.#wraps && this.#reaches(this.#left + this.size.columns),
      isFollowing: isFollowing(this.#place),
      droppedLines: output?.store.droppedLines ?? 0,
      droppedBytes: output?.store.droppedBytes ?? 0,
      search: this.search.describe('search'),
      filter: this.search.describe('filter'),
      diff: this.comparison.describe(),
    };
  }

  #goTo(place: Place): void {
    if (isDeepStrictEqual(place, this.#place)) return;
    this.#place = place;
    this.#page = this.#page && { ...this.#page, ...viewOf(place, this.#page.geometry) };
  }

  /** At the very top, a reader wants to see what comes there, as a new commit does. */
  #isAtTop(): boolean {
    const page = this.#currentPage;
    const place = this.#place;
    const top = isReaders(place) ? page?.geometry.rows.at(place.top) : undefined;
    return top !== undefined && !page?.geometry.rows.step(top, -1) && this.#finder.lostLine === undefined;
  }

  #holdsRows(): boolean {
    return this.#place.name === 'selected' || (this.#place.name === 'reading' && !this.#isAtTop());
  }

  #anchor(): Anchor | undefined {
    const { output, visible = [], selectedLine } = this.#currentPage ?? {};
    if (!output) return undefined;
    const key = this.#selection?.keyOf(output.text(selectedLine ?? 0) ?? '') ?? { words: [] };
    const lines = visible.map(({ line }) => line);
    return anchorAt(output, lines, selectedLine === undefined ? undefined : { ...key, line: selectedLine });
  }

  #takeOver(entry: Entry, found: Sighting | undefined): void {
    if (found)
      this.dispatch({ type: 'found', line: this.#isAtTop() ? 0 : found.line, selectedLine: found.selectedLine });
    this.show(entry);
    this.#redraw.now();
  }

  #reaches(column: number): boolean {
    return this.#currentPage !== undefined && reaches(this.#currentPage, column);
  }

  #reveal({ block, line, start, end }: Match): void {
    this.#page = undefined;
    const output = this.#entry?.output;
    const text = this.#wraps ? output?.wrappedLine(line) : output?.line(line);
    if (!text) return;
    const column = text.columnOf(block, start);
    this.move({ type: 'reveal', position: { line, column } });
    this.#left = this.#wraps ? 0 : leftToShow(column, text.columnOf(block, end), this.#left, this.size.columns);
  }

  #layOut(output: Output): Page {
    const { columns: width, rows: paneRows } = this.size;
    const headerLines = Math.min(this.header.stayingLines, output.endLine, paneRows - 1);
    const rows = rowsOf(output, {
      firstLine: headerLines,
      endLine: Math.max(output.endLine, this.#followsCursor ? output.cursor.line + 1 : 0),
      filter: this.search.usableFilter,
      wrapWidth: this.#wraps ? width : undefined,
      goneAbove: this.comparison.goneAbove,
    });
    const rule = this.#followsCursor ? undefined : this.#selection;
    const canSelect = (line: number): boolean =>
      line >= this.header.lineCount && rule?.canSelect(output.text(line) ?? '') === true;
    const geometry = { rows, width, height: paneRows - headerLines, canSelect: rule && canSelect };
    return { output, geometry, headerLines, ...viewOf(this.#place, geometry) };
  }
}
