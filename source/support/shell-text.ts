/** A word with its quotes, a redirection such as `2>&1`, or what stands between two commands. */
const SHELL_TOKEN = /\d?>&\d|(?:"[^"]*"|'[^']*'|[^\s"';&|()])+|[;&|()\n]/g;
const SEPARATOR = /^[;&|()\n]$/;
const QUOTES = /["']/g;

/** As in `LC_ALL=C`. */
export const ASSIGNMENT = /^\w+=/;

/** The words of each simple command in a text for the shell. Nothing is expanded. */
export function splitCommands(text: string): string[][] {
  const commands: string[][] = [[]];
  for (const [token] of text.matchAll(SHELL_TOKEN)) {
    if (SEPARATOR.test(token)) commands.push([]);
    else commands.at(-1)?.push(token.replace(QUOTES, ''));
  }
  return commands.filter((words) => words.length > 0);
}
