import { platform } from './platform/index.js';
import type { ProcessInfo } from './platform/process-platform.js';

export function filesOpenIn(members: readonly ProcessInfo[]): Set<string> {
  return new Set(members.flatMap(({ pid }) => platform.filesOpenForWriting(pid)));
}

/** Whether one of them runs a program that has since been replaced, and so was not its work. */
export function runsOldCopyOf(members: readonly ProcessInfo[], path: string): boolean {
  return members.some(({ pid }) => platform.replacedProgramOf(pid) === path);
}
