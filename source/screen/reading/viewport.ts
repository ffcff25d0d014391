import type { Position, Rows } from './rows.js';

export interface Viewport {
  /** Where the reader wants to be. It is kept even while the output is too short to show it. */
  readonly top: Position;
  readonly left: number;
  readonly wrap: boolean;
  /** `yielded` is following that the reader has scrolled away from. It resumes at the bottom. */
  readonly follow: 'off' | 'on' | 'yielded';
}

export interface Geometry {
  readonly rows: Rows;
  readonly width: number;
  readonly height: number;
  /** Whether a line has anything at or beyond a column. */
  reaches(line: number, column: number): boolean;
}

export type Move =
  | { readonly type: 'scroll'; readonly by: number }
  | { readonly type: 'shift'; readonly by: number }
  | { readonly type: 'top' | 'bottom' | 'follow' | 'wrap' }
  /** Brings a message and its place into view together. If they do not fit, the message wins. */
  | { readonly type: 'frame'; readonly messageLine: number; readonly placeLine: number }
  | { readonly type: 'reveal'; readonly line: number; readonly column: number; readonly endColumn: number };

export const TOP: Position = { line: 0, column: 0 };

/** The rows on the screen. The view is as full as the output allows. */
export function visibleRows({ top, follow }: Viewport, { rows, height }: Geometry): Position[] {
  const fromTop = follow === 'on' ? [] : walk(rows, rows.at(top), 1, height);
  return fromTop.length === height ? fromTop : walk(rows, rows.last(), -1, height).reverse();
}

export function moveViewport(viewport: Viewport, move: Move, geometry: Geometry): Viewport {
  const { rows, width, height } = geometry;
  const visible = visibleRows(viewport, geometry);
  const top = visible[0] ?? TOP;
  switch (move.type) {
    case 'scroll':
      return settle(
        viewport,
        walk(rows, top, Math.sign(move.by), visible[0] ? Math.abs(move.by) + 1 : 0).at(-1),
        geometry,
      );
    case 'top':
      return settle({ ...viewport, left: 0 }, TOP, geometry);
    case 'bottom':
      return settle(viewport, rows.last(), geometry);
    case 'shift': {
      const hasMore = (): boolean => visible.some(({ line }) => geometry.reaches(line, viewport.left + width));
      if (viewport.wrap || (move.by > 0 && !hasMore())) return viewport;
      return { ...viewport, left: Math.max(0, viewport.left + move.by) };
    }
    case 'follow':
      return { ...viewport, top, follow: viewport.follow === 'on' ? 'off' : 'on' };
    case 'wrap':
      return {
        ...viewport,
        top: { line: top.line, column: viewport.wrap ? 0 : viewport.left },
        left: 0,
        wrap: !viewport.wrap,
      };
    case 'frame':
      return { ...viewport, top: topToFrame(move, geometry), left: 0, follow: 'off' };
    case 'reveal': {
      const row = rows.at(move);
      const isInView = visible.some(({ line, column }) => line === row?.line && column === row.column);
      const newTop = isInView ? top : (walk(rows, row, -1, Math.floor(height / 3) + 1).at(-1) ?? top);
      const left = viewport.wrap ? 0 : leftToShow(move, viewport.left, width);
      return { ...viewport, top: newTop, left, follow: viewport.follow === 'off' ? 'off' : 'yielded' };
    }
  }
}

function settle(viewport: Viewport, wanted: Position | undefined, geometry: Geometry): Viewport {
  const visible = visibleRows({ ...viewport, top: wanted ?? TOP, follow: 'off' }, geometry);
  const bottom = visible.at(-1);
  const isAtBottom = !bottom || !geometry.rows.step(bottom, 1);
  const following = isAtBottom ? 'on' : 'yielded';
  const follow = viewport.follow === 'off' ? 'off' : following;
  return { ...viewport, top: visible[0] ?? TOP, follow };
}

function topToFrame({ messageLine, placeLine }: Move & { type: 'frame' }, { rows, height }: Geometry): Position {
  const first = Math.min(messageLine, placeLine);
  const last = Math.max(messageLine, placeLine);
  const start = rows.at({ line: first, column: 0 });
  const span = walk(rows, start, 1, height + 1).filter(({ line }) => line <= last).length;
  const above = (row: Position | undefined, count: number): Position => walk(rows, row, -1, count + 1).at(-1) ?? TOP;
  if (span > height)
    return above(rows.at({ line: messageLine, column: 0 }), messageLine === first ? 1 : Math.floor(height * 0.7));
  // A compiler names the place with its message or right under it, and explains below. A test runner or a traceback
  // also explains above.
  const isExplainedBelow = messageLine === first && last - first <= 1;
  const spare = height - span;
  const wanted = Math.min(spare, isExplainedBelow ? 3 : Math.ceil(spare / 2));
  const isNearTop = walk(rows, start, -1, height).length + span <= Math.max(wanted + span + 1, height / 2);
  return isNearTop ? TOP : above(start, wanted);
}

function leftToShow({ column, endColumn }: { column: number; endColumn: number }, left: number, width: number): number {
  if (column >= left && endColumn <= left + width) return left;
  return endColumn <= width ? 0 : Math.max(0, column - Math.floor(width / 3));
}

function walk(rows: Rows, from: Position | undefined, direction: number, count: number): Position[] {
  const found: Position[] = [];
  let row = from;
  while (row && found.length < count) {
    found.push(row);
    if (found.length < count) row = rows.step(row, direction < 0 ? -1 : 1);
  }
  return found;
}
