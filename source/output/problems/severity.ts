// Whether words read like an error.

import type { Severity } from './problem.js';

// e.g. ^-- SC2086 (info): Double quote to prevent globbing
const DECORATION = /^[\s[(^-]*(?:SC\d+ \()?/;
// e.g. fatal error: no such file
const ERROR_WORD = /^(?:(?:\w+ )?(?:error|fatal)\b|panic|[EF]\b[:\]]|[✖✘×⨯])/i;
// e.g. java.lang.IllegalStateException: closed
const ERROR_CLASS = /^[\w.$]*(?:Error|Exception)\b/;
// e.g. warning: unused variable
const WARNING_WORD =
  /^(?:(?:PHP |CMake )?(?:warn(?:ing)?|info|note|notice|hint|help|suggestion|style|deprecated)\b|[WCRI][:\]]|[⚠▲ℹ])/i;
// e.g. DeprecationWarning: use another
const WARNING_CLASS = /^\w*Warning\b/;

/** `TypeError: x`, `error[E0425]`, `error TS2322:`, `ERROR in`, `panic: x` or `Failed to compile`, but not `0 errors`. */
export const ERROR_IN_LINE =
  /(?:Error|Exception)(?::| \[| in |$)|\b(?:error(?: TS\d+)?|fatal|panic)[:[]|\b(?:ERROR|FATAL|FAIL|FAILED)\b|\bTraceback \(|\b(?:Failed to|[Bb]uild failed)\b/;
/** A linker and a shell state no severity. */
const UNSTATED_ERROR = /Segmentation fault|undefined reference/;
/** As in `SyntaxError: Unexpected token`, but not `Failed to compile.` or ninja's `FAILED: a.o`, which only sum up. */
const ERROR_WITH_CAUSE = /^(?![A-Z]+: ).*: \S/;

export function readsAsError(line: string): boolean {
  return ERROR_IN_LINE.test(line);
}

/** The line reads like an error, and says what has gone wrong. */
export function namesCause(line: string): boolean {
  return (readsAsError(line) && ERROR_WITH_CAUSE.test(line)) || UNSTATED_ERROR.test(line);
}

/** The severity that a message starts with, past brackets and a rule's code. */
export function statedSeverity(text: string): Severity | undefined {
  const start = text.replace(DECORATION, '');
  if (WARNING_WORD.test(start) || WARNING_CLASS.test(start)) return 'warning';
  return ERROR_WORD.test(start) || ERROR_CLASS.test(start) ? 'error' : undefined;
}
