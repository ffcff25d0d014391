import { groupsOf } from '../support/groups.js';
import type { Kind, ValueOf } from './values.js';

export interface Flag {
  readonly name: string;
  readonly short?: string;
  readonly kind: Kind;
  /** The value's name in the help. DIR, PATH, FILE and PROGRAM also choose how it is completed. */
  readonly placeholder?: string;
  readonly repeatable?: true;
  readonly choices?: readonly string[];
  /** A switch that is on unless turned off, and so is listed as `--no-NAME`. */
  readonly negated?: true;
  /** Where it may stand besides the command line: in any job of a config file (the default), at its top, or nowhere. */
  readonly config?: 'top' | 'never';
  /** It is one of the few that `-h` lists. */
  readonly isUsual?: true;
  readonly group: string;
  readonly summary: string;
}

export const SHELLS = ['bash', 'zsh', 'fish'] as const;

export const DEFAULTS = {
  shell: '/bin/sh',
  stabilization: 200,
  'stop-signal': 'SIGTERM',
  'stop-timeout': 3000,
  'max-output': 256,
} as const;

/** Parsing, the help, the man page, the reference, completions and config keys all come from this table. */
// prettier-ignore
const table = [
  { group: 'What to watch', name: 'watch', short: 'w', kind: 'text', placeholder: 'PATH', repeatable: true, isUsual: true,
    summary: 'Watch a file, or a tree without what git ignores' },
  { group: 'What to watch', name: 'watch-tree', short: 't', kind: 'text', placeholder: 'DIR', repeatable: true,
    summary: 'Watch a whole tree, ignored files included' },
  { group: 'What to watch', name: 'watch-dir', short: 'd', kind: 'text', placeholder: 'DIR', repeatable: true,
    summary: 'Watch a folder, but not its subfolders' },
  { group: 'What to watch', name: 'exclude', short: 'x', kind: 'text', placeholder: 'GLOB', repeatable: true, isUsual: true,
    summary: 'Leave out paths that match' },
  { group: 'What to watch', name: 'include', kind: 'text', placeholder: 'GLOB', repeatable: true,
    summary: 'Count only paths that match; a file that you name in full counts even if git ignores it' },
  { group: 'What to watch', name: 'exts', short: 'e', kind: 'text', placeholder: 'LIST', repeatable: true,
    summary: 'Count only files with these extensions, as in js,ts' },
  { group: 'What to watch', name: 'poll', kind: 'period', placeholder: 'MS',
    summary: 'Find changes by scanning this often, for network, Docker and WSL mounts' },

  { group: 'When to run', name: 'stabilization', short: 's', kind: 'delay', placeholder: 'MS',
    summary: `Run this long after the last change (default ${DEFAULTS.stabilization})` },
  { group: 'When to run', name: 'max-wait', kind: 'delay', placeholder: 'MS',
    summary: 'Let constant changes put off a run for at most this long' },
  { group: 'When to run', name: 'interval', short: 'n', kind: 'seconds', placeholder: 'SECONDS', isUsual: true,
    summary: 'Also run this long after each run ends' },
  { group: 'When to run', name: 'restart', kind: 'switch', isUsual: true,
    summary: 'On a change, stop the run in progress' },
  { group: 'When to run', name: 'server', kind: 'switch', isUsual: true,
    summary: 'Treat the command as a server: restart it on each change, and count it as passed once it is up' },
  { group: 'When to run', name: 'ready', kind: 'regexp', placeholder: 'REGEXP',
    summary: 'Treat it as a server that is up once a line of its output matches' },
  { group: 'When to run', name: 'ready-url', kind: 'address', placeholder: 'URL',
    summary: 'Treat it as a server that is up while this http, https or tcp address answers' },
  { group: 'When to run', name: 'postpone', kind: 'switch',
    summary: 'Skip the first run' },
  { group: 'When to run', name: 'once', kind: 'switch', config: 'top', isUsual: true,
    summary: "Run once with plain output, and exit with the command's status" },

  { group: 'The command', name: 'command', short: 'c', kind: 'text', placeholder: 'CMD',
    summary: 'The shell command to run' },
  { group: 'The command', name: 'shell', kind: 'text', placeholder: 'PROGRAM',
    summary: `The shell that runs it (default ${DEFAULTS.shell})` },
  { group: 'The command', name: 'env-file', kind: 'text', placeholder: 'FILE', repeatable: true,
    summary: 'Read variables from this file for each run, and watch it' },
  { group: 'The command', name: 'pty', kind: 'switch',
    summary: 'Give the command a terminal of its own, so that it uses colour' },
  { group: 'The command', name: 'stdin', kind: 'switch',
    summary: 'Give the command a standard input and /dev/tty, to type to with i' },
  { group: 'The command', name: 'stderr', kind: 'switch', negated: true,
    summary: 'Drop its standard error' },
  { group: 'The command', name: 'timeout', kind: 'period', placeholder: 'MS',
    summary: 'Stop a run that takes longer than this, or a server that is not up by then; with --wait, stop waiting' },
  { group: 'The command', name: 'stop-signal', kind: 'signal', placeholder: 'SIGNAL',
    choices: ['TERM', 'INT', 'HUP', 'QUIT', 'KILL', 'USR1', 'USR2'],
    summary: 'The signal that stops a run (default TERM)' },
  { group: 'The command', name: 'stop-timeout', kind: 'delay', placeholder: 'MS',
    summary: `Kill a run that is still there this long after the signal (default ${DEFAULTS['stop-timeout']})` },

  { group: 'The screen', name: 'incremental', short: 'i', kind: 'switch',
    summary: 'Show output as it comes; implies -r' },
  { group: 'The screen', name: 'follow-tail', short: 'f', kind: 'switch', isUsual: true,
    summary: 'Keep the end of the output in view' },
  { group: 'The screen', name: 'show-running', short: 'r', kind: 'switch',
    summary: 'Show "running" from the start of a run, not after half a second' },
  { group: 'The screen', name: 'wrap', kind: 'switch',
    summary: 'Wrap long lines' },
  { group: 'The screen', name: 'diff', kind: 'switch', isUsual: true,
    summary: 'Highlight the last change to the output, and its time' },
  { group: 'The screen', name: 'header', kind: 'lines', placeholder: 'N',
    summary: "Keep this many lines on top while the rest scrolls (default: a table's header, with -n or --open)" },
  { group: 'The screen', name: 'open', kind: 'text', placeholder: 'CMD',
    summary: 'Select rows, and have Enter run this shell command with the words of one as "$1", "$2" and so on' },
  { group: 'The screen', name: 'status', kind: 'switch', negated: true, config: 'top',
    summary: "Give the status bar's row to the output" },
  { group: 'The screen', name: 'mouse', kind: 'switch', config: 'top',
    summary: 'Scroll with the wheel and pick a job or a row with a click; hold Shift to select text' },
  { group: 'The screen', name: 'debug', short: 'g', kind: 'switch',
    summary: 'Show the number of finished runs' },
  { group: 'The screen', name: 'notify', kind: 'switch',
    summary: 'Ring and notify when the result turns from pass to fail or back, or with --diff when the output changes' },
  { group: 'The screen', name: 'max-output', kind: 'mebibytes', placeholder: 'MIB',
    summary: `Keep at most this much of a job's output, its start and its end (default ${DEFAULTS['max-output']})` },
  { group: 'The screen', name: 'errors-file', kind: 'text', placeholder: 'FILE',
    summary: "Keep the output's problems in this file, in Vim's quickfix format" },
  { group: 'The screen', name: 'plain', kind: 'switch', config: 'top',
    summary: "Print each run's output instead of taking over the screen" },

  { group: 'Asking', name: 'wait', kind: 'switch', config: 'never', isUsual: true,
    summary: 'Ask the running trackit whether the last save has passed, or else run once' },
  { group: 'Asking', name: 'fresh', kind: 'switch', config: 'never',
    summary: 'With --wait, run the tasks again even if no watched file has changed' },
  { group: 'Asking', name: 'json', kind: 'switch', config: 'never',
    summary: 'With --wait or --once, print the results as one JSON object' },
  { group: 'Asking', name: 'quiet', kind: 'switch', config: 'top',
    summary: 'With --wait or --once, print the output only of jobs that have not passed' },

  { group: 'Several jobs', name: 'run', kind: 'text', placeholder: 'CMD', repeatable: true, config: 'never', isUsual: true,
    summary: 'Run this shell command as a job of its own' },
  { group: 'Several jobs', name: 'config', kind: 'text', placeholder: 'FILE', config: 'never',
    summary: 'Read jobs from a trackit.toml or codemonitor file; - is standard input' },
  { group: 'Several jobs', name: 'job', kind: 'text', placeholder: 'NAME', repeatable: true, config: 'top',
    summary: 'Run only this job of the file, and those that it comes after' },
  { group: 'Several jobs', name: 'split', kind: 'switch', config: 'top',
    summary: 'Show all jobs at once, side by side where there is room' },

  { group: 'Other', name: 'completions', kind: 'text', placeholder: 'SHELL', choices: SHELLS, config: 'never',
    summary: 'Print completions for bash, zsh or fish' },
  { group: 'Other', name: 'help', short: 'h', kind: 'switch', config: 'never',
    summary: 'Print this help; -h prints the short one' },
  { group: 'Other', name: 'version', short: 'v', kind: 'switch', config: 'never',
    summary: 'Print the version' },
] as const satisfies readonly Flag[];

export const flags: readonly Flag[] = table;

/** Checked values by flag name. A flag that was not given is absent, so that sources can be laid over each other. */
export type FlagValues = {
  readonly [Row in (typeof table)[number] as Row['name']]?: Row extends { repeatable: true }
    ? readonly ValueOf<Row['kind']>[]
    : ValueOf<Row['kind']>;
};

/** Finds the flag for a long name, which for a switch may start with `no-`. */
export function findFlag(name: string): { flag: Flag; negated: boolean } | undefined {
  const flag = flags.find((row) => row.name === name || (row.kind === 'switch' && `no-${row.name}` === name));
  return flag && { flag, negated: flag.name !== name };
}

/** Every long name that is accepted. */
export function longNames(): string[] {
  return flags.flatMap((flag) => (flag.kind === 'switch' ? [flag.name, `no-${flag.name}`] : [flag.name]));
}

export function listedName(flag: Flag): string {
  return flag.negated ? `no-${flag.name}` : flag.name;
}

/** As in `-t, --watch-tree DIR`. */
export function spelling(flag: Flag): string {
  return [flag.short && `-${flag.short},`, `--${listedName(flag)}`, flag.placeholder].filter(Boolean).join(' ');
}

export function describeFlag(flag: Flag): string {
  return flag.repeatable ? `${flag.summary}. Repeatable` : flag.summary;
}

export function flagGroups(): [string, Flag[]][] {
  return groupsOf(flags);
}
