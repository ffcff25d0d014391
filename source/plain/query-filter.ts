import { ESCAPE } from '../output/store/escapes.js';

/** The sequences that make a terminal send something back, each without the ESC that begins it. */
const QUERIES = [
  // Status and cursor position, as in `[6n`, and device attributes, as in `[c`.
  String.raw`\[\??\d+n|\[[>=]?0?c`,
  // Its version, the keyboard protocol, a mode's state, and the size or title of the window.
  String.raw`\[>0?q|\[\?u|\[\?\d+m|\[\??\d+\$p|\[(?:1[1345689]|2[01])(?:;\d+)?t`,
  // A colour or the clipboard, as in `]11;?`.
  String.raw`\][\w;]{1,20};\?(?:\x07|\x1b\\)`,
  // A capability or a setting.
  String.raw`P[+$]q[ -~]{0,200}\x1b\\`,
];
const QUERY = new RegExp(String.raw`\x1b(?:${QUERIES.join('|')})`, 'g');

/** The end of a chunk, if the next could complete it to a query. */
const UNFINISHED = /\x1b(?:\[[\d;?>=$]{0,12}|\][\w;]{0,21}(?:\?\x1b?)?|P(?:[+$](?:q[ -~]{0,200}\x1b?)?)?)?$/;
const LONGEST_QUERY = 210;

/** Takes the queries to a terminal out of a stream of output. */
export class QueryFilter {
  #held = '';

  filter(bytes: Buffer): Buffer {
    if (this.#held === '' && !bytes.includes(ESCAPE)) return bytes;
    const text = (this.#held + bytes.toString('latin1')).replace(QUERY, '');
    this.#held = UNFINISHED.exec(text.slice(-LONGEST_QUERY))?.[0] ?? '';
    return Buffer.from(text.slice(0, text.length - this.#held.length), 'latin1');
  }
}
