// Formats that give a place in one line. A path has no colon, unless it is a `file:` URL.

// e.g. File "main.ml", line 1, characters 16-19:
const OCAML = /^File "(?<path>[^"]+)", lines? (?<row>\d+)(?:-\d+)?, characters (?<offset>\d+)-\d+:/;
// e.g. cart.py:19:6: E0602: Undefined variable 'total' (undefined-variable)
const PYLINT = /^(?<path>[^\s:][^:]*):(?<row>\d+):(?<offset>\d+): (?<message>(?<level>[CRWEFI])\d{4}: .*)$/;
// e.g. src/index.ts(1,7): error TS2322: Type 'string' is not assignable
const TSC = /^(?<path>[^\s:][^:]*?)\((?<row>\d+)(?:, ?(?<column>\d+))?(?:[,-]\d+)*\)(?: ?:| (?=[A-Z]))(?<message>.*)$/;
// e.g. Span.hs:(5,9)-(6,2): error:
const GHC_SPAN =
  /^(?<path>(?:file:\/\/)?[^\s:][^:]*): ?\((?<row>\d+), ?(?<column>\d+)\)(?:-\(\d+,\d+\))?:(?<message>.*)$/;
// e.g. /project/Main.java:[3,15] cannot find symbol
const MAVEN = /^(?<path>[^\s:][^:]*):\[(?<row>\d+)(?:,(?<column>\d+))?\](?<message>.*)$/;
// e.g. sum.y:2.6-12: error: symbol is used, but is not defined
const BISON = /^(?<path>[^\s:][^:]*):(?<row>\d+)\.(?<column>\d+)(?:-[\d.]+)?:?\s(?<message>.*)$/;
// e.g. main.c:4:10: error: use of undeclared identifier
const GNU =
  /^(?<path>(?:file:\/\/)?[^\s:][^:]*):(?<row>\d+)(?::(?<column>\d+))?(?:-\d+)?(?::|\s-\s|\s|$)(?<message>.*)$/;
// e.g. run.sh: line 2: missing: command not found
const BASH =
  /^(?<path>[^\s:][^:]*?)[:,]? [lL]ine:? (?<row>\d+)(?:,? (?:col|column|char) (?<column>\d+))?[:,](?<message>.+)$/;
// e.g. run.sh: 2: missing: not found
const DASH = /^(?<path>[^\s:][^:]*): (?<row>\d+): (?<message>.*)$/;
// e.g. In run.sh line 2:
const SHELLCHECK = /^In (?<path>[^:]+) line (?<row>\d+):$/;
// e.g. app.js: SyntaxError: Unexpected token (1:13)
const PRETTIER = /^(?<path>[^\s:][^:]*): (?<message>.*) \((?<row>\d+):(?<column>\d+)\):?$/;
// e.g. cannot format app.py: Cannot parse: 1:10: def total(:
const BLACK = /^cannot format (?<path>[^:]+): (?<message>Cannot parse[^:]*): (?<row>\d+):(?<column>\d+)/;
// e.g. app/models/user.rb    12    SQL Injection
const BRAKEMAN = /^(?<path>\S+\.[a-z]+)(?:\t| {2,})(?<row>\d+)(?:\t| {2,})(?<message>[A-Za-z].*)$/;
// e.g. site.pp - WARNING: class not documented on line 3
const PUPPET_LINT =
  /^(?<path>[^\s:]+)(?: -|:) (?<message>.*) (?:on|at) line (?<row>\d+)(?:,? column (?<column>\d+))?\b/;
// e.g. no cart at run.pl line 2.
const PERL =
  /^(?<message>.*) (?:at|in) (?<path>[^\s:,]+)(?: on|,)? line (?<row>\d+)(?:,? col(?:umn)? (?<column>\d+))?\b/;
// e.g. │   on main.tf line 3, in resource "a" "b":
const TERRAFORM = /^(?:│ +)?on (?<path>[^\s:,]+) line (?<row>\d+)\b/;
// e.g. PHP Fatal error:  Uncaught Exception: no cart in /project/run.php:2
const PHP = /^(?<message>PHP .*) in (?<path>[^\s:]+):(?<row>\d+)\b/;

/** Likeliest first. Which is right depends on which file exists. */
export const ONE_LINE_FORMATS = [
  OCAML,
  PYLINT,
  TSC,
  GHC_SPAN,
  MAVEN,
  BISON,
  GNU,
  BASH,
  DASH,
  SHELLCHECK,
  PRETTIER,
  BLACK,
  BRAKEMAN,
  PUPPET_LINT,
  PERL,
  TERRAFORM,
  PHP,
];

// e.g.   2:18  error  'missing' is not defined  no-undef
const ESLINT = /^\s+(?:line )?(?<row>\d+)(?::| +col )(?<column>\d+)(?:-\d+:\d+)?:?\s(?<message>.*)$/;
// e.g.   [4, 9]:DuplicateMethodCall: total calls size twice
const REEK = /^\s+\[(?<row>\d+)(?:, \d+)*\]:(?<message>.*)$/;

/** These stand under a heading that names their file. */
export const FORMATS_UNDER_A_HEADING = [ESLINT, REEK];
