import type { Change } from '../../watch/change.js';
import type { FileKind } from '../file-kinds.js';
import type { SameBytes } from './fingerprints.js';
import type { Moment, RunSpan } from './moment.js';

/** A change, with what the files and the processes show about it. */
export interface Facts extends Pick<Change, 'path' | 'kind' | 'at'> {
  readonly fileKind: FileKind;
  readonly moment: Moment;
  /** The run that gives it its moment: this job's last, or else another job's. */
  readonly author?: RunSpan;
  readonly isDuringOtherRun?: boolean;
  readonly size?: number;
  readonly sameBytes?: SameBytes;
  readonly isByEarlierJob?: boolean;
  /** It lies where agents keep locks and logs beside the worktrees that they make. */
  readonly isBesideWorktrees?: boolean;
  readonly isOpenInRun?: boolean;
  /** Whether it is a page or the like that git does not track. Finding out takes some milliseconds. */
  readonly mayBeReport?: () => boolean;
  /** It is a temporary file, compiled code or a new folder that the run has made. */
  readonly isByProduct?: boolean;
  /** It is an install, or was changed and put back slowly enough for the run to have seen it. */
  readonly isScratchWork?: boolean;
  /** The folder for builds in which it lies. A bundler gives its files new names in each run. */
  readonly outputFolder?: string;
}
