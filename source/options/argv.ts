import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import meow, { type AnyFlags } from 'meow';
import { locateMistakes, UsageError } from '../support/errors.js';
import { absolutePath } from '../support/paths.js';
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

const DASH_AND_LETTER = /-(.)/g;

export function parseCommandLine(argv: readonly string[]): CommandLine {
  const { given, words } = splitArguments(argv);
  const used = flags.filter((flag) => given.some((one) => one.flag === flag));
  const { flags: parsed } = meow({
    importMeta: import.meta,
    pkg: { name: 'trackit', bin: 'trackit' },
    // The rows of the flags that were not given would cost each start 3 ms.
    flags: tableForMeow(used),
    argv: given.flatMap(spellForMeow),
    autoHelp: false,
    autoVersion: false,
  });
  const entries = used.map((flag) => [flag.name, checkValue(flag, parsed[camelCase(flag.name)] as boolean | string[])]);
  const wantsShortHelp = given.some(({ typed }) => typed === '-h');
  return { values: Object.fromEntries(entries) as FlagValues, words, hints: hintsFor(given, words), wantsShortHelp };
}

/** Any value may be given again. Unless the flag is repeatable, the last one holds. */
function tableForMeow(rows: readonly Flag[]): AnyFlags {
  return Object.fromEntries(
    rows.map(({ name, short, kind }) => [
      camelCase(name),
      kind === 'switch'
        ? { type: 'boolean', shortFlag: short }
        : { type: 'string', shortFlag: short, isMultiple: true },
    ]),
  );
}

/** meow misreads `-tsrc` and `-t.`, takes the quotes off `--command="a" "b"`, and takes `-s -5` for two flags. */
function spellForMeow({ flag, typed, text }: GivenFlag): string[] {
  if (text === undefined) return [typed];
  return flag.kind === 'switch' || text.startsWith('-') ? [`--${flag.name}=${text}`] : [typed, text];
}

function checkValue({ name, kind, repeatable }: Flag, parsed: boolean | string[]): unknown {
  if (!Array.isArray(parsed)) return parsed;
  const values = parsed.map((text) => locateMistakes(`--${name}`, () => readValue(kind, text)));
  return repeatable ? values : values.at(-1);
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
  readonly text?: string;
  /** As in `-h`. */
  readonly typed: string;
}

/** meow would take the command's own flags for trackit's, and says nothing of an unknown flag or a missing value. */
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
    refuseDiffShorthand(given);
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
  const isSwitch = flag.kind === 'switch';
  if (!isSwitch && value === undefined) throw new UsageError(`${typed} needs a value: ${flag.placeholder ?? ''}`);
  // meow reads any word but `true` as false.
  if (isSwitch && value !== undefined) locateMistakes(`--${flag.name}`, () => readValue('switch', value));
  return { flag, typed, text: value };
}

/** In watch and viddy, `-d` highlights what has changed. Here it takes the command for a folder, and its flags for ours. */
function refuseDiffShorthand(given: readonly GivenFlag[]): void {
  const hasInterval = given.some(({ flag }) => flag.name === 'interval');
  const folders = given.flatMap(({ flag, text = '' }) => (flag.name === 'watch-dir' ? text : []));
  const word = folders.find(
    (folder) => (hasInterval || folder.startsWith('-n')) && !existsSync(absolutePath(folder, '.')),
  );
  if (word !== undefined) throw new UsageError(`${word}: no such folder for -d; to highlight changes, use --diff`);
}

/** Both `-t=src` and `-tsrc` are in use. */
function withoutEqualsSign(value: string): string {
  return value.startsWith('=') ? value.slice(1) : value;
}

function camelCase(name: string): string {
  return name.replace(DASH_AND_LETTER, (_, letter: string) => letter.toUpperCase());
}
