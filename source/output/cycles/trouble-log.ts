import type { Signs, Trouble } from '../../run/schedule/observation.js';
import { namesOwnPlace, troubleIn } from './words.js';

/** A place belongs to an error if it stands so many lines before it, as in a traceback, or after it, as in a stack. */
const NEARBY_LINES = 12;
const MOST_LINES_KEPT = 200;
const MOST_PARTS = 50;

type Kind = Trouble | 'own error' | 'ready line';

/** One of the commands under a runner, or all of a command that has none. */
export class Part {
  readonly name: string;
  /** What the runner puts in front of its lines, as in `[web]`, or nothing. */
  readonly lead: string;
  readonly printedAt = new Map<Kind, number>();
  /** Its lines from just before its first error that still stands. */
  errorLines: string[] = [];
  readonly #linesBefore: string[] = [];
  /** So many more lines may name the place of its last error. */
  #linesLeft = 0;

  constructor(name: string, lead: string) {
    this.name = name;
    this.lead = lead;
  }

  get isFailing(): boolean {
    return this.errorLines.length > 0;
  }

  /** Returns whether the line is a part of an error. `folder` is the real path of the command's folder. */
  read(line: string, folder: string): boolean {
    const trouble = troubleIn(line);
    if (trouble && !this.isFailing) this.errorLines = [...this.#linesBefore, line];
    else if (this.isFailing && this.errorLines.length < MOST_LINES_KEPT) this.errorLines.push(line);
    if (trouble) this.printedAt.set(trouble, performance.now());
    // A Python traceback may run through any number of a library's files between the project's own and its message.
    if (trouble) this.#linesLeft = line.includes('Traceback (') ? Infinity : NEARBY_LINES;
    this.#linesBefore.push(line);
    if (this.#linesBefore.length > NEARBY_LINES) this.#linesBefore.shift();
    if (this.#linesLeft-- <= 0) return false;
    const isOwn = this.#linesBefore.splice(0).some((text) => namesOwnPlace(text, folder));
    const errorAt = this.printedAt.get('error');
    if (isOwn && errorAt !== undefined) {
      this.printedAt.set('own error', errorAt);
      this.#linesLeft = 0;
    }
    return true;
  }

  forgetBefore(at: number): void {
    for (const [kind, printedAt] of this.printedAt) if (printedAt < at) this.printedAt.delete(kind);
    if (!this.printedAt.has('error') && !this.printedAt.has('crash')) this.errorLines = [];
  }
}

/** When each part of a command last printed each kind of error. */
export class TroubleLog {
  readonly parts: Part[] = [];
  /** It stays the same while errors of one kind repeat, except for the first after a reload. */
  summary: Pick<Signs, 'trouble' | 'ownErrorAt'> = {};
  readonly #folder: string;
  #reloadedAt = -Infinity;

  constructor(folder: string) {
    this.#folder = folder;
  }

  read({ name, lead }: Pick<Part, 'name' | 'lead'>, line: string, isReadyLine: boolean): void {
    const part = this.parts.find((known) => known.name === name) ?? this.parts[MOST_PARTS] ?? new Part(name, lead);
    if (!this.parts.includes(part)) this.parts.push(part);
    if (isReadyLine) part.printedAt.set('ready line', performance.now());
    if (part.read(line, this.#folder) || isReadyLine) this.#summarise();
  }

  /** Returns the lines of the errors that still stand, since their parts are spared. */
  forgetBefore(at: number, isSpared: (part: Part) => boolean): string {
    const spared = this.parts.filter((part) => part.isFailing && isSpared(part));
    for (const part of this.parts) if (!spared.includes(part)) part.forgetBefore(at);
    this.#reloadedAt = at;
    this.#summarise();
    return spared.flatMap(({ errorLines }) => errorLines.map((line) => `${line}\r\n`)).join('');
  }

  #summarise(): void {
    const latest = (kind: Kind): number =>
      Math.max(...this.parts.map(({ printedAt }) => printedAt.get(kind) ?? -Infinity));
    const told = this.summary.ownErrorAt ?? -Infinity;
    const hasOwnError = latest('own error') > -Infinity && latest('ready line') === -Infinity;
    const ownErrorAt = told > this.#reloadedAt ? told : latest('own error');
    this.summary = {
      trouble: (['crash', 'error'] as const).find((kind) => latest(kind) > -Infinity),
      ownErrorAt: hasOwnError ? ownErrorAt : undefined,
    };
  }
}
