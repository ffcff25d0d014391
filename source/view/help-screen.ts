import { type Binding, bindingGroups, labelOf } from './keys.js';

const GAP = 3;

/** The keys as lines of text, in two columns where there is room. */
export function helpLines(columns: number): string[] {
  const groups = bindingGroups();
  const half = Math.ceil(groups.length / 2);
  const [left, right] = [listGroups(groups.slice(0, half)), listGroups(groups.slice(half))];
  const leftWidth = widest(left) + GAP;
  if (leftWidth + widest(right) > columns) return listGroups(groups).map(embolden);
  return Array.from(
    { length: Math.max(left.length, right.length) },
    (_, row) => embolden((left[row] ?? '').padEnd(leftWidth)) + embolden(right[row] ?? ''),
  );
}

function listGroups(groups: readonly [string, Binding[]][]): string[] {
  const width = widest(groups.flatMap(([, rows]) => rows.map(labelOf)));
  const describe = (binding: Binding): string => `  ${labelOf(binding).padEnd(width)}  ${binding.summary}`;
  return groups.flatMap(([name, rows]) => ['', name, ...rows.map(describe)]).slice(1);
}

function embolden(line: string): string {
  return line.replace(/^\S+/, '\x1b[1m$&\x1b[0m');
}

function widest(lines: readonly string[]): number {
  return Math.max(...lines.map((line) => line.length));
}
