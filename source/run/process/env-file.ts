import { existsSync } from 'node:fs';
import { parseTextFile } from '../../options/config/text-file.js';
import { locateMistakes } from '../../support/errors.js';
import { shortPath } from '../../support/paths.js';
import { printable } from '../../support/text.js';

type Variables = Partial<Record<string, string>>;

/** The start of an assignment, up to its value: `export PORT = `, or YAML's `PORT: `, which dotenv reads too. */
const ASSIGNMENT = /^[ \t]*(?:export[ \t]+)?([\w.-]+)(?:[ \t]*=|:[ \t])[ \t]*/;
/** A value in quotes, which may span lines, and the comment after it: `"a b" # note`. */
const QUOTED_VALUE = /^(["'`])((?:\\[^]|(?!\1)[^\\])*\\??)\1[ \t]*(?:#.*)?(?=\n|$)/;
/** `${NAME}` or `${NAME:-default}`, where the default may hold one more of these. */
const REFERENCE = /\\?\$\{(\w+)(?::-((?:[^{}]|\{[^{}]*\})*))?\}/g;
/** Linux starts no program with a longer one. */
const LARGEST_VARIABLE_BYTES = 2 ** 17;
const BLANK_OR_COMMENT = /^\s*(?:#|$)/;

/**
 * Reads files in dotenv's format, in which a later value wins. They are data and never shell: only `${NAME}` and
 * `${NAME:-default}` are expanded, from `environment` or else from what has been read so far.
 */
export function readEnvFiles(
  paths: readonly string[],
  environment: Variables,
  warn: (text: string) => void,
): Variables {
  const variables: Variables = {};
  const lookUp = (name: string): string | undefined =>
    [environment, variables].find((source) => Object.hasOwn(source, name))?.[name];
  for (const path of paths) {
    const name = printable(shortPath(path));
    if (!existsSync(path)) {
      warn(`${name} is missing`);
      continue;
    }
    const onBadLine = (line: number): void => warn(`${name}:${line}: skipped, since it is not NAME=value`);
    const assignments = locateMistakes(name, () => parseTextFile(path, (text) => [...assignmentsIn(text, onBadLine)]));
    for (const { key, value, quote } of assignments) {
      const expanded = quote === "'" ? value : expand(value, lookUp);
      if (key.length + Buffer.byteLength(expanded) + 2 <= LARGEST_VARIABLE_BYTES) variables[key] = expanded;
      else warn(`${name}: ${key} is skipped, since it is longer than ${LARGEST_VARIABLE_BYTES / 1024} KiB`);
    }
  }
  return variables;
}

function* assignmentsIn(
  text: string,
  onBadLine: (line: number) => void,
): Generator<{ key: string; value: string; quote?: string }> {
  const lines = text.split('\n');
  let offset = 0;
  let valueEnd = 0;
  for (const [index, line] of lines.entries()) {
    const lineStart = offset;
    offset += line.length + 1;
    if (lineStart < valueEnd || BLANK_OR_COMMENT.test(line)) continue;
    const [head, key] = ASSIGNMENT.exec(line) ?? [];
    if (head === undefined || key === undefined) {
      onBadLine(index + 1);
      continue;
    }
    const [whole, quote, quoted] = QUOTED_VALUE.exec(text.slice(lineStart + head.length)) ?? [];
    if (whole === undefined || quoted === undefined) {
      yield { key, value: (line.slice(head.length).split('#')[0] ?? '').trim() };
      continue;
    }
    valueEnd = lineStart + head.length + whole.length;
    yield { key, quote, value: quote === '"' ? quoted.replaceAll('\\n', '\n').replaceAll('\\r', '\r') : quoted };
  }
}

/** What is not defined stays as it is, since a password may look like a reference. So does one after a backslash. */
function expand(value: string, lookUp: (name: string) => string | undefined): string {
  let room = LARGEST_VARIABLE_BYTES;
  return value.replace(REFERENCE, (reference, name: string, fallback?: string) => {
    // Values that refer to each other multiply, and one that is too long already need not grow.
    if (reference.startsWith('\\') || room < 0) return reference;
    const found = lookUp(name);
    const text = fallback !== undefined && !found ? expand(fallback, lookUp) : (found ?? reference);
    room -= text.length;
    return text;
  });
}
