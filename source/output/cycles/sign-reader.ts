import { type Cycle, NO_SIGNS, type Signs } from '../../run/schedule/observation.js';
import { type CycleStart, CycleTracker } from './cycle-tracker.js';
import { ReadyPattern } from './ready-pattern.js';
import { type Part, TroubleLog } from './trouble-log.js';
import { DEBUGGER, SAYS_RESTARTING, SAYS_WATCHING, STARTS_ANEW, TELLS_OF_EXIT } from './words.js';

/** What one line, or one save, has changed. */
export interface Reading {
  /** It begins a cycle after the first. `signs` are those of that moment, before the rest of the line. */
  readonly cycleStart?: CycleStart & { readonly signs: Signs };
  /** Set if they are not what they were. */
  readonly signs?: Signs;
}

/** Reads one process's lines for what they say about the command itself. */
export class SignReader {
  signs = NO_SIGNS;
  readonly #ready: ReadyPattern | undefined;
  readonly #cycles = new CycleTracker();
  readonly #troubles: TroubleLog;

  /** `folder` is the real path of the command's folder. */
  constructor(ready: string | undefined, folder: string) {
    this.#ready = ready === undefined ? undefined : new ReadyPattern(ready);
    this.#troubles = new TroubleLog(folder);
  }

  get awaitedLine(): ReadyPattern | undefined {
    return this.signs.isReady ? undefined : this.#ready;
  }

  get parts(): readonly Part[] {
    return this.#troubles.parts;
  }

  get failingParts(): Part[] {
    return this.parts.filter(({ isFailing }) => isFailing);
  }

  readyLinesAmong(lines: readonly string[]): string[] {
    return this.#ready?.matchesAmong(lines) ?? [];
  }

  read(text: string, isWhole: boolean, isReadyLine = this.readyLinesAmong([text]).length > 0): Reading {
    const cycleStart = this.#beginCycle(this.#cycles.read(text, isWhole));
    if (text === '') return {};
    const { speaker } = this.#cycles;
    const isAnother = ({ name }: Part): boolean => ![speaker.name, name].includes('') && name !== speaker.name;
    if (STARTS_ANEW.test(text)) this.#troubles.forgetBefore(performance.now(), isAnother);
    this.#troubles.read(speaker, text, isReadyLine);
    const { isReady, saysWatching, tellsOfExit, restartAt } = this.signs;
    const signs = this.#update({
      isReady: isReady || isReadyLine,
      saysWatching: saysWatching || SAYS_WATCHING.test(text),
      tellsOfExit: tellsOfExit || TELLS_OF_EXIT.test(text),
      restartAt: SAYS_RESTARTING.test(text) ? performance.now() : restartAt,
      debuggerPorts: this.#debuggerPortsAfter(text),
    });
    return { cycleStart, signs };
  }

  /** For a ready line that is not a line of its own, such as a prompt. */
  lookForReadyLine(lines: () => readonly string[]): Signs | undefined {
    if (!this.awaitedLine) return undefined;
    if (this.readyLinesAmong(lines()).length === 0) return this.#update();
    this.#troubles.read(this.#cycles.speaker, '', true);
    return this.#update({ isReady: true });
  }

  notePorts(count: number): Signs | undefined {
    this.#cycles.notePorts(count);
    return this.#update();
  }

  noteSave(paths: readonly string[], at: number): Reading {
    const cycleStart = this.#beginCycle(this.#cycles.noteSave(paths, at));
    return { cycleStart, signs: this.#update() };
  }

  /** The command has reacted to a save with this date. Returns the errors of the parts that have not. */
  forgetTroubleBefore(at: number, isSpared: (part: Part) => boolean = () => false): string {
    const standing = this.#troubles.forgetBefore(at, isSpared);
    this.#update();
    return standing;
  }

  #beginCycle(start: CycleStart | undefined): Reading['cycleStart'] {
    if (!start) return undefined;
    const startedAt = performance.now();
    const { builds } = this.#cycles;
    // A tool's cycle says nothing of another command under the same runner.
    const isNoTool = ({ name }: Part): boolean =>
      name !== '' && builds.every(({ prefix }) => ![name, ''].includes(prefix));
    const earlierErrors = this.#troubles.forgetBefore(startedAt, isNoTool) + start.earlierErrors;
    this.#update({ cycle: { state: 'running', startedAt, previousStartedAt: this.signs.cycle?.startedAt } });
    return { ...start, earlierErrors, signs: this.signs };
  }

  #currentCycle(): Cycle | undefined {
    const { state } = this.#cycles;
    const { cycle } = this.signs;
    if (state === undefined || state === cycle?.state) return cycle;
    const now = performance.now();
    return { startedAt: now, ...cycle, state, endedAt: state === 'running' ? undefined : now };
  }

  #debuggerPortsAfter(text: string): readonly number[] {
    const { debuggerPorts } = this.signs;
    const port = Number(DEBUGGER.exec(text)?.groups?.['port']);
    return port > 0 && !debuggerPorts.includes(port) ? [...debuggerPorts, port] : debuggerPorts;
  }

  /** Returns the signs if they have changed. */
  #update(given: Partial<Signs> = {}): Signs | undefined {
    const { builds, needsInput, hasStandingError } = this.#cycles;
    const changes = {
      builds,
      needsInput,
      hasStandingError,
      isReadyTooSlow: this.awaitedLine?.isTooSlow === true || undefined,
      cycle: this.#currentCycle(),
      ...this.#troubles.summary,
      ...given,
    };
    const keys = Object.keys(changes) as (keyof typeof changes)[];
    if (keys.every((key) => changes[key] === this.signs[key])) return undefined;
    this.signs = { ...this.signs, ...changes };
    return this.signs;
  }
}
