/** A word of a line, and the columns at which it starts and ends. */
interface Cell {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** So many lines from the top say whether an output is a table. */
export const SAMPLED_LINES = 30;
/** The share of the rows that must line up with a heading, and of the headings that must be lined up with. */
const ALIGNED_SHARE = { rows: 0.75, headings: 0.6 };
const LONGEST_START = 500;

const WORD = /\S+/g;
const PADDING = /\S {2}/;
const LOWER_CASE = /\p{Ll}/u;
const LETTER = /\p{L}/u;
const STARTS_AS_NUMBER = /^[-+]?\d/;
/** A heading such as df's `1K-blocks` or `%CPU`, but not `4.0K`, `10:30` or `a.c:3:`. */
const HEADING = /^(?:\d+[KMG]?-blocks|\D.*[^:]|\D)$/;
const UNDERLINE = /^[\s|+]*[-=─]{2}[-=─\s|+┼]*$/;

/** How many of an output's first lines are the header of a table. 0 if it is no table. */
export function countHeaderLines([header = '', ...rest]: readonly string[]): number {
  const isUnderlined = UNDERLINE.test(rest[0] ?? '');
  const rows = rest.slice(Number(isUnderlined)).filter((line) => line.trim() !== '');
  const headings = cellsOf(header);
  if (headings.length < 2 || !PADDING.test(header) || !headings.every(({ text }) => HEADING.test(text))) return 0;
  const cells = rows.map(cellsOf);
  const aligned = headings.flatMap((heading) => {
    const column = cells.flatMap((row) => row.find((cell) => linesUp(cell, heading)) ?? []);
    // A row may end early, as the one for swap does in `free`.
    const reaching = rows.filter((row) => row.length > heading.start).length || rows.length;
    return column.length >= ALIGNED_SHARE.rows * reaching ? [column] : [];
  });
  // The second word of a heading such as `CONTAINER ID` has nothing under it.
  const wanted = ALIGNED_SHARE.headings * headings.length;
  if (aligned.length < Math.max(2, Math.min(wanted, header.trim().split('  ').filter(Boolean).length))) return 0;
  const isInCapitals = LETTER.test(header) && !LOWER_CASE.test(header);
  return isInCapitals || isUnderlined || aligned.some(holdsNumbers) ? 1 + Number(isUnderlined) : 0;
}

function cellsOf(line: string): Cell[] {
  const words = [...line.slice(0, LONGEST_START).matchAll(WORD)];
  return words.map(({ 0: text, index }) => ({ text, start: index, end: index + text.length }));
}

function linesUp(cell: Cell, heading: Cell): boolean {
  return cell.start === heading.start || cell.end === heading.end;
}

/** A word above numbers sets a header apart from a first row. */
function holdsNumbers(column: readonly Cell[]): boolean {
  const numbers = column.filter(({ text }) => STARTS_AS_NUMBER.test(text));
  return numbers.length > 0 && numbers.length >= ALIGNED_SHARE.rows * column.length;
}
