import { constants } from 'node:os';
import { describeRegExpError, UsageError } from '../support/errors.js';
import { withoutPassword } from '../support/text.js';

const DECIMAL_NUMBER = /^(?:\d+(?:\.\d*)?|\.\d+)$/;
const SIGNAL_PREFIX = /^SIG/;
const WEB_OR_TCP = /^https?:\/\/[^/]|^tcp:\/\/[^/]+:\d+\/?$/i;

/** Node's timers fire at once when given more than this. */
const LONGEST_MS = 2 ** 31 - 1;

const readers = {
  switch: readSwitch,
  text: readText,
  regexp: readRegExp,
  address: readAddress,
  signal: readSignal,
  delay: (text: string): number => readNumber(text, 'milliseconds', 0, LONGEST_MS),
  period: (text: string): number => readNumber(text, 'milliseconds', 1, LONGEST_MS),
  seconds: (text: string): number =>
    readNumber(text.replace(',', '.'), 'seconds', 0.001, Math.floor(LONGEST_MS / 1000)),
  lines: readLineCount,
  mebibytes: (text: string): number => readNumber(text, 'MiB', 1, 2 ** 20),
};

export type Kind = keyof typeof readers;
export type ValueOf<Of extends Kind> = ReturnType<(typeof readers)[Of]>;

export function readValue(kind: Kind, text: string): ValueOf<Kind> {
  return readers[kind](text);
}

function readSwitch(text: string): boolean {
  if (text !== 'true' && text !== 'false') throw new UsageError(`expected true or false, got "${text}"`);
  return text === 'true';
}

function readText(text: string): string {
  if (text.trim() === '') throw new UsageError('the value is empty');
  if (text.includes('\0')) throw new UsageError('the value contains a NUL character');
  return text;
}

function readRegExp(text: string): string {
  try {
    return new RegExp(readText(text)).source;
  } catch (error) {
    throw error instanceof UsageError
      ? error
      : new UsageError(`bad regular expression ${text}: ${describeRegExpError(error)}`);
  }
}

function readAddress(text: string): string {
  if (WEB_OR_TCP.test(text) && URL.canParse(text) && new URL(text).port !== '0') return text.trim();
  const examples = 'http://localhost:3000/health or tcp://localhost:5432';
  throw new UsageError(`expected an address such as ${examples}, got "${withoutPassword(text)}"`);
}

function readNumber(text: string, unit: string, least: number, most: number): number {
  const value = DECIMAL_NUMBER.test(text.trim()) ? Number(text) : Number.NaN;
  if (value >= least && value <= most) return value;
  throw new UsageError(`expected a number of ${unit} from ${least} to ${most}, got "${text}"`);
}

function readLineCount(text: string): number {
  const count = readNumber(text, 'lines', 0, 100);
  if (!Number.isInteger(count)) throw new UsageError(`expected a whole number of lines, got "${text}"`);
  return count;
}

function readSignal(text: string): NodeJS.Signals {
  const name = `SIG${text.toUpperCase().replace(SIGNAL_PREFIX, '')}`;
  const found = Object.entries(constants.signals).find(([known, number]) => known === name || `${number}` === text);
  if (!found) throw new UsageError(`expected a signal such as TERM, INT or HUP, got "${text}"`);
  return found[0] as NodeJS.Signals;
}
