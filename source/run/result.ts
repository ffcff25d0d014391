import { constants } from 'node:os';
import { formatClock, formatDuration, printable, quoteWord } from '../support/text.js';
import type { Cause, StopReason } from './schedule/state.js';
import type { Exit } from './process/execution.js';

export interface RunStart {
  readonly cause: Cause;
  /** Set if the user had narrowed the command with these, so that its result says nothing of the whole. */
  readonly addedArguments?: readonly string[];
  /** The first of the changed paths, relative to the command's folder, and how many there are. */
  readonly firstPath?: string;
  readonly pathCount: number;
  /** The same for a person, as in `a.c and 2 more`. Where only git's own files have changed, it is the branch or `git`. */
  readonly summary?: string;
  /** Nothing but compiled code has changed, so the run only checks on what the last has built. */
  readonly isRecheck?: boolean;
  readonly startedAt: Date;
  /** False for a cycle of which only the end was told, so that its duration is not known. */
  readonly isStartSeen: boolean;
}

export interface RunResult extends RunStart, Exit {
  readonly durationMs: number;
  readonly stopReason?: StopReason;
  /** It was meant to go on, so any exit is a failure. */
  readonly isServer?: boolean;
  /** It is one cycle of a tool that goes on. Its `code` is 0 or 1, and nothing has exited. */
  readonly isCycle?: boolean;
  /** A pipe has ended, and nobody has seen how the command at its other end did. */
  readonly isEndOfPipe?: boolean;
}

export const TIMED_OUT = 124;

/** A shell or a package manager passes a death by one of these on as exit 128 and its number. */
// prettier-ignore
const FATAL_SIGNALS = [
  'SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGILL', 'SIGTRAP', 'SIGABRT', 'SIGBUS', 'SIGFPE', 'SIGKILL', 'SIGSEGV', 'SIGPIPE', 'SIGTERM',
] as const;

export type Verdict = 'passed' | 'failed';

/** A run that was cut short on purpose has neither passed nor failed. */
export function verdictOf({ code, stopReason, isServer, isEndOfPipe }: RunResult): Verdict | undefined {
  if (isEndOfPipe) return undefined;
  if (stopReason !== undefined) return stopReason === 'timeout' ? 'failed' : undefined;
  return code === 0 && !isServer ? 'passed' : 'failed';
}

export function describeOutcome({ code, signal, stopReason, isServer, isCycle, isEndOfPipe }: RunResult): string {
  if (isEndOfPipe) return 'ended';
  if (isCycle) return code === 0 ? 'success' : 'failed';
  if (stopReason !== undefined) return stopReason === 'timeout' ? 'timed out' : 'stopped';
  return signal ?? (code === 0 && !isServer ? 'success' : `exit ${code ?? '?'}`);
}

/** As in `failed: exit 2`. */
export function describeVerdictOf(result: RunResult): string {
  const outcome = describeOutcome(result);
  if (verdictOf(result) !== 'failed' || result.isCycle) return outcome;
  const signal = FATAL_SIGNALS.find((name) => 128 + constants.signals[name] === result.code);
  return `failed: ${outcome}${signal && !result.stopReason ? ` (${signal})` : ''}`;
}

/** As in `12ms at 18:54:05`, with `lead` in front of the duration. */
export function describeTiming({ durationMs, startedAt, isStartSeen }: RunResult, lead = ''): string {
  const duration = isStartSeen ? `${lead}${formatDuration(durationMs)} ` : '';
  return `${duration}at ${formatClock(startedAt)}`;
}

/** A title or a command, followed by any arguments that were added to this run of it. */
export function withAddedArguments(name: string, start: RunStart | undefined): string {
  return [name, ...(start?.addedArguments ?? []).map(quoteWord)].join(' ');
}

/** As the status bar tells why a run began. Without the word "after", the file would read as that of an error. */
export function describeCause({ cause, summary }: RunStart): string | undefined {
  if (summary !== undefined) return `after ${printable(summary)}`;
  return cause === 'manual' ? 'by hand' : undefined;
}

export function describePaths({ firstPath, pathCount }: Pick<RunStart, 'firstPath' | 'pathCount'>): string | undefined {
  return firstPath && printable(firstPath) + (pathCount > 1 ? ` and ${pathCount - 1} more` : '');
}

/** As plain mode tells of a run. */
export function describeRun(result: RunResult): string {
  const paths = describePaths(result);
  return `${describeOutcome(result)} ${describeTiming(result, 'in ')}${paths ? `, after ${paths}` : ''}`;
}

/** As a shell reports it, and as `timeout` does. */
export function exitStatus({ code, signal, stopReason, isServer }: RunResult): number {
  if (stopReason === 'timeout') return TIMED_OUT;
  if (code === 0 && isServer) return 1;
  return code ?? 128 + (signal ? constants.signals[signal] : 0);
}
