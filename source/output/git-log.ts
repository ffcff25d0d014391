// Reads the rows of `git log`, in any format.

const HASH = /(?<![\w-])[0-9a-f]{4,64}(?![\w-])/g;
const ONLY_GRAPH = /^[\s|\\/_.-]*$/;
/** A message is indented by four, and the star of a list in it is no commit's. */
const GRAPH_MARK = /^(?:[|\\/_]| (?! {3}))*[*<>o=](?: |-|$)/;
const LONGEST_START = 500;
/** A format of several lines has its hash within so many. */
const MOST_HEAD_LINES = 3;
/** A commit's first row is looked for no further above a row of its diff. */
const LONGEST_COMMIT = 20_000;

/** The words that may be a commit's hash. A date or a word such as `faced` may be among them. */
export function hashesIn(text: string): string[] {
  return text.slice(0, LONGEST_START).match(HASH) ?? [];
}

export function isOnlyGraph(text: string): boolean {
  return ONLY_GRAPH.test(text);
}

/** The words that may be the hash of the commit to which a line belongs. In a graph, a commit may have many lines. */
export function hashesAt(line: number, textOf: (line: number) => string | undefined): string[] {
  const isMarked = (other: number): boolean => GRAPH_MARK.test(textOf(other) ?? '');
  const first = nearestAbove(line, isMarked);
  if (first === undefined) {
    const beginsCommit = (other: number): boolean => other === line || startsWithHash(textOf(other) ?? '');
    const own = nearestAbove(line, (other) => beginsCommit(other) && hashesIn(textOf(other) ?? '').length > 0);
    return hashesIn(textOf(own ?? line) ?? '');
  }
  const head = Array.from({ length: MOST_HEAD_LINES }, (_, index) => first + index);
  const end = head.findIndex((other) => other > first && isMarked(other));
  return head.slice(0, end < 0 ? undefined : end).flatMap((other) => hashesIn(textOf(other) ?? ''));
}

function startsWithHash(text: string): boolean {
  const [hash] = hashesIn(text);
  return hash !== undefined && text.startsWith(hash);
}

function nearestAbove(line: number, isWanted: (line: number) => boolean): number | undefined {
  for (let other = line; other >= Math.max(0, line - LONGEST_COMMIT); other--) if (isWanted(other)) return other;
  return undefined;
}
