// What is known of a command that is alive: from its output, and from the process table.

/** A program that watches by itself, and whose cycles trackit can read. A cycle is one build or reload. */
export interface Tool {
  readonly name: string;
  readonly kind: 'compiler' | 'server';
  /** Matches its process, as in `tsc -w`. A tool that runs inside a script has no process of its own name. */
  readonly command: RegExp;
  /** A save of such a file makes it read all of them anew, and none of them is a part of its config. */
  readonly rereads?: RegExp;
  /** It reads files when they are asked for, as vite does, so a save that causes no reload is no sign of old code. */
  readonly readsOnDemand?: true;
  /** It has no line for the end of all its work, so an error or another build may follow the line of success. */
  readonly mayGoOn?: true;
  /** Some versions exit 0 in the middle of the first cycle, without a word, if their standard input is closed. */
  readonly quitsOnClosedInput?: true;
  /** It does not try again to write a line for which a non-blocking pipe has no room. */
  readonly dropsLines?: true;
}

/** One thing that a tool builds or serves again and again. */
export interface Build {
  readonly tool: Tool;
  /** What a runner puts in front of its lines, or nothing. */
  readonly prefix: string;
}

/** It is `doubtful` if one of several builds had failed, and their lines do not show whether that is still so. */
export type CycleState = 'running' | 'passed' | 'failed' | 'doubtful';

/** Of all builds together. It runs while any of them does. */
export interface Cycle {
  readonly state: CycleState;
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly previousStartedAt?: number;
}

/** An `error` may have been handled. A `crash` is a watcher's word that its program has died. */
export type Trouble = 'error' | 'crash';

/** What the command's output says about the command itself. All of it but the ready line is a guess. */
export interface Signs {
  readonly builds: readonly Build[];
  readonly cycle?: Cycle;
  readonly isReady: boolean;
  /** The ready pattern has been given up, so that line will never come. */
  readonly isReadyTooSlow?: true;
  readonly saysWatching: boolean;
  /** When it last said that it is restarting. */
  readonly restartAt?: number;
  /** A tool has quit because its standard input is closed. */
  readonly needsInput: boolean;
  /** The worst since it last reacted to a save. */
  readonly trouble?: Trouble;
  /** When an error since then named a file of the project, unless the ready line has come since then too. */
  readonly ownErrorAt?: number;
  /** vite has named a file that it cannot serve, and that file has not been saved since. */
  readonly hasStandingError: boolean;
  /** A line reads like a runner's word that one of its commands has failed. */
  readonly tellsOfExit: boolean;
  readonly debuggerPorts: readonly number[];
}

/** What the process table shows. Where that cannot be read, the command seems to be at rest and to do nothing else. */
export interface Sample {
  /** When the table was read. */
  readonly at: number;
  readonly costMs: number;
  /** In rising order, and without those of debuggers. */
  readonly ports: readonly number[];
  /** It listens on a Unix socket that has a lasting name. */
  readonly hasUnixSocket?: boolean;
  /** It has the kernel watch a part of the project, or one of its programs is known to watch. */
  readonly hasWatches: boolean;
  /** A process listens that no watcher covers, and that is older than the last save. This is looked up only in doubt. */
  readonly hasUnwatchedPort?: boolean;
  /** When the youngest of its processes began, at the latest. */
  readonly spawnedAt: number;
  /** For how long it has used next to no processor time, or 0. */
  readonly cpuIdleMs: number;
  /** For how long it has listened on as many ports as now, or 0. */
  readonly listeningMs: number;
  /** It has rested for some seconds, and printed nothing. */
  readonly isQuiet: boolean;
  /** For how long in all it has listened or watched with next to no work. */
  readonly servedMs: number;
  /** Its processes are nothing but the tools that have spoken, so that their cycles speak for all of it. */
  readonly isToolsOnly: boolean;
  /** The name of a process that shows that they are not. */
  readonly bystander?: string;
  /** A runner such as concurrently has told of a command that has failed, and goes on without it. */
  readonly hasLostCommand?: boolean;
}

export interface Observation extends Signs, Sample {
  /** When it has reacted to the last save that was left to it. An earlier date means that it has not. */
  readonly reactedAt?: number;
  /** For how long it has printed nothing but lines about requests: by now, and at the most in this run. */
  readonly silence?: { readonly nowMs: number; readonly longestMs: number };
  /** Its text is one tool and no more, and that tool's later cycles can count. */
  readonly hasFastWay?: boolean;
  /** The date of the earliest change that its cycles are not known to have seen. */
  readonly unseenSince?: number;
}

export const NO_SIGNS: Signs = {
  builds: [],
  isReady: false,
  saysWatching: false,
  needsInput: false,
  hasStandingError: false,
  tellsOfExit: false,
  debuggerPorts: [],
};

export const NO_SAMPLE: Sample = {
  at: -Infinity,
  costMs: 0,
  ports: [],
  hasWatches: false,
  spawnedAt: -Infinity,
  cpuIdleMs: 0,
  listeningMs: 0,
  isQuiet: false,
  servedMs: 0,
  isToolsOnly: false,
};

/** A tool that polls has no watches to show, and neither has any tool on macOS. There its words are the evidence. */
export function watches({ hasWatches, saysWatching, builds }: Signs & Pick<Sample, 'hasWatches'>): boolean {
  return hasWatches || saysWatching || builds.length > 0;
}

export function listens({ ports, hasUnixSocket }: Pick<Sample, 'ports' | 'hasUnixSocket'>): boolean {
  return ports.length > 0 || hasUnixSocket === true;
}
