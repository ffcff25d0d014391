/** A place that a line of output names. */
export interface Location {
  readonly path: string;
  readonly row: number;
  readonly column?: number;
  readonly message: string;
}

/** What earlier lines said that a later one needs. */
export interface Context {
  /** The last line that was not indented: ESLint's file name, rustc's message, an exception. */
  readonly heading: string;
}

/** Lines that hold none of these name no place, which spares nearly all of them the patterns below. */
export const MAY_NAME_A_PLACE = /\S[:(]\(?\d|", line \d/;

const LONGEST_LINE = 2000;

const FORMATS: readonly RegExp[] = [
  // ESLint: the path is the heading
  /^\s+(?<row>\d+):(?<column>\d+)\s+(?<message>(?:error|warning)\s.*)/,
  // Python
  /^\s*File "(?<path>[^"]+)", line (?<row>\d+)(?:, (?<message>.*))?/,
  // rustc
  /^\s*--> (?<path>.+?):(?<row>\d+):(?<column>\d+)$/,
  // Node's stack frames
  /^\s+at (?:async )?(?:.*? \()?(?<path>[^()]+?):(?<row>\d+):(?<column>\d+)\)?(?: \{)?$/,
  // tsc without --pretty
  /^(?<path>\S.*?)\((?<row>\d+),(?<column>\d+)\): (?<message>.*)/,
  // GHC, for a span of several lines
  /^(?<path>\S.*?):\((?<row>\d+),(?<column>\d+)\)-\(\d+,\d+\):\s*(?<message>.*)/,
  // gcc, clang, go, GHC, tsc --pretty, grep -n: at the start of a line, a path may hold spaces
  /^\s*(?<path>[^\s:][^:]*):(?<row>\d+)(?::(?<column>\d+))?(?:-\d+)?(?::|\s-\s|\s|$)\s*(?<message>.*)/,
  // anywhere else
  /(?<=^|[\s(['"<=])(?<path>(?:file:\/\/)?[^\s:()[\]'"<>=]+):(?<row>\d+)(?::(?<column>\d+))?:?\s*(?<message>.*)/,
];

/** The readings of a line, likeliest first. Which is right depends on which file exists. */
export function* readLocations(line: string, { heading }: Context): Generator<Location, void> {
  const text = line.slice(0, LONGEST_LINE);
  if (isSupplement(text, heading)) return;
  for (const format of FORMATS) {
    const { path = heading, row, column, message = '' } = format.exec(text)?.groups ?? {};
    if (row === undefined) continue;
    const isBare = message.replace(/[\s)]/g, '') === '';
    yield {
      path,
      row: Number(row),
      column: column === undefined ? undefined : Number(column),
      message: (isBare && /^\s/.test(text) ? heading : message).trim().replace(/\s+/g, ' '),
    };
  }
}

export function advance(context: Context, line: string): Context {
  return /^\S/.test(line) && !/^\d+ +\|/.test(line) ? { heading: line.slice(0, LONGEST_LINE).trimEnd() } : context;
}

/** Whether a line only adds to a problem that another line states: a compiler's note, or tsc's "declared here". */
function isSupplement(text: string, heading: string): boolean {
  if (/^\s*--> /.test(text)) return /^(note|help)\b/.test(heading);
  if (/^ {2}\S+:\d+:\d+$/.test(text)) return /^\d+ /.test(heading);
  return /^In file included from |^\s+from \S+:\d+[,:]$|:\d+: note: |^\s*::: /.test(text);
}
