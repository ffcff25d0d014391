import type { Change } from '../change.js';

/** One way of learning what changes in a folder. Everything that differs by platform or file system is behind it. */
export interface Source {
  /** Starts watching, or starts afresh once `SourceOwner.enters` answers differently. No change is lost meanwhile. */
  scan(): Promise<void>;
  /** Resolves once all that has happened so far has been reported. */
  catchUp(): Promise<void>;
  /** The paths that are known to exist. */
  paths(): Iterable<string>;
  close(): Promise<void>;
}

export interface SourceOwner {
  /** Whether to look inside this subfolder. */
  enters(folder: string): boolean;
  report(changes: Change[]): void;
  /** The source has stopped working, and changes may have been missed. */
  fail(error: unknown): void;
}
