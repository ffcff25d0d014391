import { dirname, resolve } from 'node:path';
import { locateMistakes, UsageError } from '../../support/errors.js';
import { isDescriptorPath, isFile } from '../../support/paths.js';
import { checkOrder } from '../job-graph.js';
import { parseCodemonitor } from './codemonitor.js';
import type { Config } from './config.js';
import { refuseForeignFile } from './foreign-files.js';
import { parseTextFile } from './text-file.js';
import { parseToml } from './toml.js';

/** The first line that is neither blank nor a comment. */
const FIRST_STATEMENT = /^[ \t]*([^\s#].*)/m;
/** As in `[jobs.tests]` or `restart = true`. */
const TOML_STATEMENT = /^(\[\s*jobs\b|[\w."'-]+\s*=)/;
/** Text that is copied from a web page often has one. */
const COMMAND_WITH_NO_BREAK_SPACE = /^\s*command\s*=[\s[]*["'][^ "']*\xa0/;

const MOST_JOBS = 100;

/** Reads either format from a file, or from standard input for `-`. */
export function readConfig(file: string, cwd: string): Config {
  const source = file === '-' ? 0 : resolve(cwd, file);
  // `/dev/stdin` and `<(...)` have no folder of their own and give their text only once.
  const path = source !== 0 && !isDescriptorPath(source) && isFile(source) ? source : undefined;
  const name = source === 0 ? 'standard input' : file;
  const parse = (text: string): Config => {
    const firstLine = FIRST_STATEMENT.exec(text)?.[1];
    if (firstLine === undefined) throw new UsageError('the file is empty: it names no jobs');
    const isToml = file.endsWith('.toml') || TOML_STATEMENT.test(firstLine);
    const config = isToml ? parseToml(text, path ? dirname(path) : cwd) : parseOther(text, cwd, file, firstLine);
    if (config.jobs.length > MOST_JOBS) {
      throw new UsageError(`${config.jobs.length} jobs, and the most that is allowed is ${MOST_JOBS}`);
    }
    checkOrder(config.jobs);
    const gluedLine = isToml ? text.split('\n').findIndex((line) => COMMAND_WITH_NO_BREAK_SPACE.test(line)) + 1 : 0;
    return { ...config, warnings: gluedLine ? [`${name}: line ${gluedLine}: the command has a no-break space`] : [] };
  };
  return { ...locateMistakes(name, () => parseTextFile(source, parse)), path };
}

/** A codemonitor file may have any name, so another tool's file is named as such only once it has failed to be one. */
function parseOther(text: string, cwd: string, file: string, firstLine: string): Config {
  try {
    return parseCodemonitor(text, cwd);
  } catch (error) {
    if (error instanceof UsageError) refuseForeignFile(file, firstLine);
    throw error;
  }
}
