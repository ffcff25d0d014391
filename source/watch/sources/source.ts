import type { Change } from '../change.js';

/** How hard to look: at the events that are on their way, also at every folder's names, or also at every file. */
export type Depth = 'events' | 'names' | 'writes';

/** One way of learning what changes in a folder. Everything that differs by platform or file system is behind it. */
export interface Source {
  /** Starts watching, or adapts once `SourceOwner.enters` answers differently. No later change is lost. */
  scan(): Promise<void>;
  /** Resolves once all that has happened so far has been reported. */
  catchUp(depth: Depth): Promise<void>;
  /** The files that are known to exist. */
  paths(): Iterable<string>;
  /** Those of them that are symbolic links. */
  links(): Iterable<string>;
  /** For a source that has failed and been closed: the changes that it has not reported. */
  findMissed?(): Promise<Change[]>;
  close(): void;
}

/** A crawl offers the folder's listing, which it needs anyway, to spare the filter a look at the disk. */
export type Enters = (folder: string, list?: () => readonly { readonly name: string }[] | undefined) => boolean;

export interface SourceOwner {
  /** Whether to look inside this subfolder. */
  readonly enters: Enters;
  report(changes: Change[]): void;
  /** The source has stopped working. */
  fail(error: unknown): void;
}
