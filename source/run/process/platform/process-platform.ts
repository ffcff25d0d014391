export interface ProcessInfo {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  /** 0 where the system does not tell. */
  readonly session: number;
  /** In milliseconds on the clock of `now()`. With the pid, it tells a process from a later one of that number. */
  readonly startedAt: number;
  readonly name: string;
  /** Whether children that it has waited for have used processor time. */
  readonly hasReapedChildren: boolean;
  readonly isSuspended: boolean;
}

/** All that differs between systems about running commands. What a system cannot tell is empty or undefined. */
export interface ProcessPlatform {
  /** Living processes. Zombies are left out, since in a container nothing may ever reap them. */
  list(): ProcessInfo[] | undefined;
  find(pid: number): ProcessInfo | undefined;
  now(): number;
  /** Those that were started with this text in their environment, at the end of a value. */
  withMark(mark: string, pids: readonly number[]): number[];
  /** The pids above this one, if they can be had cheaply enough to ask after every run. */
  pidsAbove(pid: number): number[];
  filesOpenForWriting(pid: number): string[];
  /** The file of the program that a process runs. */
  programOf(pid: number): { readonly path: string; readonly isReplaced: boolean } | undefined;
  /** The signal that has ended a child which Node has not yet waited for. */
  fatalSignalOf(pid: number): number | undefined;
  /** The path of the terminal that is this process's standard output. */
  outputDevice(): string | undefined;
  /** A writer that fills a FIFO does not wake its reader, who must look for itself. */
  readonly mustPollPipes: boolean;
  /** Variables that start this way do not survive the system's shell. */
  readonly purgedPrefix?: string;
  /** A bash that can close any descriptor and passes on every variable. */
  readonly bashPath?: string;
}
