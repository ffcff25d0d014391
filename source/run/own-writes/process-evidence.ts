import { lstatSync, readdirSync, readlinkSync, statSync } from 'node:fs';
import { attempt } from '../../support/errors.js';
import { type ProcessInfo, startDateOf } from '../process/process-table.js';

const COMPILERS =
  /^(cc1\w*|as|ld\b.*|collect2|g?cc|[cg]\+\+|clang.*|rustc|javac|kotlinc|compile|link|ghc.*|ocaml(c|opt).*|swiftc)$/;
const OWNER_MAY_WRITE = 0o200;
/** The kernel counts a process's age in hundredths of a second. */
const START_ERROR_MS = 40;

/** The files that these processes have open for writing. Known only on Linux, like the rest here. */
export function filesOpenIn(members: readonly ProcessInfo[]): Set<string> {
  const links = members.flatMap(({ pid }) =>
    (attempt(() => readdirSync(`/proc/${pid}/fd`)) ?? []).map((name) => `/proc/${pid}/fd/${name}`),
  );
  return new Set(
    links.flatMap((link) => attempt(() => (lstatSync(link).mode & OWNER_MAY_WRITE ? readlinkSync(link) : [])) ?? []),
  );
}

/** Whether one of them runs a program that has since been replaced, and so was not its work. */
export function runsOldCopyOf(members: readonly ProcessInfo[], path: string): boolean {
  return members.some(({ pid }) => attempt(() => readlinkSync(`/proc/${pid}/exe`)) === `${path} (deleted)`);
}

export function isCompiling(members: readonly ProcessInfo[]): boolean {
  return members.some(({ name }) => COMPILERS.test(name));
}

/** Whether they went on from a write at this time to start a program, as `make && ./server` does. */
export function hasStartedSince(members: readonly ProcessInfo[], at: number): boolean {
  const hasReapedWork = members.some(({ childTicks }) => childTicks > 0);
  return members.some((member) => {
    // A shell's last command takes over its process, and shows only by the age of its program.
    const program = attempt(() => statSync(`/proc/${member.pid}/exe`));
    if (program?.nlink && Date.now() - program.ctimeMs < performance.now() - at + START_ERROR_MS) return true;
    return hasReapedWork && member.name !== 'sleep' && startDateOf(member) >= at - START_ERROR_MS;
  });
}
