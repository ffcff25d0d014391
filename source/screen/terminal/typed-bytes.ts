const ONE_CHARACTER = /^.$/su;
const CURSOR_KEY = /\x1b\[([A-DFH])/g;
const PASTE_MARK = /\x1b\[20[01]~/g;

const NAMED: Partial<Record<string, string>> = {
  Space: ' ',
  Enter: '\r',
  Tab: '\t',
  Escape: '\x1b',
  Backspace: '\x7f',
  Up: '\x1b[A',
  Down: '\x1b[B',
  Right: '\x1b[C',
  Left: '\x1b[D',
};

/** For keys that came in one read with the one that began the typing, and so have been given names already. */
export function bytesOfKey(name: string): Buffer {
  const control = name.startsWith('Ctrl-') ? String.fromCharCode(name.charCodeAt(5) & 0x1f) : undefined;
  return Buffer.from(NAMED[name] ?? control ?? (ONE_CHARACTER.test(name) ? name : ''));
}

/** The user's terminal stays in trackit's modes, so arrows and pastes are put as the command has asked for them. */
export function inCommandsModes(
  bytes: Buffer,
  modes: { applicationCursorKeysMode?: boolean; bracketedPasteMode?: boolean } = {},
): Buffer {
  let text = bytes.toString('latin1');
  if (modes.applicationCursorKeysMode) text = text.replace(CURSOR_KEY, '\x1bO$1');
  if (!modes.bracketedPasteMode) text = text.replace(PASTE_MARK, '');
  return Buffer.from(text, 'latin1');
}
