/**
 * How a place belongs with others. A `frame` continues a stack that lists the innermost call first, and a `call` one that
 * lists it last. A `lead` or an `include` tells how the compiler came to the next place. A `head` may precede a stack.
 * An `echo` counts only if nothing else went wrong, and a `note` never.
 */
export type Role = 'place' | 'frame' | 'call' | 'lead' | 'include' | 'head' | 'echo' | 'note';

/** One way to read a line. Which is right depends on which file exists. */
export interface Reading {
  readonly path: string;
  readonly row: number;
  readonly column?: number;
  readonly message: string;
  /** What stands before the place, such as `[warn]`. */
  readonly prefix: string;
  readonly role: Role;
  /** A Java class with its package and method. */
  readonly member?: string;
  /** It was found in the middle of other text. */
  readonly isLoose: boolean;
}

/** Lines that hold none of these name no place, which spares nearly all of them the table below. */
export const MAY_NAME_A_PLACE =
  /[:([ \t]\d(?:(?<=\S[:(][([ ]?\d|[ (:][lL]ine:? \d|\w\t\d|\.[a-z]{1,9} {2,99}\d)|(?<=^ {1,9}\[\d)\d*[\],])/m;

/** In the table, these words stand for their patterns. A NAME is a path without spaces. */
const PARTS = {
  PATH: String.raw`(?<path>(?:file://)?[^\s:][^:]*?)`,
  NAME: String.raw`(?<path>(?:file://)?[^\s:()[\]'"\x60<>=,]+)`,
  ROW: String.raw`(?<row>\d+)`,
  COLUMN: String.raw`(?<column>\d+)`,
  MESSAGE: '(?<message>.*)',
  /** A log level, or a compiler's name or severity. */
  PREFIX: String.raw`(?<prefix>\s*(?:\[\w+ ?\]:? *|[ew]: |(?:[Ee]rror|[Ww]arning|ERROR|WARN(?:ING)?|FAIL):? *)?)`,
};

/** Likeliest first. Without a path, it is the heading's. `offset` is a column counted from 0. */
// prettier-ignore
const TABLE: readonly (readonly [tools: string, role: Role, pattern: string, isLoose?: true])[] = [
  ['OCaml', 'place', String.raw`^File "(?<path>[^"]+)", lines? ROW(?:-\d+)?, characters (?<offset>\d+)-\d+:`],
  ['OCaml backtraces', 'frame', String.raw`^(?:Raised|Re-raised|Called) .* in file "(?<path>[^"]+)".*, lines? ROW`],
  ['Python', 'call', String.raw`^[\s|]*File "(?<path>[^"]+)", line ROW`],
  ['Nim', 'call', String.raw`^PATH\(ROW\) +\S+$`],
  ['rustc', 'place', String.raw`^\s*(?:-->|┌─|╭─+\[|,-+\[) ?PATH:ROW:COLUMN]?$`],
  ['rustc, for another file', 'note', String.raw`^\s*::: PATH:ROW`],
  ['Java, Kotlin, Scala', 'frame', String.raw`^\s*at (?:\S*/)?(?<member>[^\s(]+)\((?<path>[^\s:()]+):ROW\)`],
  ['Node, Rust', 'frame', String.raw`^\s+at (?:async )?(?:.*? \()?(?<path>[^()]+?):ROW:COLUMN\)?(?: \{)?$`],
  ['Node, under a folder with brackets', 'frame', String.raw`^\s+at (?:async )?(?:[^(]*? \()?PATH:ROW:COLUMN\)?(?: \{)?$`],
  ['.NET', 'frame', String.raw`^\s+at .* in PATH:line ROW$`],
  ['Vitest', 'frame', String.raw`^\s*❯ (?:\S+ )*?(?<path>\S+):ROW:COLUMN$`],
  ['Go panics', 'frame', String.raw`^(?:\t| {8})(?<path>/.+?):ROW(?: \+0x\w+)?$`],
  ['Ruby, Lua', 'frame', String.raw`^\s+(?:from |# )?PATH:ROW: ?in [\x60'fm]`],
  ['PHP stacks', 'frame', String.raw`^#\d+ PATH\(ROW\): `],
  ['Perl stacks', 'frame', String.raw`^\s.* called at PATH line ROW$`],
  ['sanitizers, gdb, Dart', 'frame', String.raw`^\s*#\d+ .* \(?NAME:ROW(?::COLUMN)?\)?$`],
  ['ExUnit', 'echo', String.raw`^\s+(?<path>\S+\.exs):ROW$`],
  ['Elixir', 'frame', String.raw`^\s+(?:└─ |\([\w .-]+\) )?(?<path>\S+\.(?:exs?|erl)):ROW(?::COLUMN)?(?:: |$)`],
  ['PHPUnit', 'frame', String.raw`^(?<path>/.+\.php):ROW$`],
  ['Bats', 'frame', String.raw`^(?:# +|\s+)\(?(?:in|from) .*file NAME, line ROW[,)]$`],
  ['LibSass', 'frame', String.raw`^\s+(?:on|from) line ROW:COLUMN of NAME`],
  ['gcc templates', 'lead', String.raw`^PATH:ROW(?::COLUMN)?: +(?:recursively )?required (?:from|by) `],
  ['clang templates', 'frame', String.raw`^PATH:ROW:COLUMN: note: in instantiation of `],
  ['gcc, clang', 'include', String.raw`^(?:In file included| {4,}) from PATH:ROW(?::COLUMN)?[,:]$`],
  ['gcc, clang', 'note', String.raw`^(?!\S+\.pyi?:)PATH:ROW(?::COLUMN)?: note: `],
  ['make', 'echo', String.raw`^\S+: (?<message>\*\*\* \[PATH:ROW: .*)`],
  ['node --test', 'echo', String.raw`^\s*(?:test at |location: ')PATH:ROW:COLUMN'?$`],
  ['RSpec', 'echo', String.raw`^rspec PATH:ROW # MESSAGE`],
  ['deno test', 'echo', String.raw`^MESSAGE => NAME:ROW:COLUMN$`],
  ['Node', 'head', String.raw`^PATH:ROW$`],
  ['ESLint, stylelint, remark', 'place', String.raw`^\s+(?:line )?ROW(?::| +col )COLUMN(?:-\d+:\d+)?:?\s+MESSAGE`],
  ['reek, flay', 'place', String.raw`^\s+\[ROW(?:, \d+)*]:MESSAGE`],
  ['tsc, MSBuild, D, Pascal', 'place', String.raw`^PREFIXPATH ?\(ROW(?:, ?COLUMN)?(?:[,-]\d+)*\)(?: ?:| (?=[A-Z]))\s*MESSAGE`],
  ['GHC, Kotlin', 'place', String.raw`^PREFIXPATH: ?\(ROW, ?COLUMN\)(?:-\(\d+,\d+\))?:\s*MESSAGE`],
  ['Maven', 'place', String.raw`^PREFIXPATH:\[ROW(?:,COLUMN)?]\s*MESSAGE`],
  ['Bison, SML', 'place', String.raw`^PREFIXPATH:ROW\.COLUMN(?:-[\d.]+)?:?\s+MESSAGE`],
  ['gcc, go, GHC, grep -n and most others', 'place', String.raw`^PREFIXPATH:ROW(?::COLUMN)?(?:-\d+)?(?::|\s-\s|\s|$)\s*MESSAGE`],
  ['bash, JSHint', 'place', String.raw`^PREFIXPATH[:,]? [lL]ine:? ROW(?:,? (?:col|column|char) COLUMN)?[:,]\s*(?=\S)MESSAGE`],
  ['dash', 'place', String.raw`^PATH: ROW: MESSAGE`],
  ['ShellCheck', 'place', String.raw`^In PATH line ROW:$`],
  ['Prettier, Babel', 'place', String.raw`^(?<prefix>\[\w+] |\w*Error: )PATH: (?<message>.*) \(ROW:COLUMN\):?$`],
  ['Black', 'place', String.raw`^(?<prefix>error): cannot format PATH: (?<message>Cannot parse.*?): ROW:COLUMN`],
  ['Brakeman', 'place', String.raw`^(?<path>\S+\.[a-z]+)(?:\t| {2,})ROW(?:\t| {2,})(?=[A-Za-z])MESSAGE`],
  ['puppet-lint', 'place', String.raw`^PATH(?: -|:) MESSAGE (?:on|at) line ROW(?:,? column COLUMN)?\b`],
  ['Perl, PHP', 'place', String.raw`^MESSAGE (?:at|in) NAME(?: on|,)? line ROW(?:,? col(?:umn)? COLUMN)?\b`],
  ['Terraform', 'place', String.raw`^[\s│]+on NAME line ROW\b`],
  ['CMake, PHP', 'place', String.raw`^(?<message>(?:CMake|PHP) .*) (?:at|in) NAME:ROW\b`],
  ['anywhere else', 'place', String.raw`^(?<prefix>|.*?[\s(['"\x60<=])NAME:ROW(?::COLUMN)?(?![\d.]*\w)[\])]?:?\s*MESSAGE`, true],
];

const PART_NAMES = new RegExp(Object.keys(PARTS).join('|'), 'g');
let formats: { role: Role; pattern: RegExp; isLoose: boolean }[] | undefined;

export function* readLine(line: string, heading: string): Generator<Reading, void> {
  const text = line.trimEnd();
  formats ??= TABLE.map(([, role, source, isLoose = false]) => {
    return {
      role,
      isLoose,
      pattern: new RegExp(source.replace(PART_NAMES, (name) => PARTS[name as keyof typeof PARTS])),
    };
  });
  for (const { role, pattern, isLoose } of formats) {
    const groups: Partial<Record<string, string>> = pattern.exec(text)?.groups ?? {};
    const { path = heading.replace(/:$| -- .*/, ''), row, column, offset, message = '', prefix = '', member } = groups;
    if (row === undefined || Number(row) === 0) continue;
    const place = {
      path,
      row: Number(row),
      column: offset === undefined ? Number(column) || undefined : Number(offset) + 1,
    };
    yield {
      ...place,
      message: /\w/.test(message) ? message.trim().replace(/\s+/g, ' ') : '',
      prefix,
      role,
      member,
      isLoose,
    };
  }
}
