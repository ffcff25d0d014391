import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { askGit, type GitCall } from '../../options/git-command.js';
import { readSmallFile } from '../../support/paths.js';
import { repositoryOf } from '../../watch/git-roots.js';

export interface RepositoryState {
  /** The branch, or `HEAD detached`. */
  readonly head: string;
  /** As in `rebasing`. */
  readonly operation?: string;
}

/** The file that git keeps while each is under way. A rebase comes first, since it picks and merges as it goes. */
const OPERATIONS = [
  ['rebase-merge', 'rebasing'],
  ['rebase-apply/applying', 'applying patches'],
  ['rebase-apply', 'rebasing'],
  ['MERGE_HEAD', 'merging'],
  ['CHERRY_PICK_HEAD', 'cherry-picking'],
  ['REVERT_HEAD', 'reverting'],
  ['BISECT_LOG', 'bisecting'],
] as const;

const BRANCH = /^(?:ref: )?refs\/heads\/(.+)/;
/** Where refs are kept in a reftable, the file HEAD holds only this name. */
const NOT_IN_FILES = '.invalid';

/** Undefined outside a repository. */
export function readRepositoryState(call: GitCall): RepositoryState | undefined {
  const { gitFolder } = repositoryOf(call);
  const read = (name: string): string | undefined => readSmallFile(join(gitFolder, name));
  const head = read('rebase-merge/head-name') ?? read('rebase-apply/head-name') ?? read('HEAD');
  if (head === undefined) return undefined;
  const named = BRANCH.exec(head)?.[1];
  const branch = named === NOT_IN_FILES ? askGit(call, ['symbolic-ref', '--quiet', '--short', 'HEAD']) : named;
  const operation = OPERATIONS.find(([name]) => existsSync(join(gitFolder, name)))?.[1];
  return { head: branch ?? 'HEAD detached', operation };
}
