import { describeRegExpError, UsageError } from '../../support/errors.js';
import { escapeRegExp } from '../../support/text.js';

/** After a backslash, these mean the same in both. */
const SAME_ESCAPE = /[wWsSdDbB1-9]/;
/** A class such as `[:alpha:]`, or a character that JavaScript needs escaped. */
const SPECIAL_MEMBER = /\[([:=.])(.+?)\1\]|[\\[\]]/gsu;

const CLASSES = new Map([
  ['alpha', String.raw`\p{L}`],
  ['digit', '0-9'],
  ['alnum', String.raw`\p{L}0-9`],
  ['upper', String.raw`\p{Lu}`],
  ['lower', String.raw`\p{Ll}`],
  ['space', String.raw`\s`],
  ['blank', String.raw` \t`],
  ['punct', String.raw`!-\/:-@\[-\x60\{-~`],
  ['xdigit', '0-9A-Fa-f'],
  ['cntrl', String.raw`\p{Cc}`],
  ['print', String.raw`\P{Cc}`],
  ['graph', String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}`],
]);

/** A bracket expression, an escape, a repeat count, or a brace or bracket that stands for itself. */
const TOKEN = /\[(\^?)(\]?(?:\[([:=.]).+?\3\]|[^\]])*)\]|\\(.)|\{(\d*)(,\d*)?\}|[{}\]]/gsu;

/** Rewrites a POSIX extended regular expression as the source of a JavaScript one with the `u` flag. */
export function translatePosixRegExp(posix: string): string {
  try {
    let source = '';
    let end = 0;
    for (const token of posix.matchAll(TOKEN)) {
      source += posix.slice(end, token.index) + translateToken(token);
      end = token.index + token[0].length;
    }
    return new RegExp(source + posix.slice(end), 'u').source;
  } catch (error) {
    throw new UsageError(`bad regexp ${posix}: ${describeRegExpError(error)}`);
  }
}

function translateToken([whole, negation, members, , escaped, least, rest]: RegExpMatchArray): string {
  if (members !== undefined) return `[${negation ?? ''}${translateMembers(members)}]`;
  if (escaped === '<') return String.raw`\b(?=\w)`;
  if (escaped === '>') return String.raw`\b(?<=\w)`;
  if (escaped !== undefined) return SAME_ESCAPE.test(escaped) ? whole : escapeRegExp(escaped);
  return least || rest ? `{${least || '0'}${rest ?? ''}}` : escapeRegExp(whole);
}

/** Between brackets a backslash is an ordinary character. */
function translateMembers(members: string): string {
  if (members === '') throw new Error('a bracket is not closed');
  return members.replace(SPECIAL_MEMBER, (whole, mark?: string, name?: string) => {
    if (mark !== ':') return escapeRegExp(name ?? whole);
    const translated = CLASSES.get(name ?? '');
    if (translated === undefined) throw new Error(`unknown class ${whole}`);
    return translated;
  });
}
