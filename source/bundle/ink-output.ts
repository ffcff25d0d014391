type Transformer = (line: string, index: number) => string;

/**
 * Stands in for Ink's compositor, which takes every row apart into styled cells on every frame so that boxes can
 * overlap. All of trackit's rows span the screen, so they are only put in order.
 */
export default class Output {
  readonly #rows: string[];

  constructor({ height }: { height: number }) {
    this.#rows = Array<string>(height).fill('');
  }

  write(_x: number, y: number, text: string, { transformers }: { transformers: Transformer[] }): void {
    for (const [index, line] of text.split('\n').entries()) {
      this.#rows[y + index] = transformers.reduce((row, transform) => transform(row, index), line);
    }
  }

  get(): { output: string; height: number } {
    return { output: this.#rows.join('\n'), height: this.#rows.length };
  }
}
