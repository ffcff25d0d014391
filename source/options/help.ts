import { describeFlag, flagGroups, spelling } from './flags.js';

export const TAGLINE = 'watch files, re-run a command when they settle, and show its output live';

export const FORMS = [
  'trackit [flags] [--] COMMAND [ARG...]',
  'trackit [flags] -c CMD',
  'trackit [flags] [--config FILE]',
  'codemonitor [flags] [FILE]',
];

export const EXAMPLES: readonly (readonly [command: string, purpose: string])[] = [
  ['trackit npm test', 'Test after each save in this project'],
  ['trackit --restart node server.js', 'Keep a server on the latest code'],
  ['trackit git log --graph --all', 'A live revision graph'],
  ['trackit -n 2 --diff df -h', 'Every two seconds, changes marked'],
  ['trackit -d . -c "ls --color"', 'Exactly this folder, with no defaults'],
  ['trackit', 'The jobs of ./trackit.toml'],
  ['trackit --wait', 'Has my last save passed?'],
];

export const DEFAULTS_NOTE =
  'A command given as words, or in a config file, has the defaults -w . (unless a path or an interval is named), -i, ' +
  '--pty and --wrap, and its view goes to the first error. A command given with -c has none. Any switch is turned off by its --no- form, as in --no-pty.';

const WIDTH = 80;

export function shortUsage(): string {
  return `${section('Usage', FORMS)}\n\nGive a command, as in "trackit npm test". See trackit --help for more.\n`;
}

export function helpText(): string {
  const sections = [
    `trackit: ${TAGLINE}`,
    section('Examples', columns(EXAMPLES, 39)),
    section('Usage', FORMS),
    wrapWords(DEFAULTS_NOTE, WIDTH).join('\n'),
    ...flagGroups().map(([group, flags]) => {
      const rows = flags.map((flag) => [(flag.short ? '' : '    ') + spelling(flag), describeFlag(flag)] as const);
      return section(group, columns(rows, 26));
    }),
    'Press ? in the running program for its keys, and q to quit.',
  ];
  return `${sections.join('\n\n')}\n`;
}

function section(title: string, lines: readonly string[]): string {
  return [title, ...lines.map((line) => `  ${line}`)].join('\n');
}

function columns(rows: readonly (readonly [string, string])[], indent: number): string[] {
  return rows.flatMap(([term, text]) =>
    wrapWords(text, WIDTH - indent - 2).map((line, index) => (index === 0 ? term : '').padEnd(indent) + line),
  );
}

function wrapWords(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)`, 'g')) ?? [];
}
