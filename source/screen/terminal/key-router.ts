const CTRL_BRACKET = 0x1d;
const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';
/** Nobody types this much in one read. It is a paste, in a terminal that does not mark them. */
const BURST_BYTES = 64;
/** A paste is over when it has paused this long, even if its end was never marked. */
const MARKED_PAUSE_MS = 3000;
const UNMARKED_PAUSE_MS = 300;

type Receiver = (bytes: Buffer) => void;

/** Hands what is typed to the screen, or to the job that the user is typing to. */
export class KeyRouter {
  readonly #toScreen: Receiver;
  #toJob: Receiver | undefined;
  /** The paste that is on its way to a job. If that job ends, the rest is dropped: it would press trackit's keys. */
  #paste: { isMarked: boolean; until: number } | undefined;
  /** The end of the last read, which may hold the start of a mark. */
  #tail = '';

  constructor(toScreen: Receiver) {
    this.#toScreen = toScreen;
  }

  divert(toJob: Receiver | undefined): void {
    this.#toJob = toJob;
  }

  route(bytes: Buffer): void {
    if (this.#paste && performance.now() > this.#paste.until) this.#paste = undefined;
    const wasInPaste = this.#paste !== undefined;
    if (!this.#toJob && !wasInPaste) {
      this.#toScreen(bytes);
      return;
    }
    const pasteEnd = this.#followPaste(bytes);
    // Outside a paste, Ctrl-] and all that follows it go to the screen.
    const escape = this.#toJob ? bytes.indexOf(CTRL_BRACKET, pasteEnd) : pasteEnd;
    const cut = escape < 0 ? bytes.length : escape;
    if (cut > 0) this.#toJob?.(bytes.subarray(0, cut));
    if (cut < bytes.length) this.#toScreen(bytes.subarray(cut));
  }

  /** Returns the offset after the last byte that belongs to a paste. */
  #followPaste(bytes: Buffer): number {
    const text = this.#tail + bytes.toString('latin1');
    const start = text.lastIndexOf(PASTE_START);
    const end = text.lastIndexOf(PASTE_END);
    this.#tail = text.slice(1 - PASTE_END.length);
    if (end > start) {
      this.#paste = undefined;
      return bytes.length - (text.length - end - PASTE_END.length);
    }
    const isMarked = start >= 0 || this.#paste?.isMarked === true;
    if (!isMarked && bytes.length < BURST_BYTES && (this.#toJob || !this.#paste)) return 0;
    this.#paste = { isMarked, until: performance.now() + (isMarked ? MARKED_PAUSE_MS : UNMARKED_PAUSE_MS) };
    return isMarked || !this.#toJob ? bytes.length : 0;
  }
}
