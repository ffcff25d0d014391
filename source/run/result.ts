import { constants } from 'node:os';
import { formatClock, formatDuration, printable } from '../support/text.js';
import type { Cause, StopReason } from './schedule/state.js';
import type { Exit } from './process/execution.js';

export interface RunStart {
  readonly cause: Cause;
  /** The first of the changed paths, relative to the command's folder, and how many there are. */
  readonly firstPath?: string;
  readonly pathCount: number;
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
}

export const TIMED_OUT = 124;

export type Verdict = 'passed' | 'failed';

/** A run that was cut short on purpose has neither passed nor failed. */
export function verdictOf({ code, stopReason, isServer }: RunResult): Verdict | undefined {
  if (stopReason !== undefined) return stopReason === 'timeout' ? 'failed' : undefined;
  return code === 0 && !isServer ? 'passed' : 'failed';
}

export function describeOutcome({ code, signal, stopReason, isServer, isCycle }: RunResult): string {
  if (isCycle) return code === 0 ? 'success' : 'failed';
  if (stopReason !== undefined) return stopReason === 'timeout' ? 'timed out' : 'stopped';
  return signal ?? (code === 0 && !isServer ? 'success' : `exit ${code ?? '?'}`);
}

/** As in `failed: exit 2`. */
export function describeVerdictOf(result: RunResult): string {
  const outcome = describeOutcome(result);
  return verdictOf(result) === 'failed' && !result.isCycle ? `failed: ${outcome}` : outcome;
}

/** As in `12ms at 18:54:05`, with `lead` in front of the duration. */
export function describeTiming({ durationMs, startedAt, isStartSeen }: RunResult, lead = ''): string {
  const duration = isStartSeen ? `${lead}${formatDuration(durationMs)} ` : '';
  return `${duration}at ${formatClock(startedAt)}`;
}

export function describeTrigger({ cause, firstPath, pathCount }: RunStart): string | undefined {
  if (firstPath !== undefined) return printable(firstPath) + (pathCount > 1 ? ` and ${pathCount - 1} more` : '');
  return cause === 'manual' ? 'by hand' : undefined;
}

/** As plain mode tells of a run. */
export function describeRun(result: RunResult): string {
  const trigger = result.firstPath === undefined ? '' : `, after ${describeTrigger(result) ?? ''}`;
  return `${describeOutcome(result)} ${describeTiming(result, 'in ')}${trigger}`;
}

/** As a shell reports it, and as `timeout` does. */
export function exitStatus({ code, signal, stopReason, isServer }: RunResult): number {
  if (stopReason === 'timeout') return TIMED_OUT;
  if (code === 0 && isServer) return 1;
  return code ?? 128 + (signal ? constants.signals[signal] : 0);
}
