import { TERMINAL_CODE } from '../../support/terminal-code.js';
import { lazy } from '../../support/lazy.js';
import { WATCHING_TOOLS } from './tools/index.js';
import { DEBUGGER, SAYS_WATCHING, TROUBLE_PATTERNS } from './words.js';

const LARGE_READ_BYTES = 2000;
/** A read that fills the buffer is hardly ever the last of a flood. */
const FULL_READ_BYTES = 2 ** 16;
/** Past this much in a second, a read is searched only for a tool's errors, and its end for a tool's first line. */
const SEARCHED_BYTES = 2 ** 16;
const PERIOD_MS = 1000;
/** Enough for vite's banner and the lines that follow it. */
const EDGE_BYTES = 512;
/** The `^` that begins a pattern or one of its choices, with any spaces that it allows, and a `$` that ends one. */
const ANCHOR = /(?<=^|\|)\^(?: [*+])?|\$(?=\)|$)/g;

const firstLinePatterns = lazy((): RegExp[] => {
  const ofTools = WATCHING_TOOLS.flatMap(({ watching, error, inputClosed }) => [watching, error?.line, inputClosed]);
  return [...ofTools, SAYS_WATCHING, DEBUGGER, ...TROUBLE_PATTERNS]
    .filter((pattern) => pattern !== undefined)
    .map(unanchored);
});
const watchingPatterns = lazy((): RegExp[] => WATCHING_TOOLS.map(({ watching }) => unanchored(watching)));

const ERROR_MARKS = WATCHING_TOOLS.flatMap(({ error }) => (error ? [Buffer.from(error.mark)] : []));

/** Spares a flood being cut into lines, which would take most of its time. */
export class FloodFilter {
  #periodStart = -Infinity;
  #byteCount = 0;

  /** `unfinished` gives the start of the line that these bytes continue. */
  mayMatter(bytes: Buffer, unfinished: () => Buffer): boolean {
    if (bytes.length < LARGE_READ_BYTES) return true;
    if (performance.now() - this.#periodStart > PERIOD_MS) {
      this.#periodStart = performance.now();
      this.#byteCount = 0;
    }
    const isSearched = this.#byteCount < SEARCHED_BYTES;
    this.#byteCount += bytes.length;
    if (isSearched) return matchesAny(firstLinePatterns(), Buffer.concat([unfinished(), bytes]));
    const seam = Buffer.concat([unfinished(), bytes.subarray(0, EDGE_BYTES)]);
    if (ERROR_MARKS.some((mark) => bytes.includes(mark) || seam.includes(mark))) return true;
    // When trackit has fallen behind, what a tool says after a flood comes at the end of the flood's last read.
    return bytes.length < FULL_READ_BYTES && matchesAny(watchingPatterns(), bytes.subarray(-EDGE_BYTES));
  }
}

/** Frees a pattern from the ends of a line, since a runner may have put its prefix there. */
function unanchored({ source, flags }: RegExp): RegExp {
  return new RegExp(source.replace(ANCHOR, ''), `${flags}m`);
}

function matchesAny(patterns: readonly RegExp[], bytes: Buffer): boolean {
  const text = bytes.toString().replace(TERMINAL_CODE, '');
  return patterns.some((pattern) => pattern.test(text));
}
