import { TERMINAL_CODE } from '../../run/process/hidden-pty.js';
import { lazy } from '../../support/lazy.js';
import { WATCHING_TOOLS } from './tools/index.js';
import { SAYS_WATCHING, TROUBLE_PATTERNS } from './words.js';

const LARGE_READ_BYTES = 2000;
/** A tool speaks of itself early on, or in a quiet moment. Past this much in a second, only its errors are looked for. */
const SEARCHED_BYTES = 2 ** 16;
const PERIOD_MS = 1000;
/** The `^` that begins a pattern, with any spaces that it allows, and a `$` that ends one. */
const ANCHOR = /^\^(?: [*+])?|\$(?=\)|$)/g;

/** The patterns of all first lines, freed from the ends of a line, since a runner may have put its prefix there. */
const firstLinePatterns = lazy((): RegExp[] => {
  const ofTools = WATCHING_TOOLS.flatMap(({ watching, error, inputClosed }) => [watching, error?.line, inputClosed]);
  return [...ofTools, SAYS_WATCHING, ...TROUBLE_PATTERNS]
    .filter((pattern) => pattern !== undefined)
    .map(({ source, flags }) => new RegExp(source.replace(ANCHOR, ''), `${flags}m`));
});

const ERROR_MARKS = WATCHING_TOOLS.flatMap(({ error }) => error?.mark ?? []);

/** Spares a flood being cut into lines, which would take most of its time. */
export class FloodFilter {
  #periodStart = -Infinity;
  #byteCount = 0;

  /** `unfinished` gives the start of the line that these bytes continue. */
  mayMatter(bytes: Buffer, unfinished: () => string): boolean {
    if (bytes.length < LARGE_READ_BYTES) return true;
    if (performance.now() - this.#periodStart > PERIOD_MS) {
      this.#periodStart = performance.now();
      this.#byteCount = 0;
    }
    const isSearched = this.#byteCount < SEARCHED_BYTES;
    this.#byteCount += bytes.length;
    if (!isSearched) return ERROR_MARKS.some((mark) => bytes.includes(mark));
    const text = unfinished() + bytes.toString().replace(TERMINAL_CODE, '');
    return firstLinePatterns().some((pattern) => pattern.test(text));
  }
}
