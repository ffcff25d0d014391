import type { Signs, Trouble } from '../../run/schedule/observation.js';
import { namesOwnPlace, troubleIn } from './words.js';

/** A place belongs to an error if it stands so many lines before it, as in a traceback, or after it, as in a stack. */
const NEARBY_LINES = 12;

/** When a command last printed each kind of error. */
export class TroubleLog {
  readonly #folder: string;
  readonly #printedAt = new Map<Trouble | 'own error' | 'ready line', number>();
  readonly #linesBefore: string[] = [];
  #linesLeft = 0;
  #summary: Pick<Signs, 'trouble' | 'ownErrorAt'> = {};

  /** `folder` is the real path of the command's folder. */
  constructor(folder: string) {
    this.#folder = folder;
  }

  /** It stays the same while errors of one kind repeat. */
  get summary(): Pick<Signs, 'trouble' | 'ownErrorAt'> {
    const trouble = (['crash', 'error'] as const).find((kind) => this.#printedAt.has(kind));
    const ownErrorAt = this.#printedAt.has('ready line') ? undefined : this.#printedAt.get('own error');
    this.#summary = { trouble, ownErrorAt: ownErrorAt && (this.#summary.ownErrorAt ?? ownErrorAt) };
    return this.#summary;
  }

  read(line: string, isReadyLine: boolean): void {
    const trouble = troubleIn(line);
    if (isReadyLine) this.#printedAt.set('ready line', performance.now());
    if (trouble) this.#printedAt.set(trouble, performance.now());
    // A Python traceback may run through any number of a library's files between the project's own and its message.
    if (trouble) this.#linesLeft = line.includes('Traceback (') ? Infinity : NEARBY_LINES;
    this.#linesBefore.push(line);
    if (this.#linesBefore.length > NEARBY_LINES) this.#linesBefore.shift();
    if (this.#linesLeft-- <= 0) return;
    const isOwn = this.#linesBefore.splice(0).some((text) => namesOwnPlace(text, this.#folder));
    const errorAt = this.#printedAt.get('error');
    if (!isOwn || errorAt === undefined) return;
    this.#printedAt.set('own error', errorAt);
    this.#linesLeft = 0;
  }

  forgetBefore(at: number): void {
    for (const [kind, printedAt] of this.#printedAt) if (printedAt < at) this.#printedAt.delete(kind);
    this.#summary = {};
  }
}
