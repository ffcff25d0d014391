/** The rows of a table under their group's name, in order of first appearance. */
export function groupsOf<Row extends { readonly group: string }>(rows: readonly Row[]): [string, Row[]][] {
  const names = [...new Set(rows.map(({ group }) => group))];
  return names.map((name) => [name, rows.filter(({ group }) => group === name)]);
}
