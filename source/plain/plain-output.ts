import { NEWLINE } from '../output/store/escapes.js';
import { print } from '../program/streams.js';
import { printable } from '../support/text.js';
import { QueryFilter } from './query-filter.js';

/** Standard output in plain mode. Where several jobs share it, each stretch stands under its job's name. */
export class PlainOutput {
  /** A terminal would answer a command's query, and the answer would appear at the user's prompt. */
  readonly #queries = process.stdout.isTTY ? new QueryFilter() : undefined;
  /** The job whose heading came last, until its run ends. */
  #section: string | undefined;
  #isAtLineStart = true;

  write(bytes: Buffer): Promise<unknown> | undefined {
    if (bytes.length > 0) this.#isAtLineStart = bytes.at(-1) === NEWLINE;
    return print(this.#queries?.filter(bytes) ?? bytes);
  }

  writeSection(name: string, chunks: readonly Buffer[]): void {
    if (this.#section !== name) {
      this.#endLine();
      void this.write(Buffer.from(`==> ${printable(name)} <==\n`));
      this.#section = name;
    }
    for (const chunk of chunks) void this.write(chunk);
  }

  endSection(name = this.#section): void {
    if (this.#section === undefined || this.#section !== name) return;
    this.#endLine();
    this.#section = undefined;
  }

  #endLine(): void {
    if (!this.#isAtLineStart) void this.write(Buffer.from('\n'));
  }
}
