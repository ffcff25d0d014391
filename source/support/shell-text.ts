/** A word with its quotes, a redirection such as `2>&1`, or what stands between two commands. */
const SHELL_TOKEN = /\d?>&\d|(?:"[^"]*"|'[^']*'|[^\s"';&|()])+|[;&|()\n]/g;
const SEPARATOR = /^[;&|()\n]$/;
const QUOTED = /"([^"]*)"|'([^']*)'/g;
const WORD = /(?:"[^"]*"|'[^']*'|\S)+/g;

/** As in `LC_ALL=C`. */
export const ASSIGNMENT = /^\w+=/;

/** The words of each simple command in a text for the shell. Nothing is expanded. */
export function splitCommands(text: string): string[][] {
  const commands: string[][] = [[]];
  for (const [token] of text.matchAll(SHELL_TOKEN)) {
    if (SEPARATOR.test(token)) commands.push([]);
    else commands.at(-1)?.push(unquote(token));
  }
  return commands.filter((words) => words.length > 0);
}

/** Splits at the spaces outside quotes. No other character is special. */
export function splitWords(text: string): string[] {
  return (text.match(WORD) ?? []).map(unquote);
}

function unquote(word: string): string {
  return word.replace(QUOTED, '$1$2');
}
