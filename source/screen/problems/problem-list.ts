import { showsFailure } from '../../jobs/history.js';
import type { Direction } from '../../output/search/matches.js';
import { perKey } from '../../support/lazy.js';
import type { Size } from '../../support/size.js';
import type { ReadingStatus } from '../bars/status.js';
import { itemsInView, LIST_START, type ListShape, type ScrolledList, selectIn } from '../board/scrolled-list.js';
import type { JobView } from '../reading/job-view.js';
import { countProblems } from '../reading/problem-cursor.js';
import type { Draft } from '../reading/query-draft.js';
import { type Excerpt, excerptOf, headingOf, paintExcerpt, type ProblemBlock } from './blocks.js';
import { ListSearch } from './list-search.js';
import { indexOfSame, inOrder, itemsOf, type Listed } from './listing.js';

const MOST_ROWS_OF_BLOCK = 30;
/** The heading, the note about a cut, and the empty row below. */
const OTHER_ROWS_OF_BLOCK = 3;

/** The problems of all jobs as blocks, of which one is selected. Only those near the view are ever laid out. */
export class ProblemList {
  readonly search = new ListSearch();
  isFolded = false;
  readonly #redraw: () => void;
  #size: Size = { columns: 1, rows: 1 };
  /** What the items were made from. */
  #sources: readonly unknown[] = [];
  #items: readonly Listed[] = [];
  #summary = '';
  #list: ScrolledList = LIST_START;
  /** What the user has selected, which a run in progress may not have printed yet. Without it, the first is selected. */
  #chosen: { item: Listed; index: number } | undefined;
  #excerptOf: (item: Listed) => Excerpt = this.#createExcerpts();

  constructor(redraw: () => void) {
    this.#redraw = redraw;
  }

  get selected(): Listed | undefined {
    return this.#items[this.#list.selected];
  }

  /** How many blocks a page has. */
  get pageLength(): number {
    return Math.max(1, itemsInView(this.#list, this.#shape).length - Number(!this.isFolded));
  }

  get #shape(): ListShape {
    // The last block needs no empty row below it.
    const room = this.#size.rows + Number(!this.isFolded);
    return { count: this.#items.length, room, heightOf: (index) => this.#heightOf(index) };
  }

  /** Call it before each frame. */
  refresh(views: readonly JobView[], size: Size): void {
    this.#size = size;
    this.#excerptOf = this.#createExcerpts();
    const sources = views.flatMap(({ shown }) => [
      shown,
      shown?.problems,
      shown?.isScanned,
      shown && showsFailure(shown),
    ]);
    if (sources.length !== this.#sources.length || sources.some((source, index) => source !== this.#sources[index])) {
      this.#sources = sources;
      this.#takeItems(inOrder(views.flatMap(itemsOf), this.#items));
    }
    this.#list = selectIn(this.#list, this.#list.selected, this.#shape);
  }

  /** The list has been closed. */
  reset(): void {
    this.search.apply(undefined);
    this.#sources = [];
    this.#items = [];
    this.#list = LIST_START;
    this.#chosen = undefined;
  }

  move(by: number): void {
    this.#select(this.#list.selected + by);
  }

  selectRow(row: number): void {
    let end = 0;
    for (const index of itemsInView(this.#list, this.#shape)) {
      const start = end;
      end += this.#heightOf(index);
      if (row >= start && row < end) this.#select(index);
    }
  }

  /** With `includesSelected`, it stays if the selected block has a match. */
  seek(direction: Direction, includesSelected = false): void {
    const from = this.#list.selected + (includesSelected ? 0 : direction);
    this.search.seek(this.#items, from, direction, (index) => {
      if (index !== undefined) this.#select(index);
      this.#redraw();
    });
  }

  draftSearch(): Draft {
    const { query } = this.search;
    const { selected } = this.#list;
    const apply = (wanted: typeof query): void => {
      this.search.apply(wanted);
      this.#select(selected);
    };
    return {
      edit: (prompt) => {
        apply(prompt.text === '' ? query : prompt);
        if (prompt.text !== '') this.seek(1, true);
      },
      accept: ({ text }) => {
        if (text === '') this.seek(1);
      },
      cancel: () => apply(query),
    };
  }

  paint(hasColour: boolean, hasSeveralJobs: boolean): ProblemBlock[] {
    return itemsInView(this.#list, this.#shape).flatMap((index) => {
      const item = this.#items[index];
      if (!item) return [];
      const { place, message } = headingOf(item);
      const job = hasSeveralJobs ? item.view.record.spec.name : undefined;
      const heading = {
        number: index + 1,
        job,
        place,
        severity: item.severity,
        isSelected: index === this.#list.selected,
      };
      if (this.isFolded) return { ...heading, message, rows: [], cutLines: 0 };
      const excerpt = this.#excerptOf(item);
      const rows = paintExcerpt(item, excerpt, this.#size.columns, this.search.marksIn(item.entry.output, hasColour));
      return { ...heading, rows, cutLines: excerpt.cutLines };
    });
  }

  status(): ReadingStatus {
    return { problems: `#${this.#list.selected + 1} of ${this.#summary}`, search: this.search.describe() };
  }

  describeKeys(): string {
    if (this.isFolded) return 'z unfolds, Enter opens, Esc leaves';
    const fits = this.#list.top === 0 && selectIn(LIST_START, Infinity, this.#shape).top === 0;
    return `${fits ? '' : 'z folds, '}Enter opens, Esc leaves`;
  }

  #takeItems(items: readonly Listed[]): void {
    const chosen = this.#chosen;
    this.#items = items;
    this.#summary = countProblems(items.map(({ severity }) => severity));
    this.#list = { ...this.#list, selected: chosen ? indexOfSame(items, chosen.item, chosen.index) : 0 };
    if (chosen && items.every(({ entry }) => entry.isScanned) && items.length > 0) this.#select(this.#list.selected);
  }

  #select(index: number): void {
    this.#list = selectIn(this.#list, index, this.#shape);
    const { selected: item } = this;
    // At the very top, a reader wants the first error of each run.
    this.#chosen = item && this.#list.selected > 0 ? { item, index: this.#list.selected } : undefined;
  }

  #heightOf(index: number): number {
    const item = this.#items[index];
    if (this.isFolded || !item) return 1;
    const { rows, cutLines } = this.#excerptOf(item);
    return rows.length + OTHER_ROWS_OF_BLOCK - Number(cutLines === 0);
  }

  /** They hold for one frame, since a tool may add lines to its last problem. */
  #createExcerpts(): (item: Listed) => Excerpt {
    const { columns, rows } = this.#size;
    const mostRows = Math.max(1, Math.min(MOST_ROWS_OF_BLOCK, rows + 1 - OTHER_ROWS_OF_BLOCK));
    return perKey((item: Listed) => excerptOf(item, columns, mostRows));
  }
}
