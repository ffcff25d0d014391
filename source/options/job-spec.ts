/** Everything about one job, with defaults applied and paths absolute. Plain data, so that two can be compared. */
export interface JobSpec {
  readonly name: string;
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
  /** Its output is shown in a pane, and not passed on byte for byte. */
  readonly isOnScreen: boolean;
  /** `keyboard` is a terminal of its own, `passed on` is trackit's, and `silent` never ends. */
  readonly stdin: 'empty' | 'keyboard' | 'passed on' | 'silent';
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
}

export interface WatchSpec {
  readonly roots: readonly RootSpec[];
  /** Globs are read from here as well as from their root. */
  readonly base?: string;
  /** Where git works, if the command is git. */
  readonly gitFolder?: string;
  readonly exclude?: readonly string[];
  readonly include?: readonly string[];
  readonly extensions?: readonly string[];
  /** The source of a Unicode RegExp that a path relative to its root must match. */
  readonly pattern?: string;
  readonly pollMs?: number;
}

export interface ScheduleSpec {
  readonly stabilizationMs: number;
  readonly maxWaitMs?: number;
  readonly intervalMs?: number;
  readonly timeoutMs?: number;
  /** The names of the jobs that must have passed first. Never empty. */
  readonly after?: readonly string[];
  /** The source of the RegExp that tells when a server is up. */
  readonly ready?: string;
  readonly restart: boolean;
  readonly postpone: boolean;
  readonly once: boolean;
}

export interface DisplaySpec {
  readonly incremental: boolean;
  /** `auto` chooses by how the output comes and how the run ends. */
  readonly placement: 'auto' | 'top' | 'tail';
  readonly showRunning: boolean;
  readonly wrap: boolean;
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
  /** How long all of it may take. */
  readonly deadlineMs?: number;
  /** Set when the jobs come from a config, and not from the command line. */
  readonly config?: ConfigSource;
}

/** What `--wait` asks about. Its paths are real ones. */
export interface Inquiry {
  readonly cwd: string;
  readonly names?: readonly string[];
  readonly command?: Pick<CommandSpec, 'label' | 'cwd'>;
  readonly configPath?: string;
  readonly asJson: boolean;
  readonly timeoutMs?: number;
}

export interface ConfigSource {
  /** Absent for standard input, which cannot be read again. */
  readonly path?: string;
  readonly warnings: readonly string[];
  readonly readAgain: () => { jobs: readonly JobSpec[]; warnings: readonly string[] };
}
