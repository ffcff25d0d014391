/** Keeps a job's bytes until they are printed, so that the outputs of several jobs do not mix. */
export class Spool {
  readonly #limit: number;
  #chunks: Buffer[] = [];
  #size = 0;
  #droppedBytes = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  get isEmpty(): boolean {
    return this.#chunks.length === 0;
  }

  add(bytes: Buffer): void {
    this.#chunks.push(Buffer.from(bytes));
    this.#size += bytes.length;
    while (this.#size > this.#limit && this.#chunks.length > 1) {
      const dropped = this.#chunks.shift()?.length ?? 0;
      this.#size -= dropped;
      this.#droppedBytes += dropped;
    }
  }

  take(): { chunks: Buffer[]; droppedBytes: number } {
    const contents = { chunks: this.#chunks, droppedBytes: this.#droppedBytes };
    this.#chunks = [];
    this.#size = 0;
    this.#droppedBytes = 0;
    return contents;
  }
}
