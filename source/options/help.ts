import { describeFlag, type Flag, flagGroups, flags, spelling } from './flags.js';

export const TAGLINE = 'watch files, re-run a command when they settle, and show it live';

export const FORMS = [
  'trackit [flags] [--] COMMAND [ARG...]',
  'trackit [flags] -c CMD',
  'trackit [flags] --run CMD [--run CMD...]',
  'trackit [flags] [--config FILE]',
  'codemonitor [flags] [FILE]',
];

export const EXAMPLES: readonly (readonly [command: string, purpose: string])[] = [
  ['trackit npm test', 'Test after each save in this project'],
  ['trackit -n 2 --diff df -h', 'Every two seconds, showing changes'],
  ['trackit git log --graph --all --oneline', 'A live graph of the commits'],
  ['trackit -f make', 'Follow a build, then visit its errors'],
  ['trackit npm run dev', 'Keep a server on the latest code'],
  ['trackit -d . -c "ls --color"', 'Only this folder, with no defaults'],
  ['trackit', 'The jobs of trackit.toml, or a menu'],
  ['trackit --wait', 'Has my last save passed?'],
];

export const DEFAULTS_NOTE =
  'A command that follows trackit directly, or stands in a config file, has the defaults -w . (unless you name a path ' +
  'or an interval), -i, --pty and --wrap, and its view goes to the first error. A command given with -c has none. ' +
  'Any switch is turned off by its --no- form, as in --no-pty.';

const WIDTH = 80;

const USUAL_FORMS = [
  ['trackit npm test', 'Run a command now, and after each save'],
  ['trackit git log --graph', 'Keep a graph of the commits up to date'],
  ['trackit -f make', 'Follow a build, then visit its errors with e'],
] as const;

/** For when there is nothing to run. `commands` are those that the project offers. */
export function shortUsage(commands: readonly string[]): string {
  const advice =
    commands.length > 0 ? section('In this project, try', commands) : 'Give a command, as in "trackit npm test".';
  return `${section('Usage', FORMS)}\n\n${advice}\n\nSee trackit -h for more.\n`;
}

/** It fits a screen of 80 by 24. */
export function shortHelpText(): string {
  const sections = [
    `trackit: ${TAGLINE}`,
    columns(USUAL_FORMS, 25).map(indent).join('\n'),
    flagRows(
      flags.filter(({ isUsual }) => isUsual),
      ({ summary }) => summary,
      25,
    )
      .map(indent)
      .join('\n'),
    'trackit --help lists everything, also --watch-dir, --watch-tree, --command,\n' +
      '--show-running, --incremental and --stabilization.\n' +
      'In the program, ? shows the keys and q quits.',
  ];
  return `${sections.join('\n\n')}\n`;
}

export function helpText(): string {
  const sections = [
    `trackit: ${TAGLINE}`,
    section('Examples', columns(EXAMPLES, 41)),
    section('Usage', FORMS),
    wrapWords(DEFAULTS_NOTE, WIDTH).join('\n'),
    ...flagGroups().map(([group, members]) => section(group, flagRows(members, describeFlag, 26))),
    'Press ? in the running program for its keys, and q to quit.',
  ];
  return `${sections.join('\n\n')}\n`;
}

function section(title: string, lines: readonly string[]): string {
  return [title, ...lines.map(indent)].join('\n');
}

function indent(line: string): string {
  return `  ${line}`;
}

function flagRows(list: readonly Flag[], describe: (flag: Flag) => string, termWidth: number): string[] {
  const rows = list.map((flag) => [(flag.short ? '' : '    ') + spelling(flag), describe(flag)] as const);
  return columns(rows, termWidth);
}

function columns(rows: readonly (readonly [string, string])[], termWidth: number): string[] {
  return rows.flatMap(([term, text]) =>
    wrapWords(text, WIDTH - termWidth - 2).map((line, index) => (index === 0 ? term : '').padEnd(termWidth) + line),
  );
}

function wrapWords(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)`, 'g')) ?? [];
}
