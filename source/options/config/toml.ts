import type * as Toml from 'smol-toml';
import { locateMistakes, UsageError } from '../../support/errors.js';
import { withoutPassword } from '../../support/text.js';
import { anchorPaths, existingPath } from '../anchor-paths.js';
import { findFlag, type Flag, type FlagValues } from '../flags.js';
import { adviseOnKey } from '../other-tools.js';
import { type JobDraft } from '../resolve-job.js';
import { readValue } from '../values.js';
import type { Config } from './config.js';
import { findFloatLiterals } from './float-literals.js';

const STRING_OR_COMMENT = /"[^"]*"|'[^']*'|#.*/g;
/** What the parser's message has before and after its one sentence. */
const AROUND_THE_CAUSE = /^Invalid TOML document: |\n.*/gs;
/** As in `[jobs.tests]` or `[jobs."unit tests"]`. */
const JOB_HEADER = /^[ \t]*\[\s*jobs\s*\.\s*(?:"([^"]*)"|'([^']*)'|([\w-]+))\s*\]/gm;

type Table = Record<string, unknown>;
type Settings = Pick<JobDraft, 'values'> & Partial<Pick<JobDraft, 'command' | 'cwd' | 'env' | 'alwaysShow' | 'after'>>;
/** How a variable's number was written. */
type Literals = (name: string) => string | undefined;

/** Reads a trackit.toml that lies in `folder`. */
export function parseToml(text: string, folder: string): Config {
  const { jobs = {}, ...top } = parseDocument(text);
  const literalAt = findFloatLiterals(text, parseDocument);
  const defaults = readSettings(top, folder, 'top', (variable) => literalAt(['env', variable]));
  const tables = Object.entries(locateMistakes('jobs', () => expectTable(jobs)));
  if (tables.length === 0) throw new UsageError('no jobs: add a table such as [jobs.tests] with a command');
  const drafts = inFileOrder(tables, text).map(([name, table]) =>
    locateMistakes(`jobs.${name}`, (): JobDraft => {
      const own = readSettings(expectTable(table), folder, 'job', (variable) =>
        literalAt(['jobs', name, 'env', variable]),
      );
      const { command, cwd = folder, alwaysShow } = { ...defaults, ...own };
      if (command === undefined) throw new UsageError('the key "command" is missing');
      return {
        name,
        command,
        cwd,
        alwaysShow,
        after: own.after,
        env: { ...defaults.env, ...own.env },
        values: own.values,
        project: folder,
      };
    }),
  );
  return { values: defaults.values, jobs: drafts };
}

function parseDocument(text: string): Table {
  const { parse, TomlError } = require('smol-toml') as typeof Toml;
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const line = text.split('\n')[error.line - 1] ?? '';
    const isGlued = line.replace(STRING_OR_COMMENT, '').includes('\xa0');
    const cause = isGlued
      ? 'a no-break space stands where a space belongs'
      : error.message.replace(AROUND_THE_CAUSE, '');
    throw new UsageError(`line ${error.line}: ${cause}: ${withoutPassword(line.trim())}`);
  }
}

/** An object lists keys such as `20` first and in numeric order, wherever they stood. */
function inFileOrder(tables: [string, unknown][], text: string): [string, unknown][] {
  const headers = [...text.matchAll(JOB_HEADER)].map(([, quoted, literal, bare]) => quoted ?? literal ?? bare);
  if (!tables.every(([name]) => headers.includes(name))) return tables;
  return tables.toSorted(([a], [b]) => headers.indexOf(a) - headers.indexOf(b));
}

function readSettings(table: Table, folder: string, level: 'top' | 'job', literals: Literals): Settings {
  const { command, cwd, env, after: given, 'always-show': alwaysShow, ...rest } = table;
  if (given !== undefined && level === 'top') throw new UsageError('after: belongs in the table of a job');
  const after = locateMistakes('after', () => [given ?? []].flat().map(expectText));
  // An earlier job may be the one to make them.
  const mayBeMissing = after.length > 0;
  let values: FlagValues = {};
  for (const [key, value] of Object.entries(rest)) {
    const { flag, negated } = findKey(key, level);
    locateMistakes(key, () => {
      const checked = readFlagValue(flag, value);
      values = { ...values, ...anchorPaths({ [flag.name]: negated ? !checked : checked }, folder, mayBeMissing) };
    });
  }
  return {
    values,
    ...(mayBeMissing && { after }),
    ...(command !== undefined && { command: locateMistakes('command', () => readCommand(command)) }),
    ...(cwd !== undefined && {
      cwd: locateMistakes('cwd', () => existingPath(expectText(cwd), folder, 'folder', mayBeMissing)),
    }),
    ...(env !== undefined && { env: locateMistakes('env', () => readEnvironment(env, literals)) }),
    ...(alwaysShow !== undefined && { alwaysShow: locateMistakes('always-show', () => expectBoolean(alwaysShow)) }),
  };
}

function findKey(key: string, level: 'top' | 'job'): { flag: Flag; negated: boolean } {
  const found = findFlag(key);
  if (!found) throw new UsageError(`unknown key "${key}"${adviseOnKey(key)}`);
  if (found.flag.config === 'never') throw new UsageError(`${key}: only for the command line`);
  if (found.flag.config === 'top' && level === 'job') {
    throw new UsageError(`${key}: applies to all jobs, so it belongs at the top of the file`);
  }
  return found;
}

function readFlagValue(flag: Flag, value: unknown): unknown {
  if (flag.kind === 'switch') return expectBoolean(value);
  if (flag.name === 'job' && isTable(value)) throw new UsageError('did you mean [jobs.NAME]?');
  if (flag.repeatable) return (Array.isArray(value) ? value : [value]).map(expectText);
  if (['text', 'regexp', 'address'].includes(flag.kind)) return readValue(flag.kind, expectString(value));
  if (typeof value === 'number' || (flag.kind === 'signal' && typeof value === 'string')) {
    return readValue(flag.kind, String(value));
  }
  throw wrongType(flag.kind === 'signal' ? 'a string' : 'a number', value);
}

function readCommand(value: unknown): string | string[] {
  if (typeof value === 'string') return expectText(value);
  if (!Array.isArray(value) || value.length === 0) throw wrongType('a string or a list of strings', value);
  return value.map((word, index) => (index === 0 ? expectText(word) : expectString(word)));
}

function readEnvironment(value: unknown, literals: Literals): Record<string, string> {
  const entries = Object.entries(expectTable(value)).map(([name, item]): [string, string] => {
    const isScalar = typeof item === 'number' || typeof item === 'boolean';
    return [name, isScalar ? (literals(name) ?? String(item)) : locateMistakes(name, () => expectString(item))];
  });
  return Object.fromEntries(entries);
}

function expectText(value: unknown): string {
  return readValue('text', expectString(value)) as string;
}

function expectString(value: unknown): string {
  if (typeof value !== 'string') throw wrongType('a string', value);
  return value;
}

function expectBoolean(value: unknown): boolean {
  if (typeof value !== 'boolean') throw wrongType('true or false', value);
  return value;
}

function expectTable(value: unknown): Table {
  if (!isTable(value)) throw wrongType('a table', value);
  return value;
}

function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

function wrongType(expected: string, value: unknown): UsageError {
  return new UsageError(`expected ${expected}, got ${isTable(value) ? 'a table' : JSON.stringify(value)}`);
}
