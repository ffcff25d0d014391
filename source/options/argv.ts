import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import meow from 'meow';
import { locateMistakes, UsageError } from '../support/errors.js';
import { findFlag, type Flag, flags, type FlagValues } from './flags.js';
import { adviseOnFlag } from './other-tools.js';
import { readValue } from './values.js';

export interface CommandLine {
  readonly values: FlagValues;
  /** Everything from the first word that is not a flag. */
  readonly words: readonly string[];
  /** About what was probably not meant, but is valid. */
  readonly hints: readonly string[];
  /** `-h` was typed, and not `--help`. */
  readonly wantsShortHelp: boolean;
}

/** Keeps meow from trimming quotes off a value or taking it for a number. */
const GUARD = ':';
const DASH_AND_LETTER = /-(.)/g;

export function parseCommandLine(argv: readonly string[]): CommandLine {
  const { given, words } = splitArguments(argv);
  const used = [...new Set(given.map(({ flag }) => flag))];
  // meow misreads -tsrc, -t. and quoted values in silence, so it gets only the one form that it cannot misread.
  // That form needs no table of flags, which would cost meow some milliseconds at each start.
  const { unnormalizedFlags: parsed } = meow({
    importMeta: import.meta,
    pkg: { name: 'trackit', bin: 'trackit' },
    argv: given.map(({ flag, text }) => `--${flag.name}=${GUARD}${text}${GUARD}`),
    autoHelp: false,
    autoVersion: false,
  });
  const entries = used.map((flag) => {
    const values = [parsed[camelCase(flag.name)] as string | string[]]
      .flat()
      .map((text) =>
        locateMistakes(`--${flag.name}`, () => readValue(flag.kind, text.slice(GUARD.length, -GUARD.length))),
      );
    return [flag.name, flag.repeatable ? values : values.at(-1)];
  });
  const wantsShortHelp = given.some(({ typed }) => typed === '-h');
  return { values: Object.fromEntries(entries) as FlagValues, words, hints: hintsFor(given, words), wantsShortHelp };
}

/** concurrently and its like take several commands in these ways. */
function hintsFor(given: readonly GivenFlag[], words: readonly string[]): string[] {
  const advice = "for several commands, give each its own --run, as in --run 'npm test' --run 'npm run lint'";
  if (given.filter(({ flag }) => flag.name === 'command').length > 1) return [`only the last -c is run; ${advice}`];
  const [first = ''] = words;
  const isTwoCommands = words.length > 1 && first.includes(' ') && !existsSync(first);
  return isTwoCommands ? [`"${first}" is taken for the name of one program; ${advice}`] : [];
}

interface GivenFlag {
  readonly flag: Flag;
  readonly text: string;
  /** As in `-h`. */
  readonly typed: string;
}

function splitArguments(argv: readonly string[]): { given: GivenFlag[]; words: string[] } {
  const options = Object.fromEntries(
    flags.map(({ name, short, kind }) => [
      name,
      { type: kind === 'switch' ? 'boolean' : 'string', ...(short && { short }) } as const,
    ]),
  );
  const { tokens } = parseArgs({ args: [...argv], options, strict: false, tokens: true });
  const given: GivenFlag[] = [];
  for (const token of tokens) {
    if (token.kind === 'positional') return { given, words: argv.slice(token.index) };
    if (token.kind === 'option-terminator') return { given, words: argv.slice(token.index + 1) };
    const isShortInline = token.inlineValue && !token.rawName.startsWith('--');
    given.push(readFlag(token.name, token.rawName, isShortInline ? withoutEqualsSign(token.value) : token.value));
  }
  return { given, words: [] };
}

function readFlag(name: string, typed: string, value: string | undefined): GivenFlag {
  const found = findFlag(name);
  if (!found) {
    const advice = typed.startsWith('--') ? adviseOnFlag(name) : '';
    throw new UsageError(`unknown flag ${typed}${advice || '; see trackit --help'}`);
  }
  const { flag, negated } = found;
  if (negated && value !== undefined) throw new UsageError(`${typed} takes no value, got "${value}"`);
  if (flag.kind === 'switch') return { flag, typed, text: value ?? String(!negated) };
  if (value === undefined) throw new UsageError(`${typed} needs a value: ${flag.placeholder ?? ''}`);
  return { flag, typed, text: value };
}

/** Both `-t=src` and `-tsrc` are in use. */
function withoutEqualsSign(value: string): string {
  return value.startsWith('=') ? value.slice(1) : value;
}

function camelCase(name: string): string {
  return name.replace(DASH_AND_LETTER, (_, letter: string) => letter.toUpperCase());
}
