import type { Severity } from './problem.js';

const ERROR = /^(?:(?:\w+ )?(?:error|fatal)\b|[\w.]*(?:Error|Exception)\b|panic|[EF]\b[:\]]|[✖✘×])/i;
const WARNING =
  /^(?:(?:PHP |CMake )?(?:warn(?:ing)?|info|note|notice|hint|help|suggestion|style|deprecated)\b|\w*Warning\b|[WCRI][:\]]|⚠|console\.)/i;

/** The severity that a message starts with, past brackets and a rule's code. */
export function statedSeverity(text: string): Severity | undefined {
  const start = text.replace(/^[\s[(^-]*(?:SC\d+ \()?/, '');
  if (WARNING.test(start)) return 'warning';
  // In `TypeError` the case matters, and "terror" is no severity.
  return ERROR.test(start) && !/^[a-z]+(error|exception)/.test(start) ? 'error' : undefined;
}
