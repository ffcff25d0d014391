import type { FlagValues } from '../flags.js';
import type { JobDraft } from '../resolve-job.js';

/** What a config file of either format says. */
export interface Config {
  /** Defaults for every job. */
  readonly values: FlagValues;
  readonly jobs: readonly JobDraft[];
  readonly warnings?: readonly string[];
  /** Set when it is a file that can be watched and read again. */
  readonly path?: string;
}
