import { lazy } from '../../support/lazy.js';
import { readStart } from '../../support/paths.js';
import type { WatchedChange } from '../../watch/change.js';
import { fileKindOf } from '../file-kinds.js';
import { platform } from './platform/index.js';
import type { ProcessInfo } from './platform/process-platform.js';

/** A database has a zero among so many of its first bytes, and a text has none. */
const SNIFFED_BYTES = 512;

/** Returns a test of whether a file is a log or a store that one of these processes has open. */
export function ownFilesOf(members: () => readonly ProcessInfo[]): (change: WatchedChange) => boolean {
  const writtenBy = writtenFilesOf(members);
  return (change) => writtenBy(change, false) && fileKindOf(change) !== 'source';
}

/**
 * Returns a test of whether one of these processes has a file open for writing. A text that is open for reading too may
 * be its config, which the user edits, unless it is new.
 */
export function writtenFilesOf(
  members: () => readonly ProcessInfo[],
): (change: WatchedChange, isNew: boolean) => boolean {
  const openFiles = lazy(() => {
    const files = members().flatMap(({ pid }) => platform.filesOpenForWriting(pid));
    return new Map(files.map((file) => [file.path, file]));
  });
  return (change, isNew) => {
    const file = openFiles().get(change.path);
    return file !== undefined && (!file.isReadable || isNew || fileKindOf(change) === 'record' || !isText(change.path));
  };
}

/** Whether one of them runs a program that has since been replaced, and so was not its work. */
export function runsOldCopyOf(members: readonly ProcessInfo[], path: string): boolean {
  return members.some(({ pid }) => platform.replacedProgramOf(pid) === path);
}

/** An empty file may be a config that has lost its text. */
function isText(path: string): boolean {
  return readStart(path, SNIFFED_BYTES)?.includes(0) !== true;
}
