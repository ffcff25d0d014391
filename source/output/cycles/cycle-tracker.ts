import { type Build, type CycleState, NO_SIGNS } from '../../run/schedule/observation.js';
import { RunnerPrefixes } from '../runner-prefixes.js';
import { ToolStream } from './tool-stream.js';
import { WATCHING_TOOLS } from './tools/index.js';

/** A line has begun a cycle after the first. */
export interface CycleStart {
  /** Whether the line says so. Otherwise it is already the cycle's end. */
  readonly isTold: boolean;
  /** The output of the builds that have failed and may not be run again. */
  readonly earlierErrors: string;
}

const MOST_STREAMS = 200;
const WORST_FIRST: readonly CycleState[] = ['running', 'doubtful', 'failed', 'passed'];

/** Follows the cycles of all tools in one command's output. The command has passed only if every build has. */
export class CycleTracker {
  /** It is a new array only when a build is added, since signs are compared by identity. */
  builds: readonly Build[] = NO_SIGNS.builds;
  needsInput = false;
  /** The runner's prefix of the last line, by its name and as it was written. */
  speaker = { name: '', lead: '' };
  readonly #streams: ToolStream[] = [];
  readonly #prefixes = new RunnerPrefixes();
  /** npm's spinner, or tsc's clearing of the screen, may come between a runner's prefix and the tool's line. */
  #partedPrefix: string | undefined;

  /** Undefined until a tool has said that it is watching. */
  get state(): CycleState | undefined {
    const states = this.#streams.filter(({ buildCount }) => buildCount > 0).map(({ state }) => state);
    return WORST_FIRST.find((state) => states.includes(state));
  }

  get hasStandingError(): boolean {
    return this.#streams.some(({ errors }) => errors.areStanding);
  }

  /** `isWhole` is false for a line that is written over. */
  read(line: string, isWhole = true): CycleStart | undefined {
    const { name: prefix = this.#partedPrefix ?? '', text } = this.#prefixes.find(line) ?? { text: line };
    this.#partedPrefix = isWhole ? undefined : prefix;
    this.speaker = { name: prefix, lead: line.slice(0, line.length - text.length).trim() };
    if (text === '') return undefined;
    this.#addStreamFor(prefix, text);
    const streams = this.#streams.filter((stream) => stream.prefix === prefix);
    if (streams.length === 0) return undefined;

    const wasOver = (this.state ?? 'running') !== 'running';
    const how = streams.map((stream) => stream.readStart(text)).find(Boolean);
    const start = how && wasOver ? { isTold: how === 'told', earlierErrors: this.#earlierErrors() } : undefined;
    for (const stream of streams) stream.readRest(text, line);
    if (how) this.#listBuilds();
    return start;
  }

  /** The end of a standing error is a cycle that no line tells of. */
  noteSave(paths: readonly string[], at: number): CycleStart | undefined {
    const mended = this.#streams.filter((stream) => stream.noteSave(paths, at));
    return mended.length > 0 && this.state !== 'running'
      ? { isTold: false, earlierErrors: this.#earlierErrors() }
      : undefined;
  }

  /** With a port for each server, none of them can be without one. */
  notePorts(count: number): void {
    if (count < this.builds.filter(({ tool }) => tool.kind === 'server').length) return;
    for (const stream of this.#streams) stream.noteListening();
  }

  #addStreamFor(prefix: string, text: string): void {
    for (const tool of WATCHING_TOOLS) {
      if (tool.inputClosed?.test(text)) this.needsInput = true;
      // esbuild prints the errors of its first build before it says that it is watching.
      if (!tool.watching.test(text) && !tool.error?.line.test(text)) continue;
      const isKnown = this.#streams.some((stream) => stream.tool === tool && stream.prefix === prefix);
      if (!isKnown && this.#streams.length < MOST_STREAMS) this.#streams.push(new ToolStream(tool, prefix));
    }
  }

  #listBuilds(): void {
    const builds = this.#streams.flatMap(({ tool, prefix, buildCount }) =>
      Array<Build>(Math.min(buildCount, MOST_STREAMS)).fill({ tool, prefix }),
    );
    if (builds.length > this.builds.length) this.builds = builds;
  }

  #earlierErrors(): string {
    const failed = this.#streams.filter(({ hasFailure }) => hasFailure);
    return failed.flatMap(({ lines }) => lines.map((line) => `${line}\r\n`)).join('');
  }
}
