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

const WIPE = '\x1b[0m\x1b[H\x1b[J';
const HIDE_CURSOR = '\x1b[?25l';
const SHOW_CURSOR = '\x1b[?25h';
/** Between these, a terminal that knows them shows nothing half drawn. */
const BEGIN_UPDATE = '\x1b[?2026h';
const END_UPDATE = '\x1b[?2026l';
const JUMP_TO_COLUMN = /\x1b\[(\d+)G/;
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
 * since terminals disagree about the width of some characters.
 */
function rowCodes(y: number, before: string, after: string): string {
  // Texts and the columns of the jumps between them take turns.
  const oldParts = before.split(JUMP_TO_COLUMN);
  const parts = after.split(JUMP_TO_COLUMN);
  const jumpsAlike = parts.every((part, index) => index % 2 === 0 || part === oldParts[index]);
  if (parts.length === 1 || parts.length !== oldParts.length || !jumpsAlike) return `\x1b[${y + 1}H\x1b[K${after}`;
  let codes = '';
  for (let index = 0; index < parts.length; index += 2) {
    if (parts[index] === oldParts[index]) continue;
    const column = Number(parts[index - 1] ?? 1);
    const nextColumn = parts[index + 1];
    const erase = nextColumn === undefined ? '\x1b[K' : `\x1b[${Number(nextColumn) - column}X`;
    codes += `\x1b[${y + 1};${column}H${erase}${parts[index] ?? ''}`;
  }
  return codes;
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
