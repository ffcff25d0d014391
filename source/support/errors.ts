import { getSystemErrorMap } from 'node:util';

/** A mistake in the flags or a config file. It is printed without a stack, and the exit code is 2. */
export class UsageError extends Error {}

/** Runs `action`, and puts `place` in front of the message of any mistake that it finds. */
export function locateMistakes<Result>(place: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${place}: ${error.message}`) : error;
  }
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** The cause alone: "permission denied", not "EACCES: permission denied, open 'x'". */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? error.message;
}

/** V8 repeats the pattern before the reason, which misleads when the pattern is a translation. */
export function describeRegExpError(error: unknown): string {
  return describeError(error).replace(/^.*: /s, '').toLowerCase();
}

/** For calls whose failure only means that the file or process is not there. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
