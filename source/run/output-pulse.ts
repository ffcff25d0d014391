/** Output after such a silence is taken to have a cause. */
const SILENCE_MS = 2500;
/** Output after such a pause may mean that a command at rest has got further. */
const PAUSE_MS = 1000;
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
  #notablePauseMs = PAUSE_MS;

  silenceAt(now: number): { nowMs: number; longestMs: number } {
    const nowMs = now - this.#spokeAt;
    return { nowMs, longestMs: Math.max(nowMs, this.#longestSilenceMs) };
  }

  /** Returns whether the output ends a pause that is new in its length, and so is no heartbeat. */
  note(bytes: Buffer, now: number): boolean {
    const isNews = now - this.lastAt >= this.#notablePauseMs;
    if (isNews) this.#notablePauseMs = 1.5 * (now - this.lastAt);
    this.lastAt = now;
    this.#noteWords(bytes, now);
    return isNews;
  }

  #noteWords(bytes: Buffer, now: number): void {
    const text = bytes.toString('latin1', 0, MOST_BYTES_READ);
    const tellsOfReload = RELOAD_WORDS.test(text);
    if (!tellsOfReload && REQUEST_LINE.test(text)) return;
    if (tellsOfReload || now - this.#spokeAt >= SILENCE_MS) this.reactedAt = now;
    this.#longestSilenceMs = this.silenceAt(now).longestMs;
    this.#spokeAt = now;
  }
}
