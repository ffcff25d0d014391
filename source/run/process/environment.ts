import { existsSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import type * as Dotenv from 'dotenv';
import { readTextFile } from '../../options/config/text-file.js';
import type { CommandSpec } from '../../options/job-spec.js';
import { locateMistakes } from '../../support/errors.js';
import { realPath, shortPath } from '../../support/paths.js';
import type { Size } from '../../support/size.js';
import { printable } from '../../support/text.js';

/** Linux refuses to start a program with a variable over 128 KiB. */
export const CHANGED_LIMIT_BYTES = 32 * 1024;

export interface RunContext {
  readonly changed: readonly string[];
  readonly changedFile: string;
  readonly size: Size | undefined;
  readonly onPty: boolean;
  readonly warn: (text: string) => void;
}

/** Writes the file of changed paths, and returns the command's environment. */
export function prepareEnvironment(command: CommandSpec, context: RunContext): NodeJS.ProcessEnv {
  const { changed, changedFile, size, onPty } = context;
  const paths = changed.map(relativeTo(command.cwd));
  writeFileSync(changedFile, paths.map((path) => `${path}\0`).join(''));
  return {
    GIT_OPTIONAL_LOCKS: '0',
    ...readEnvFiles(command.envFiles, context.warn),
    ...process.env,
    ...(size && { COLUMNS: String(size.columns), LINES: String(size.rows) }),
    ...(onPty && { PAGER: 'cat', GIT_PAGER: 'cat', MANPAGER: 'cat' }),
    ...(process.env['PWD'] !== undefined && realPath(process.env['PWD']) !== command.cwd && { PWD: command.cwd }),
    ...command.env,
    TRACKIT_CHANGED: linesWithin(paths, CHANGED_LIMIT_BYTES),
    TRACKIT_CHANGED_FILE: changedFile,
  };
}

function readEnvFiles(paths: readonly string[], warn: RunContext['warn']): Record<string, string> {
  const entries = paths.filter(existsSync).flatMap((path) => {
    const { text, warning } = locateMistakes(shortPath(path), () => readTextFile(path));
    if (warning) warn(printable(`${shortPath(path)}: ${warning}`));
    return Object.entries((require('dotenv') as typeof Dotenv).parse(text));
  });
  return Object.fromEntries(entries);
}

export function relativeTo(cwd: string): (path: string) => string {
  const base = realPath(cwd);
  return (path) => relative(base, path) || '.';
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
