// Where the view is in a job's output, and who has put it there.
//
//   automatic  trackit's choice: the top, the tail or the first error. From the start, Escape, or going to the top.
//   end        The end is followed. From -f, F, or going to the end.
//   errors     Each run opens on its first error, until one passes. From going to a problem.
//   reading    The reader's rows stay where they are. From a scroll or a search.
//   selected   The same, with a row that stays selected. From any move where rows can be opened.
//
// In the first three a new output shows as it comes. In the last two it waits until the rows have been found in it.

import type { Direction } from '../../output/search/matches.js';
import { type Position, TOP } from './rows.js';
import {
  above,
  type Geometry,
  isSelectable,
  type ProblemLines,
  rowsFrom,
  scrolled,
  selectableFrom,
  type Top,
  topToFrame,
  topToHold,
  topToReveal,
} from './viewport.js';

export type Place =
  | { readonly name: 'automatic' | 'errors'; readonly top: Top }
  | { readonly name: 'end' }
  | { readonly name: 'reading'; readonly top: Position; readonly wasFollowing: boolean }
  | { readonly name: 'selected'; readonly top: Position; readonly line: number };

/** Where trackit would put the view. A number is the tail, as far as that line stays in view. */
export type Aim = 'top' | 'tail' | number | ProblemLines;

/** What the user does. */
export type Move =
  /** `problemLine` is that of the problem that they have gone to. Scrolling around in it is no choice of a place. */
  | { readonly type: 'scroll'; readonly by: number; readonly problemLine?: number }
  /** Moves the selection, or without one scrolls by a row. */
  | { readonly type: 'step'; readonly direction: Direction; readonly problemLine?: number }
  | { readonly type: 'top' | 'bottom' | 'toggle following' | 'let go' }
  /** Goes to a match, or to a row that is clicked or opened. */
  | { readonly type: 'reveal'; readonly position: Position }
  | { readonly type: 'visit'; readonly problem: ProblemLines }
  /** The rows that were in view are now among others, as after a filter. `row` counts from the top of the screen. */
  | { readonly type: 'stay'; readonly line: number; readonly row: number; readonly isGrowing: boolean };

/** What the job's output does. */
export type News =
  | { readonly type: 'aim'; readonly aim: Aim }
  /** The tail has grown, and must not push this line out of view. */
  | { readonly type: 'keep'; readonly line: number }
  | { readonly type: 'passed' }
  /** A history that was read bit by bit has come to its end. */
  | { readonly type: 'read to the end' }
  /** The reader's rows are here in a new output. */
  | { readonly type: 'found'; readonly line: number; readonly selectedLine?: number };

export type PlaceEvent = Move | News;

/** What the job's flags say. */
export interface Habits {
  /** trackit may choose the place. With `-c` it may not. */
  readonly goesToErrors: boolean;
  readonly followsTail: boolean;
}

export interface PlaceContext extends Habits {
  readonly geometry: Geometry;
}

export interface View {
  readonly visible: readonly Position[];
  readonly selectedLine?: number;
}

const END: Place = { name: 'end' };

export function firstPlace({ followsTail }: Habits): Place {
  return followsTail ? END : { name: 'automatic', top: TOP };
}

export function isFollowing(place: Place): boolean {
  return place.name === 'end' || place.top === 'end';
}

/** Whether a new output must wait until the rows on show have been found in it. */
export function isReaders(place: Place): place is Place & { name: 'reading' | 'selected' } {
  return place.name === 'reading' || place.name === 'selected';
}

/** The rows on the screen. Until the user has moved it, the selection is on the first row, or at the end on the last. */
export function viewOf(place: Place, geometry: Geometry): View {
  if (place.name === 'selected') {
    const row = geometry.rows.at({ line: place.line, column: 0 });
    const selectedLine = selectableFrom(row, 1, geometry) ?? selectableFrom(row ?? geometry.rows.last(), -1, geometry);
    const top = selectedLine === undefined ? place.top : topToHold(selectedLine, place.top, geometry);
    return { visible: rowsFrom(top, geometry), selectedLine };
  }
  const visible = rowsFrom(place.name === 'end' ? 'end' : place.top, geometry);
  const selectable = visible.filter((row) => isSelectable(row, geometry));
  return { visible, selectedLine: selectable.at(isFollowing(place) ? -1 : 0)?.line };
}

export function reducePlace(place: Place, event: PlaceEvent, context: PlaceContext): Place {
  switch (event.type) {
    case 'aim':
      return isTrackits(place, context) ? { ...place, top: topFor(event.aim, context) } : place;
    case 'keep':
      return keep(place, event.line, context);
    case 'passed':
      return place.name === 'errors' ? firstPlace(context) : place;
    case 'read to the end':
      return place.name === 'end' && context.geometry.canSelect ? atBottom(place, context) : place;
    case 'found':
      return isReaders(place) ? found(place, event) : place;
    default:
      return afterMove(place, event, context);
  }
}

function afterMove(place: Place, event: Move, context: PlaceContext): Place {
  const { geometry, goesToErrors, followsTail } = context;
  const view = viewOf(place, geometry);
  const [top = TOP] = view.visible;
  const goTo = (newTop: Position, line: number | undefined): Place =>
    chosenPlace(place, newTop, geometry.canSelect ? line : undefined);
  switch (event.type) {
    case 'scroll':
      return view.selectedLine === undefined
        ? scroll(place, top, event, context)
        : page(place, view, event.by, context);
    case 'step':
      if (view.selectedLine === undefined) return scroll(place, top, { ...event, by: event.direction }, context);
      return step(place, top, view.selectedLine, event.direction, context);
    case 'top':
      return followsTail ? goTo(TOP, selectableFrom(geometry.rows.at(TOP), 1, geometry)) : firstPlace(context);
    case 'bottom':
      return atBottom(place, context);
    case 'toggle following':
      return isFollowing(place) ? chosenPlace(undefined, top, view.selectedLine) : END;
    case 'let go':
      return letGo(place, top, context);
    case 'reveal':
      return goTo(topToReveal(event.position, view.visible, geometry), event.position.line);
    case 'visit':
      if (goesToErrors && !geometry.canSelect) return { name: 'errors', top: topToFrame(event.problem, geometry) };
      return goTo(topToFrame(event.problem, geometry), event.problem.placeLine);
    case 'stay':
      if (isFollowing(place) && (followsTail || event.isGrowing)) return place;
      return goTo(above({ line: event.line, column: 0 }, event.row, geometry), event.line);
  }
}

/** Escape also closes what a row has opened, and one too many must not lose the selection. */
function letGo(place: Place, top: Position, { goesToErrors, followsTail }: Habits): Place {
  if (!goesToErrors || place.name === 'selected') return place;
  return followsTail ? END : { name: 'automatic', top };
}

function keep(place: Place, line: number, context: PlaceContext): Place {
  if (!isTrackits(place, context) || context.followsTail || place.top !== 'end') return place;
  const [top = TOP] = rowsFrom('end', context.geometry);
  const isPushedOut = top.line > line || (top.line === line && top.column > 0);
  return isPushedOut ? { ...place, top: topToFrame({ messageLine: line, placeLine: line }, context.geometry) } : place;
}

function chosenPlace(before: Place | undefined, top: Position, line: number | undefined): Place {
  if (line !== undefined) return { name: 'selected', top, line };
  const wasFollowing = before?.name === 'reading' ? before.wasFollowing : before !== undefined && isFollowing(before);
  return { name: 'reading', top, wasFollowing };
}

function scroll(
  place: Place,
  oldTop: Position,
  { by, problemLine }: { by: number; problemLine?: number },
  context: PlaceContext,
): Place {
  const { geometry, followsTail } = context;
  const top = scrolled(oldTop, by, geometry);
  const visible = rowsFrom(top, geometry);
  const isAtTop = !geometry.rows.step(top, -1);
  const isAtBottom = !geometry.rows.step(visible.at(-1) ?? top, 1);
  if (isAtTop && isAtBottom) return place.name === 'reading' ? firstPlace(context) : place;
  if (place.name === 'errors' && visible.some(({ line }) => line === problemLine)) return { ...place, top };
  if (isAtBottom && by > 0) return atBottom(place, context);
  return isAtTop && !followsTail && context.goesToErrors ? firstPlace(context) : chosenPlace(place, top, undefined);
}

/** The selection keeps its row of the screen. Where the view can go no further, it goes to that end. */
function page(place: Place, { visible, selectedLine }: View, by: number, context: PlaceContext): Place {
  const { geometry } = context;
  const [oldTop = TOP] = visible;
  const top = scrolled(oldTop, by, geometry);
  const row = above({ line: selectedLine ?? 0, column: 0 }, -by, geometry);
  if (by > 0 && !geometry.rows.step(row, 1)) return atBottom(place, context);
  const lines = rowsFrom(top, geometry).flatMap((other) => (isSelectable(other, geometry) ? other.line : []));
  return chosenPlace(place, top, lines.find((line) => line >= row.line) ?? lines.at(-1));
}

/** Past the first or the last row that can be selected, the view goes on to those that cannot. */
function step(place: Place, top: Position, line: number, direction: Direction, { geometry }: PlaceContext): Place {
  const { rows } = geometry;
  const neighbour = direction === 1 ? rows.at({ line: line + 1, column: 0 }) : rows.step({ line, column: 0 }, -1);
  const next = selectableFrom(neighbour, direction, geometry);
  if (next !== undefined) return chosenPlace(place, topToHold(next, top, geometry), next);
  if (isFollowing(place) && direction === 1) return place;
  return chosenPlace(place, topToHold(line, scrolled(top, direction, geometry), geometry), line);
}

function atBottom(place: Place, { geometry, goesToErrors, followsTail }: PlaceContext): Place {
  const { visible, selectedLine } = viewOf(END, geometry);
  const bottom = chosenPlace(place, visible[0] ?? TOP, selectedLine);
  const resumes = bottom.name === 'reading' && (goesToErrors || bottom.wasFollowing);
  return followsTail || resumes ? END : bottom;
}

function isTrackits(place: Place, { goesToErrors }: Habits): place is Place & { name: 'automatic' | 'errors' } {
  return goesToErrors && (place.name === 'automatic' || place.name === 'errors');
}

function topFor(aim: Aim, { geometry, followsTail }: PlaceContext): Top {
  if (typeof aim === 'object') return topToFrame(aim, geometry);
  return aim === 'top' && !followsTail ? TOP : 'end';
}

function found(place: Place & { name: 'reading' | 'selected' }, event: PlaceEvent & { type: 'found' }): Place {
  const top = { line: event.line, column: place.top.column };
  return place.name === 'selected' ? { ...place, top, line: event.selectedLine ?? place.line } : { ...place, top };
}
