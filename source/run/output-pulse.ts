/** Output after such a silence is taken to have a cause. */
const SILENCE_MS = 2500;
const MOST_BYTES_READ = 500;
const RELOAD_WORDS = /reload|restart|rebuil|compil|building|\bhmr\b|change/i;
/** As in `GET /cart 200`. */
const REQUEST_LINE = /(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)\b.{0,40}\//;

/** When a command has printed, and when that looked like a reaction to a save. */
export class OutputPulse {
  lastAt = performance.now();
  reactedAt = -Infinity;
  /** The last output that was no line about a request. */
  #spokeAt = this.lastAt;
  #longestSilenceMs = 0;

  silenceAt(now: number): { nowMs: number; longestMs: number } {
    const nowMs = now - this.#spokeAt;
    return { nowMs, longestMs: Math.max(nowMs, this.#longestSilenceMs) };
  }

  note(bytes: Buffer, now: number): void {
    this.lastAt = now;
    const text = bytes.toString('latin1', 0, MOST_BYTES_READ);
    const tellsOfReload = RELOAD_WORDS.test(text);
    if (!tellsOfReload && REQUEST_LINE.test(text)) return;
    if (tellsOfReload || now - this.#spokeAt >= SILENCE_MS) this.reactedAt = now;
    this.#longestSilenceMs = this.silenceAt(now).longestMs;
    this.#spokeAt = now;
  }
}
