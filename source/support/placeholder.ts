/** Holds the place of a pre-painted row in Ink's layout. It is a noncharacter, which no ordinary text contains. */
const PLACEHOLDER = '\ufdd0';
const ONLY_PLACEHOLDERS = /^\ufdd0(?:\n\ufdd0)*$/;

export function placeholders(count: number): string {
  return Array<string>(count).fill(PLACEHOLDER).join('\n');
}

export function isPlaceholders(text: string): boolean {
  return ONLY_PLACEHOLDERS.test(text);
}
