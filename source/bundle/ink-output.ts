import { isPlaceholders } from '../support/placeholder.js';

type Transformer = (line: string, index: number) => string;
type Write = [x: number, y: number, text: string, options: { transformers: Transformer[] }];
type Drawn = { output: string; height: number };

interface Compositor {
  write(...write: Write): void;
  clip(bounds: object): void;
  unclip(): void;
  get(): Drawn;
}

/**
 * A shortcut past Ink's compositor, which takes every row apart into styled cells on every frame so that boxes can
 * overlap. Pre-painted rows that span the screen are only put in order. With anything else, Ink's own does the frame.
 */
export default class Output implements Compositor {
  readonly width: number;
  readonly height: number;
  readonly #writes: Write[] = [];
  #original: Compositor | undefined;
  #nextRow = 0;

  constructor({ width, height }: { width: number; height: number }) {
    this.width = width;
    this.height = height;
  }

  write(...write: Write): void {
    const [x, y, text] = write;
    const isShortcut = !this.#original && x === 0 && y >= this.#nextRow && isPlaceholders(text);
    this.#nextRow = y + (text.length + 1) / 2;
    if (isShortcut && this.#nextRow <= this.height) this.#writes.push(write);
    else this.#fallBack().write(...write);
  }

  clip(bounds: object): void {
    this.#fallBack().clip(bounds);
  }

  unclip(): void {
    this.#fallBack().unclip();
  }

  get(): Drawn {
    if (this.#original) return this.#original.get();
    const rows = Array<string>(this.height).fill('');
    for (const [, y, text, { transformers }] of this.#writes) {
      for (const [index, line] of text.split('\n').entries()) {
        rows[y + index] = transformers.reduce((row, transform) => transform(row, index), line);
      }
    }
    return { output: rows.join('\n'), height: rows.length };
  }

  #fallBack(): Compositor {
    if (this.#original) return this.#original;
    const { default: Original } = require('original:./output.js') as { default: new (size: object) => Compositor };
    const original = new Original({ width: this.width, height: this.height });
    this.#original = original;
    for (const write of this.#writes) original.write(...write);
    return original;
  }
}
