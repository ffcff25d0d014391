import { locateMistakes, UsageError } from '../../support/errors.js';
import { existingPath } from '../anchor-paths.js';
import { type JobDraft } from '../resolve-job.js';
import { translatePosixRegExp } from './posix-regexp.js';
import type { Config } from './config.js';

/** In quotes that enclose all of it, or else up to the next space. */
const WORD = /(["'])(.*?)\1(?=\s|$)|\S+/gs;
const OPENING_QUOTE = /^["']/;

/** The first line is the tree to watch; each other is `id regexp executable arguments...`. */
export function parseCodemonitor(text: string, cwd: string): Config {
  let tree: string | undefined;
  const jobs: JobDraft[] = [];
  const lineOfId = new Map<string, number>();
  for (const [index, line] of text.split('\n').entries()) {
    locateMistakes(`line ${index + 1}`, () => {
      const words = splitWords(line);
      if (words.length === 0) return;
      if (tree === undefined) {
        tree = locateMistakes('the tree to watch', () => existingPath(words.join(' '), cwd, 'folder'));
        return;
      }
      const job = readJob(words, cwd);
      const earlier = lineOfId.get(job.name);
      if (earlier !== undefined) throw new UsageError(`duplicate id "${job.name}", already used on line ${earlier}`);
      lineOfId.set(job.name, index + 1);
      jobs.push(job);
    });
  }
  if (tree === undefined || jobs.length === 0) {
    throw new UsageError('no jobs: after the tree, add lines of the form "id regexp executable arguments..."');
  }
  return { values: { 'watch-tree': [tree], restart: true, 'follow-tail': true, wrap: false }, jobs };
}

/**
 * Splits on white space. A quote or a `#` is special only at the start of a word, and a backslash never, so that
 * regexps and words such as `it's` need no escaping.
 */
function splitWords(line: string): string[] {
  const words: string[] = [];
  for (const [word, , quoted] of line.matchAll(WORD)) {
    if (word.startsWith('#')) break;
    if (quoted === undefined && OPENING_QUOTE.test(word))
      throw new UsageError(`the quote that opens ${word} is not closed`);
    words.push(quoted ?? word);
  }
  return words;
}

function readJob(words: string[], cwd: string): JobDraft {
  const [name, regexp, ...command] = words;
  if (!name || regexp === undefined || !command[0]) {
    throw new UsageError(`too short: expected "id regexp executable arguments...", got "${words.join(' ')}"`);
  }
  const pattern = translatePosixRegExp(regexp);
  return { name, command, pattern, values: {}, project: cwd, cwd, alwaysShow: name.startsWith('om') };
}
