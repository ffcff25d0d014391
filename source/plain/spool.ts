/** Keeps a run's bytes until it ends, so that the outputs of several jobs do not mix. */
export class Spool {
  droppedBytes = 0;
  readonly #limit: number;
  readonly #chunks: Buffer[] = [];
  #size = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  add(bytes: Buffer): void {
    this.#chunks.push(Buffer.from(bytes));
    this.#size += bytes.length;
    while (this.#size > this.#limit && this.#chunks.length > 1) {
      const dropped = this.#chunks.shift()?.length ?? 0;
      this.#size -= dropped;
      this.droppedBytes += dropped;
    }
  }

  /** Ends with a newline, so that the next job's name starts a line. */
  contents(): Buffer[] {
    const lastByte = this.#chunks.at(-1)?.at(-1) ?? 0x0a;
    return lastByte === 0x0a ? this.#chunks : [...this.#chunks, Buffer.from('\n')];
  }
}
