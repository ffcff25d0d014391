export interface OpenFile {
  readonly path: string;
  readonly isReadable: boolean;
}

export interface ProcessInfo {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  /** 0 where the system does not tell. */
  readonly session: number;
  /** In milliseconds on the clock of `now()`. With the pid, it tells a process from a later one of that number. */
  readonly startedAt: number;
  readonly name: string;
  /** The processor time that it has used, with that of the children that it has waited for. */
  readonly cpuMs: number;
  /** The part of that which its ended children have used, or 0 where the system does not tell. */
  readonly childrenCpuMs: number;
  /** It is running, or waiting for a processor or a disk. */
  readonly isBusy: boolean;
  readonly isSuspended: boolean;
}

/** What some processes hold open. */
export interface Handles {
  /** The TCP ports on which they listen. */
  readonly ports: readonly number[];
  /** The paths of the Unix sockets on which they listen, if they have no port. */
  readonly socketPaths: readonly string[];
  /** The inode numbers of the files and folders that they have asked the kernel to watch. */
  readonly watchedInodes: readonly number[];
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
  /** The words that a process was started with, or the title that it has given itself. */
  commandLineOf(pid: number): string[];
  handlesOf(pids: readonly number[]): Handles;
  filesOpenForWriting(pid: number): OpenFile[];
  /** The path of the program that a process runs, if that file has since been replaced or removed. */
  replacedProgramOf(pid: number): string | undefined;
  /** The signal that has ended a child which Node has not yet waited for. Absent where Node can name every signal. */
  readonly fatalSignalOf?: (pid: number) => number | undefined;
  workingFolderOf(pid: number): string | undefined;
  /** Whether another job of the shell has this process's terminal. */
  isInBackground(): boolean;
  /** The path of the terminal that is this process's standard output. */
  outputDevice(): string | undefined;
  /** How much earlier than the truth a process's `startedAt` may be. */
  readonly startTimeErrorMs: number;
  /** A writer that fills a FIFO does not wake its reader, who must look for itself. */
  readonly mustPollPipes: boolean;
  /** Variables that start this way do not survive the system's shell. */
  readonly purgedPrefix?: string;
  /** A bash that can close any descriptor and passes on every variable. */
  readonly bashPath?: string;
}
