import { basename, join, resolve } from 'node:path';
import { isFile, realPath } from '../../support/paths.js';
import { findRepository } from '../../watch/filter/git.js';

/** git sets at least one of these for every hook. */
const SIGNS_OF_A_HOOK = ['GIT_PREFIX', 'GIT_EXEC_PATH', 'GIT_INDEX_FILE'];

/** They describe the one git command that is in progress. */
const COMMAND_VARIABLES = [
  'GIT_INDEX_FILE',
  'GIT_PREFIX',
  'GIT_AUTHOR_DATE',
  'GIT_CONFIG_PARAMETERS',
  'GIT_REFLOG_ACTION',
  'GIT_IMPLICIT_WORK_TREE',
  'GIT_QUARANTINE_PATH',
];

/**
 * Takes what git has handed to a hook out of this process's environment. With it, a test that makes a scratch
 * repository would work on the real one. See "git rev-parse --local-env-vars" in githooks(5).
 */
export function leaveHookEnvironment(env = process.env): void {
  if (!SIGNS_OF_A_HOOK.some((name) => name in env)) return;
  for (const name of COMMAND_VARIABLES) Reflect.deleteProperty(env, name);
  if (env['GIT_EDITOR'] === ':') delete env['GIT_EDITOR'];

  const { GIT_DIR, GIT_WORK_TREE } = env;
  if (!GIT_DIR) return;
  delete env['GIT_DIR'];
  delete env['GIT_WORK_TREE'];
  delete env['GIT_COMMON_DIR'];
  const gitFolder = realPath(resolve(GIT_DIR));
  if (isFoundUnaided(gitFolder, GIT_WORK_TREE)) return;
  // The user has chosen this repository, as for dotfiles in a bare one. A job may run in another folder.
  env['GIT_DIR'] = gitFolder;
  if (GIT_WORK_TREE) env['GIT_WORK_TREE'] = resolve(GIT_WORK_TREE);
}

/** Whether git, started in the work tree, would find this repository without any variable. */
function isFoundUnaided(gitFolder: string, workTree: string | undefined): boolean {
  const found = findRepository(realPath(resolve(workTree ?? '.')));
  if (found && realPath(found.gitFolder) === gitFolder) return true;
  // The hook may have left the work tree. A linked one's git folder has a file that leads back to it.
  return workTree === undefined && (basename(gitFolder) === '.git' || isFile(join(gitFolder, 'gitdir')));
}
