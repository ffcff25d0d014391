/** The rows of a table under their group's name, in order of first appearance. */
export function groupsOf<Row extends { readonly group: string }>(rows: readonly Row[]): [string, Row[]][] {
  return [...groupBy(rows, ({ group }) => group)];
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
