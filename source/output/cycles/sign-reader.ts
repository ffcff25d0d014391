import { type Cycle, NO_SIGNS, type Signs, type Trouble } from '../../run/schedule/observation.js';
import { type CycleStart, CycleTracker } from './cycle-tracker.js';
import { SAYS_WATCHING, troubleIn, worstTrouble } from './words.js';

/** What one line has changed. */
export interface Reading {
  /** It begins a cycle after the first. `signs` are those of that moment, before the rest of the line. */
  readonly cycleStart?: CycleStart & { readonly signs: Signs };
  /** Set if they are not what they were. */
  readonly signs?: Signs;
}

/** Reads one process's lines for what they say about the command itself. */
export class SignReader {
  signs = NO_SIGNS;
  readonly #ready: RegExp | undefined;
  readonly #cycles = new CycleTracker();
  /** When each kind was last printed. */
  readonly #troubles = new Map<Trouble, number>();

  constructor(ready: string | undefined) {
    this.#ready = ready === undefined ? undefined : new RegExp(ready);
  }

  get awaitedLine(): RegExp | undefined {
    return this.signs.isReady ? undefined : this.#ready;
  }

  read(text: string, isWhole: boolean): Reading {
    const start = this.#cycles.read(text, isWhole);
    const cycleStart = start && { ...start, signs: this.#beginCycle() };
    if (text === '') return {};
    const trouble = troubleIn(text);
    if (trouble) this.#troubles.set(trouble, performance.now());
    const signs = this.#update({
      builds: this.#cycles.builds,
      cycle: this.#currentCycle(),
      needsInput: this.#cycles.needsInput,
      isReady: this.signs.isReady || this.#ready?.test(text) === true,
      saysWatching: this.signs.saysWatching || SAYS_WATCHING.test(text),
      trouble: trouble ? this.#worstTrouble() : this.signs.trouble,
    });
    return { cycleStart, signs };
  }

  /** For a ready line that was not a line of its own, such as a prompt. */
  noteReady(): Signs | undefined {
    return this.#update({ isReady: true });
  }

  /** The command has reacted to a save with this date. No save brings back a command that its runner has lost. */
  forgetTroubleBefore(at: number): void {
    for (const [trouble, printedAt] of this.#troubles) {
      if (printedAt < at && trouble !== 'exit') this.#troubles.delete(trouble);
    }
    this.#update({ trouble: this.#worstTrouble() });
  }

  #beginCycle(): Signs {
    const startedAt = performance.now();
    this.forgetTroubleBefore(startedAt);
    const cycle: Cycle = { state: 'running', startedAt, previousStartedAt: this.signs.cycle?.startedAt };
    this.#update({ builds: this.#cycles.builds, cycle });
    return this.signs;
  }

  #currentCycle(): Cycle | undefined {
    const { state } = this.#cycles;
    const { cycle } = this.signs;
    if (state === undefined || state === cycle?.state) return cycle;
    const now = performance.now();
    return { startedAt: now, ...cycle, state, endedAt: state === 'running' ? undefined : now };
  }

  #worstTrouble(): Trouble | undefined {
    return worstTrouble([...this.#troubles.keys()]);
  }

  /** Returns the signs if they have changed. */
  #update(changes: Partial<Signs>): Signs | undefined {
    const keys = Object.keys(changes) as (keyof Signs)[];
    if (keys.every((key) => changes[key] === this.signs[key])) return undefined;
    this.signs = { ...this.signs, ...changes };
    return this.signs;
  }
}
