import { isDeepStrictEqual } from 'node:util';

/** What the terminal shows: a styled string for each row, none wider than the screen. It may jump to a later column. */
export interface Picture {
  readonly rows: readonly string[];
  /** Counted from 0. Without one, the cursor is hidden. */
  readonly cursor?: { readonly x: number; readonly y: number };
}

/** The rows from `top` to `bottom` move up by `distance`, or down if that is negative. */
interface Scroll {
  readonly top: number;
  readonly bottom: number;
  readonly distance: number;
  /** The length of the rows that need not be written again. */
  readonly saving: number;
}

/** What a row has from one jump to the next. The column is counted from 1. */
interface Stretch {
  readonly column: number;
  readonly text: string;
}

const WIPE = '\x1b[0m\x1b[H\x1b[J';
const HIDE_CURSOR = '\x1b[?25l';
const SHOW_CURSOR = '\x1b[?25h';
/** Between these, a terminal that knows them shows nothing half drawn. */
const BEGIN_UPDATE = '\x1b[?2026h';
const END_UPDATE = '\x1b[?2026l';
const JUMP_TO_COLUMN = /\x1b\[(\d+)G/g;
/** Anything but Latin letters and the lines of a box. */
const OF_DOUBTFUL_WIDTH = /[^\0-\u024f─│]/;
const LARGE_UPDATE_LENGTH = 1000;
/** The codes that scroll are about this long. */
const LEAST_SAVING = 30;

/** The codes that turn one picture into the next. Where rows have only moved, the terminal scrolls them. */
export function updateScreen(before: Picture | undefined, after: Picture): string {
  let codes = before ? '' : WIPE;
  let shown = before?.rows ?? [];
  const scroll = findScroll(shown, after.rows);
  if (scroll) {
    codes += scrollCodes(scroll);
    shown = scrolled(shown, scroll);
  }
  for (let y = 0; y < Math.max(shown.length, after.rows.length); y++) {
    const row = after.rows[y] ?? '';
    const old = shown[y] ?? '';
    if (row !== old) codes += rowCodes(y, old, row);
  }
  if (codes.length > LARGE_UPDATE_LENGTH) codes = BEGIN_UPDATE + codes + END_UPDATE;
  const { cursor } = after;
  if (codes === '' && isDeepStrictEqual(before?.cursor, cursor)) return '';
  return (
    (before?.cursor ? HIDE_CURSOR : '') + codes + (cursor ? `\x1b[${cursor.y + 1};${cursor.x + 1}H${SHOW_CURSOR}` : '')
  );
}

/**
 * Of a row that jumps to the same columns as before, only the stretches that differ are written. Each is written whole,
 * since terminals disagree about the width of some characters. For that reason it may also spill over into the next.
 */
function rowCodes(y: number, before: string, after: string): string {
  const oldStretches = stretchesOf(before);
  const stretches = stretchesOf(after);
  const jumpsAlike =
    stretches.length === oldStretches.length &&
    stretches.every(({ column }, index) => column === oldStretches[index]?.column);
  if (stretches.length === 1 || !jumpsAlike) return `\x1b[${y + 1}H\x1b[K${after}`;
  let codes = '';
  let mayHaveSpilled = false;
  for (const [index, { column, text }] of stretches.entries()) {
    if (text === oldStretches[index]?.text && !mayHaveSpilled) continue;
    mayHaveSpilled ||= OF_DOUBTFUL_WIDTH.test(text);
    const next = stretches[index + 1];
    const erase = next ? `\x1b[${next.column - column}X` : '\x1b[K';
    codes += `\x1b[${y + 1};${column}H${erase}${text}`;
  }
  return codes;
}

function stretchesOf(row: string): Stretch[] {
  const stretches: Stretch[] = [];
  let column = 1;
  let start = 0;
  for (const jump of row.matchAll(JUMP_TO_COLUMN)) {
    stretches.push({ column, text: row.slice(start, jump.index) });
    column = Number(jump[1]);
    start = jump.index + jump[0].length;
  }
  return [...stretches, { column, text: row.slice(start) }];
}

/** Tries the distances that would explain one of the first rows that have changed. */
function findScroll(before: readonly string[], after: readonly string[]): Scroll | undefined {
  const changed = [...after.keys()].filter((y) => after[y] !== before[y]);
  if (before.length !== after.length || changed.length < 3) return undefined;
  let best: Scroll | undefined;
  for (const y of changed.slice(0, 3)) {
    const cameFrom = before.indexOf(after[y] ?? '', y + 1);
    const wentTo = after.indexOf(before[y] ?? '', y + 1);
    const candidates = [
      cameFrom < 0 ? undefined : measure(before, after, cameFrom - y),
      wentTo < 0 ? undefined : measure(before, after, y - wentTo),
    ];
    for (const scroll of candidates) if (scroll && scroll.saving > (best?.saving ?? LEAST_SAVING)) best = scroll;
  }
  return best;
}

/** The stretch of rows that has moved by this distance and saves the most. */
function measure(before: readonly string[], after: readonly string[], distance: number): Scroll | undefined {
  let best: Scroll | undefined;
  let start = 0;
  let saving = 0;
  for (const [y, row] of after.entries()) {
    if (row !== before[y + distance]) {
      start = y + 1;
      saving = 0;
    } else if (row !== before[y]) {
      saving += row.length + 1;
      if (saving > (best?.saving ?? 0))
        best = { top: Math.min(start, start + distance), bottom: Math.max(y, y + distance), distance, saving };
    }
  }
  return best;
}

/** Deleting or inserting lines within a scroll region works in every terminal since the VT102. */
function scrollCodes({ top, bottom, distance }: Scroll): string {
  const move = distance > 0 ? `\x1b[${distance}M` : `\x1b[${-distance}L`;
  return `\x1b[${top + 1};${bottom + 1}r\x1b[${top + 1}H${move}\x1b[r`;
}

function scrolled(rows: readonly string[], { top, bottom, distance }: Scroll): string[] {
  const isInRegion = (y: number): boolean => y >= top && y <= bottom;
  return rows.map((row, y) => {
    if (!isInRegion(y)) return row;
    return isInRegion(y + distance) ? (rows[y + distance] ?? '') : '';
  });
}
