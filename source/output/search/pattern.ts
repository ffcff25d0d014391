import { createContext, Script } from 'node:vm';
import { describeRegExpError, errorCode } from '../../support/errors.js';
import { lazy } from '../../support/lazy.js';
import { escapeRegExp } from '../../support/text.js';

/** As in `\S` or `\p{Lu}`, whose capitals ask for no case. */
const ESCAPE_IN_PATTERN = /\\[pP]\{.*?\}|\\./g;
const NEEDS_UNICODE_MODE = /\\[pP]\{|\\u\{|[\ud800-\udfff]/;

export interface Query {
  readonly text: string;
  readonly isRegExp: boolean;
  /** It stands for the lines that do not match. */
  readonly isInverted?: boolean;
}

/** A query that cannot be used. Its message is for the status bar. */
export class PatternError extends Error {}

const LONGEST_MATCHING_MS = 250;

/** Case matters only if the query has a capital. */
export function compile({ text, isRegExp }: Query): RegExp {
  const letters = isRegExp ? text.replace(ESCAPE_IN_PATTERN, '') : text;
  const flags = letters === letters.toLowerCase() ? 'gi' : 'g';
  if (!isRegExp) return new RegExp(escapeRegExp(text), flags);
  try {
    // Unicode mode refuses habits such as `\-`, so it is used only where it is needed.
    return new RegExp(text, NEEDS_UNICODE_MODE.test(text) ? `${flags}u` : flags);
  } catch (error) {
    throw new PatternError(`bad regular expression: ${describeRegExpError(error)}`);
  }
}

const watchdog = lazy(() => ({ script: new Script('work()'), context: createContext() }));

/** A backtracking match can take years, and only a script's timeout can interrupt one. */
export function withTimeLimit<Result>(work: () => Result): Result {
  const { script, context } = watchdog();
  context['work'] = work;
  try {
    return script.runInContext(context, { timeout: LONGEST_MATCHING_MS }) as Result;
  } catch (error) {
    if (errorCode(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT' && !(error instanceof RangeError)) throw error;
    throw new PatternError('the regular expression is too slow: gave up');
  } finally {
    context['work'] = undefined;
  }
}
