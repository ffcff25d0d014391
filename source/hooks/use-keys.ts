import { type Key, useInput } from 'ink';

// prettier-ignore
const NAMED: readonly (readonly [keyof Key, string])[] = [
  ['upArrow', 'Up'], ['downArrow', 'Down'], ['leftArrow', 'Left'], ['rightArrow', 'Right'], ['pageUp', 'PgUp'],
  ['pageDown', 'PgDn'], ['home', 'Home'], ['end', 'End'], ['return', 'Enter'], ['escape', 'Escape'], ['tab', 'Tab'],
  ['backspace', 'Backspace'], ['delete', 'Delete'],
];
const CHARACTERS: Partial<Record<string, string>> = { ' ': 'Space', '\r': 'Enter', '\n': 'Enter', '\t': 'Tab' };

/** Reports each key by its name in the key table. */
export function useKeys(onKey: (name: string) => void): void {
  useInput((input, key) => keyNames(input, key).forEach(onKey));
}

function keyNames(input: string, key: Key): string[] {
  if (key.tab && key.shift) return ['Shift-Tab'];
  const named = NAMED.find(([flag]) => key[flag])?.[1];
  if (named !== undefined) return [named];
  if (key.ctrl) return [`Ctrl-${input.toUpperCase()}`];
  // Ink hands over keys that arrive in one read as one string.
  const names = Array.from(input, nameOf);
  return key.meta ? names.map((name) => `Alt-${name}`) : names;
}

function nameOf(character: string): string {
  const code = character.charCodeAt(0);
  return CHARACTERS[character] ?? (code < 0x20 ? `Ctrl-${String.fromCharCode(code + 0x40)}` : character);
}
