/** Output after such a pause may mean that a command at rest has got further. */
const PAUSE_MS = 1000;
/** As in `GET /cart 200`. */
export const REQUEST_LINE = /(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)\b.{0,40}\//;

/** When a command has printed, and how long it has been silent. */
export class OutputPulse {
  lastAt = performance.now();
  /** The last output that was no line about a request. */
  #spokeAt = this.lastAt;
  #longestSilenceMs = 0;
  #notablePauseMs = PAUSE_MS;

  silenceAt(now: number): { nowMs: number; longestMs: number } {
    const nowMs = now - this.#spokeAt;
    return { nowMs, longestMs: Math.max(nowMs, this.#longestSilenceMs) };
  }

  /** Returns whether the output ends a pause that is new in its length, and so is no heartbeat. */
  note(text: string, now: number): boolean {
    const isNews = now - this.lastAt >= this.#notablePauseMs;
    if (isNews) this.#notablePauseMs = 1.5 * (now - this.lastAt);
    this.lastAt = now;
    if (!REQUEST_LINE.test(text)) {
      this.#longestSilenceMs = this.silenceAt(now).longestMs;
      this.#spokeAt = now;
    }
    return isNews;
  }
}
