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
  return (describeError(error).split(': ').at(-1) ?? '').toLowerCase();
}

/** Runs `action`, and gives undefined if it fails with one of these codes. Any other error is a bug, and is thrown. */
export function tolerate<Result>(codes: readonly string[], action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (codes.includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

/** The path is gone, is closed to this user, or is not the kind of file that the call needs. */
const BAD_PATH = 'ENOENT ENOTDIR EISDIR ELOOP ENAMETOOLONG EACCES EPERM EINVAL ENXIO ESRCH EBADF'.split(' ');
/** The disk, the mount or the terminal has gone away, or the kernel has run out of something. */
const BAD_DEVICE = 'EIO ESTALE ENODEV ENOTCONN EHOSTDOWN ETIMEDOUT ENOTSUP ENOSYS EMFILE ENFILE ENOMEM'.split(' ');
const NO_ROOM = 'ENOSPC EDQUOT EROFS EFBIG EEXIST ENOTEMPTY EBUSY EAGAIN EPIPE'.split(' ');

const UNREADABLE = [...BAD_PATH, ...BAD_DEVICE];
const UNWRITABLE = [...UNREADABLE, ...NO_ROOM];

/** For reading a file that others may remove, replace or close at any moment. */
export function ifReadable<Result>(action: () => Result): Result | undefined {
  return tolerate(UNREADABLE, action);
}

/** For a write that trackit can do without. */
export function ifWritable<Result>(action: () => Result): Result | undefined {
  return tolerate(UNWRITABLE, action);
}

/** Whether the operating system refused a call, as opposed to a bug in the caller. */
export function isSystemError(error: unknown): boolean {
  return error instanceof Error && 'syscall' in error;
}
