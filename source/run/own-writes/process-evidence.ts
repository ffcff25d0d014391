import { statOf } from '../../watch/change.js';
import { platform } from '../process/platform/index.js';
import type { ProcessInfo } from '../process/platform/process-platform.js';

/** The names of compilers and linkers in the process table, such as `cc1plus`, `ld.gold` or `rustc`. */
const COMPILER =
  /^(?:cc1\w*|as|ld\b.*|collect2|g?cc|[cg]\+\+|clang.*|rustc|javac|kotlinc|compile|link|ghc.*|ocaml(?:c|opt).*|swiftc)$/;
/** How far a process's start time may be off. */
const START_ERROR_MS = 40;

export function filesOpenIn(members: readonly ProcessInfo[]): Set<string> {
  return new Set(members.flatMap(({ pid }) => platform.filesOpenForWriting(pid)));
}

/** Whether one of them runs a program that has since been replaced, and so was not its work. */
export function runsOldCopyOf(members: readonly ProcessInfo[], path: string): boolean {
  return members.some(({ pid }) => {
    const program = platform.programOf(pid);
    return program?.isReplaced === true && program.path === path;
  });
}

export function isCompiling(members: readonly ProcessInfo[]): boolean {
  return members.some(({ name }) => COMPILER.test(name));
}

/** Whether they went on from a write at this time to start a program, as `make && ./server` does. */
export function hasStartedSince(members: readonly ProcessInfo[], at: number): boolean {
  const longestAgeMs = performance.now() - at + START_ERROR_MS;
  const hasReapedWork = members.some(({ hasReapedChildren }) => hasReapedChildren);
  return members.some(({ pid, name, startedAt }) => {
    // A shell's last command takes over its process, and shows only by the age of its program.
    const program = platform.programOf(pid);
    const builtAt = program && !program.isReplaced ? statOf(program.path)?.ctimeMs : undefined;
    if (builtAt !== undefined && Date.now() - builtAt < longestAgeMs) return true;
    return hasReapedWork && name !== 'sleep' && platform.now() - startedAt <= longestAgeMs;
  });
}
