// The one answer to "was it a save?". The system does not say who wrote a file, so it is a guess.

import type { FileKind } from '../file-kinds.js';
import { isBesideServer, type Moment } from './moment.js';

export type Writer = 'user' | 'either' | 'command';

export interface Write {
  readonly fileKind: FileKind;
  readonly moment: Moment;
  /** Whose file it is, if earlier changes have shown that. */
  readonly owner?: Writer;
}

export function guessWriter({ fileKind, moment, owner = presumedOwner(fileKind, moment) }: Write): Writer {
  if (moment === 'idle') return 'user';
  if (fileKind === 'record' || (fileKind === 'data' && isBesideServer(moment))) return 'command';
  if (owner !== 'user') return owner;
  // A formatter rewrites the user's files while it runs, but a server that is up hardly ever touches their source.
  return fileKind === 'source' && moment === 'serving' ? 'user' : 'either';
}

function presumedOwner(fileKind: FileKind, moment: Moment): Writer {
  if (fileKind === 'source') return 'user';
  return moment === 'left behind' ? 'either' : 'command';
}
