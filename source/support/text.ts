const TABS_AND_LINE_ENDS = /[\t\n\r]+/g;
const CONTROL_OR_DIRECTION_CODE = /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;
const NEEDS_NO_QUOTES = /^[\w./=:,+@%-]+$/;
const SPECIAL_IN_PATTERNS = /[\\^$.*+?()[\]{}|/]/g;
/** `ada:secret@` in an address, even in one that is malformed. */
const USER_AND_PASSWORD = /(?<=^|\/\/)[^\s/:@]*:(?!\/\/)\S*@/;

/** Makes a file name or a command safe to show: control and text-direction codes become visible or go. */
export function printable(text: string): string {
  return text.replace(TABS_AND_LINE_ENDS, ' ').replace(CONTROL_OR_DIRECTION_CODE, '?');
}

export function withoutPassword(text: string): string {
  return text.replace(USER_AND_PASSWORD, '');
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : nouns}`;
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 999.5) return `${Math.round(milliseconds)}ms`;
  if (milliseconds < 59_950) return `${(milliseconds / 1000).toFixed(1)}s`;
  const seconds = Math.round(milliseconds / 1000);
  return `${Math.floor(seconds / 60)}m${twoDigits(seconds % 60)}s`;
}

export function formatClock(time: Date): string {
  return [time.getHours(), time.getMinutes(), time.getSeconds()].map(twoDigits).join(':');
}

/** A word as it would be typed at a shell, for commands and hints that are shown to the user. */
export function quoteWord(word: string): string {
  return NEEDS_NO_QUOTES.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

export function escapeRegExp(text: string): string {
  return text.replace(SPECIAL_IN_PATTERNS, '\\$&');
}

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}
