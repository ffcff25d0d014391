import type { CommitListing, GitCall, GitUse } from './git-command.js';

/** Everything about one job, with defaults applied and paths absolute. Plain data, so that two can be compared. */
export interface JobSpec {
  readonly name: string;
  /** What messages call it. A lone command is named for its program, and `npm` would say little. */
  readonly title: string;
  readonly command: CommandSpec;
  readonly watch: WatchSpec;
  readonly schedule: ScheduleSpec;
  readonly display: DisplaySpec;
}

export interface CommandSpec {
  readonly program: string;
  readonly args: readonly string[];
  /** As the user wrote it. */
  readonly label: string;
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
  readonly envFiles: readonly string[];
  readonly pty: boolean;
  /** The pty only keeps a server from buffering its output. What it adds to the bytes is taken out again. */
  readonly isPtyHidden: boolean;
  /** Each `node_modules/.bin` from its folder upwards is added to its PATH. */
  readonly findsProjectTools: boolean;
  /** Its calls of git, if it does nothing else. */
  readonly gitView?: readonly GitCall[];
  /** Its output is shown in a pane, and not passed on byte for byte. */
  readonly isOnScreen: boolean;
  /**
   * `keyboard` is a terminal of its own. trackit's input is `inherited` by a single run, and `passed on` without its end
   * to many. The `silent` ones never end.
   */
  readonly stdin: 'empty' | 'keyboard' | 'inherited' | 'passed on' | 'silent' | 'silent terminal';
  /** It is no command of the user's, and only hands on what is piped into trackit. Its exit says nothing. */
  readonly readsPipe: boolean;
  readonly stderr: boolean;
  readonly stopSignal: NodeJS.Signals;
  readonly stopTimeoutMs: number;
}

export interface RootSpec {
  readonly path: string;
  /** `project` is a file, or a tree without caches and what git ignores. `repository` is git's own folder. */
  readonly kind: 'folder' | 'tree' | 'project' | 'repository';
  /** No path was named, so the repository may suggest a better one. */
  readonly isDefault?: boolean;
  /** Its being missing is no news. */
  readonly isOptional?: boolean;
  /** Only paths that match this glob count in it. */
  readonly only?: string;
}

export interface WatchSpec {
  readonly roots: readonly RootSpec[];
  /** Globs are read from here as well as from their root. */
  readonly base?: string;
  /** Set if the command calls git. */
  readonly git?: GitUse;
  readonly exclude?: readonly string[];
  readonly include?: readonly string[];
  readonly extensions?: readonly string[];
  /** The source of a Unicode RegExp that a path relative to its root must match. */
  readonly pattern?: string;
  readonly pollMs?: number;
}

/**
 * When a change restarts the command. `always` is an explicit `restart`, and a `lasting server` has `restart = false`.
 * `if it listens` is for a single command given as words: any other job may be a database. A `history` only reads a
 * repository, and so may be stopped at any time.
 */
export type RestartPolicy = 'always' | 'server' | 'lasting server' | 'if it listens' | 'history' | 'never';

export interface ScheduleSpec {
  readonly stabilizationMs: number;
  readonly maxWaitMs?: number;
  readonly intervalMs?: number;
  readonly timeoutMs?: number;
  /** The names of the jobs that must have passed first. Never empty. */
  readonly after?: readonly string[];
  /** The source of the RegExp that tells when a server is up. */
  readonly ready?: string;
  /** The address that tells the same. It may hold a password. */
  readonly readyUrl?: string;
  /** The user has said so, with `server`, `ready` or `ready-url`. */
  readonly isServer: boolean;
  /** It is judged by its exit whatever it prints or does: the user has said so, or it is a git view. */
  readonly isTask: boolean;
  readonly restartPolicy: RestartPolicy;
  /** It runs only by hand, or when it is named. */
  readonly isManual: boolean;
  readonly postpone: boolean;
  readonly once: boolean;
}

/** What Enter does with a selected row. */
export type Opening = { readonly shell: string; readonly command: string } | { readonly commits: CommitListing };

export interface DisplaySpec {
  readonly incremental: boolean;
  /** Only the first run shows as it comes. After that, the last whole output stays until the next is complete. */
  readonly keepsWholeOutput: boolean;
  /** `auto` chooses by how the output comes and how the run ends. */
  readonly placement: 'auto' | 'top' | 'tail';
  /** The view may go from one run's error to the next run's. */
  readonly goesToErrors: boolean;
  readonly showRunning: boolean;
  readonly wrap: boolean;
  /** Whether an output is examined for being a table under a header, and whether one is wrapped. */
  readonly findsTables: boolean;
  readonly wrapsTables: boolean;
  /** The user has said how many lines stay on top. */
  readonly headerLines?: number;
  readonly opens?: Opening;
  readonly diff: boolean;
  readonly debug: boolean;
  readonly notify: boolean;
  readonly alwaysShow: boolean;
  readonly maxOutputBytes: number;
  readonly errorsFile?: string;
}

/** What one invocation is to do. */
export interface Plan {
  readonly jobs: readonly JobSpec[];
  readonly plain: boolean;
  readonly statusBar: boolean;
  readonly asJson: boolean;
  /** Only the output of jobs that have not passed is printed. */
  readonly isQuiet: boolean;
  /** Every job has a pane from the start. */
  readonly isSplit: boolean;
  readonly hasMouse: boolean;
  /** How long all of it may take. */
  readonly deadlineMs?: number;
  /** Set when the jobs come from a config, and not from the command line. */
  readonly config?: ConfigSource;
  /** The jobs have names of their own, and no one command's status stands for them all. */
  readonly namesJobs: boolean;
  readonly warnings: readonly string[];
}

export interface ConfigSource {
  /** Absent for standard input, which cannot be read again. */
  readonly path?: string;
  readonly readAgain: () => { jobs: readonly JobSpec[]; warnings: readonly string[] };
}
