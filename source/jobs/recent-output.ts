/** Longer than a change takes to be reported. */
const KEPT_MS = 3000;
const MOST_BYTES = 2 ** 17;

/** The last moments of a watcher's output. It may react to a save before trackit has heard of that save. */
export class RecentOutput {
  readonly #chunks: { readonly at: number; readonly bytes: Buffer }[] = [];
  #size = 0;

  add(bytes: Buffer): void {
    const at = performance.now();
    this.#chunks.push({ at, bytes: Buffer.from(bytes) });
    this.#size += bytes.length;
    while (this.#size > MOST_BYTES || (this.#chunks[0]?.at ?? at) < at - KEPT_MS) {
      this.#size -= this.#chunks.shift()?.bytes.length ?? 0;
    }
  }

  since(time: number): Buffer {
    return Buffer.concat(this.#chunks.filter(({ at }) => at >= time).map(({ bytes }) => bytes));
  }
}
