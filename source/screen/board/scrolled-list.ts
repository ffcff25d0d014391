// A selected item in a list that is longer than its room. The help, the list of problems and the menu go by this.

export interface ScrolledList {
  readonly selected: number;
  /** The first item in view. */
  readonly top: number;
}

export interface ListShape {
  readonly count: number;
  /** How many rows the list has on the screen. */
  readonly room: number;
  /** It is asked only about items near the selected one. By default each takes a row. */
  readonly heightOf?: (index: number) => number;
}

export const LIST_START: ScrolledList = { selected: 0, top: 0 };

/** Selects an item, or the nearest that there is. The view moves as little as it must, and is as full as it can be. */
export function selectIn(list: ScrolledList, wanted: number, shape: ListShape): ScrolledList {
  const last = Math.max(0, shape.count - 1);
  const selected = Math.max(0, Math.min(wanted, last));
  const top = Math.min(selected, Math.max(list.top, highestTopFor(selected, shape)));
  const showsLast = itemsInView({ selected, top }, shape).at(-1) === last;
  return { selected, top: showsLast ? Math.min(top, highestTopFor(last, shape)) : top };
}

/** The last of them may be cut off. */
export function itemsInView({ top }: ScrolledList, { count, room, heightOf = () => 1 }: ListShape): number[] {
  const items: number[] = [];
  for (let index = top, used = 0; index < count && used < room; index++) {
    items.push(index);
    used += heightOf(index);
  }
  return items;
}

/** The earliest item that may be on top while this one is wholly in view. */
function highestTopFor(index: number, { count, room, heightOf = () => 1 }: ListShape): number {
  if (count === 0) return 0;
  let top = index;
  let used = heightOf(index);
  while (top > 0 && used + heightOf(top - 1) <= room) {
    top--;
    used += heightOf(top);
  }
  return top;
}
