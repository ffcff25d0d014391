import { writeFileSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import type { CommandSpec } from '../../options/job-spec.js';
import { lazy } from '../../support/lazy.js';
import { foldersUpFrom, isFolder, isSharedFolder, isWithin, pathBelow, realPath } from '../../support/paths.js';
import { createScratchFile } from '../../support/scratch.js';
import type { Size } from '../../support/size.js';
import { readEnvFiles } from './env-file.js';
import { privateIndexFor } from './private-index.js';

/** Linux refuses to start a program with a variable over 128 KiB. */
export const CHANGED_LIMIT_BYTES = 32 * 1024;

/** Each read of `process.env` asks the system. */
const ownEnvironment = lazy((): NodeJS.ProcessEnv => ({ ...process.env }));

export interface RunContext {
  readonly changed: readonly string[];
  /** The name of the file of changed paths. It is this job's alone, and so marks all that the job starts. */
  readonly mark: string;
  readonly size: Size | undefined;
  readonly warn: (text: string) => void;
  /** It repeats a run that has printed little and has asked its terminal nothing. */
  readonly isLight?: boolean;
}

/** Writes the file of changed paths, and returns the command's environment. */
export function prepareEnvironment(command: CommandSpec, context: RunContext, isOnPty: boolean): NodeJS.ProcessEnv {
  const { size, warn } = context;
  const paths = context.changed.map(relativeTo(command.cwd));
  const own = ownEnvironment();
  const { PWD } = own;
  const env: NodeJS.ProcessEnv = {
    GIT_OPTIONAL_LOCKS: '0',
    ...readEnvFiles(command.envFiles, { ...own, ...command.env }, warn),
    ...own,
    ...(size && { COLUMNS: String(size.columns), LINES: String(size.rows) }),
    ...(isOnPty && { PAGER: 'cat', GIT_PAGER: 'cat', MANPAGER: 'cat', DELTA_PAGER: 'cat', BAT_PAGER: 'cat' }),
    ...(PWD !== undefined && realPath(PWD) !== command.cwd && { PWD: command.cwd }),
    ...command.env,
    TRACKIT_CHANGED: linesWithin(paths, CHANGED_LIMIT_BYTES),
    TRACKIT_CHANGED_FILE: writeChangedFile(paths, context),
    // A trackit that the command starts would write into the same log, and set this one off.
    TRACKIT_LOG: undefined,
  };
  if (command.findsProjectTools) env['PATH'] = withProjectTools(env['PATH'], command.cwd);
  return { ...env, ...privateIndexFor(command, env, context.mark) };
}

export function relativeTo(cwd: string): (path: string) => string {
  const base = realPath(cwd);
  return (path) => (isWithin(base, path) ? pathBelow(base, path) : relative(base, path)) || '.';
}

function writeChangedFile(paths: readonly string[], { mark, warn }: RunContext): string {
  const text = paths.map((path) => `${path}\0`).join('');
  const path = createScratchFile(mark, (candidate) => writeFileSync(candidate, text));
  if (path === undefined) warn('no room in any temporary folder: TRACKIT_CHANGED_FILE does not exist');
  return path ?? join('/dev/null', mark);
}

/** They come last, so that they never take the place of a program that the user's own PATH has. */
function withProjectTools(searchPath: string | undefined, cwd: string): string | undefined {
  const folders = foldersUpFrom(cwd)
    .filter((folder) => !isSharedFolder(folder))
    .map((folder) => join(folder, 'node_modules/.bin'))
    .filter(isFolder);
  return folders.length === 0 ? searchPath : [searchPath ?? '/usr/bin:/bin', ...folders].join(delimiter);
}

/** Whole lines only. A name with a newline in it would read as two paths, so it is left to the file. */
function linesWithin(paths: readonly string[], limit: number): string {
  const lines: string[] = [];
  let bytes = 0;
  for (const path of paths) {
    bytes += Buffer.byteLength(path) + 1;
    if (bytes > limit) break;
    if (!path.includes('\n')) lines.push(path);
  }
  return lines.join('\n');
}
