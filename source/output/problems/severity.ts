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

/** The severity that a message starts with, past brackets and a rule's code. */
export function statedSeverity(text: string): Severity | undefined {
  const start = text.replace(DECORATION, '');
  if (WARNING_WORD.test(start) || WARNING_CLASS.test(start)) return 'warning';
  return ERROR_WORD.test(start) || ERROR_CLASS.test(start) ? 'error' : undefined;
}
