import { RunnerPrefixes } from '../runner-prefixes.js';
import type { WatchingTool } from './tool.js';
import { WATCHES_WITHOUT_VERDICT, WATCHING_TOOLS } from './tools/index.js';

export type CycleEvent =
  | { readonly type: 'watching'; readonly tool: WatchingTool }
  /** `earlierErrors` is the output of the other builds of this command that have failed and are not being run again. */
  | { readonly type: 'start'; readonly earlierErrors: string }
  | { readonly type: 'end'; readonly hasPassed: boolean }
  | { readonly type: 'advice'; readonly text: string };

/** One thing that is built again and again. A runner may start several tools, and rollup may have several targets. */
interface Build {
  isRunning: boolean;
  hasFailed: boolean;
  /** What its last cycle printed. */
  lines: string[];
}

/** One tool behind one runner's prefix. */
interface Speaker {
  isWatching: boolean;
  build: Build;
  readonly builds: Map<string, Build>;
}

const MOST_LINES_KEPT = 500;
const MOST_SPEAKERS = 200;

/** Follows the cycles of all tools in one command's output. The command has passed only if every build has. */
export class CycleTracker {
  /** A line has shown that the command watches, but in a way that gives no verdict. */
  watchesWithoutVerdict = false;
  readonly #speakers = new Map<string, Map<WatchingTool, Speaker>>();
  readonly #prefixes = new RunnerPrefixes();
  #isWatching = false;
  #isInCycle = true;

  get isBetweenCycles(): boolean {
    return this.#isWatching && !this.#isInCycle;
  }

  /** `isToolsOwn` says that the line is one of those by which a tool speaks of its cycles. */
  read(line: string): { events: CycleEvent[]; isToolsOwn: boolean } {
    const { name: runner = '', text } = this.#prefixes.find(line) ?? { text: line };
    const events: CycleEvent[] = [];
    let isToolsOwn = false;
    this.watchesWithoutVerdict ||= WATCHES_WITHOUT_VERDICT.test(text);
    for (const tool of WATCHING_TOOLS) {
      if (tool.trouble?.line.test(text)) events.push({ type: 'advice', text: tool.trouble.advice });
      const speaker = this.#speakerOf(runner, tool, text);
      if (speaker && this.#hear(speaker, tool, text, events)) isToolsOwn = true;
      if (speaker && speaker.build.lines.length < MOST_LINES_KEPT) speaker.build.lines.push(line);
    }
    return { events, isToolsOwn };
  }

  #speakerOf(runner: string, tool: WatchingTool, text: string): Speaker | undefined {
    const known = this.#speakers.get(runner)?.get(tool);
    if (known) return known;
    // esbuild prints the errors of its first build before it says that it is watching.
    const isFirstWord = tool.watching.test(text) || tool.done?.error.test(text) === true;
    if (!isFirstWord || this.#speakers.size >= MOST_SPEAKERS) return undefined;
    const build = { isRunning: true, hasFailed: false, lines: [] };
    const speaker = {
      isWatching: false,
      build,
      builds: new Map([[tool.start.exec(text)?.groups?.['target'] ?? '', build]]),
    };
    this.#speakers.set(runner, (this.#speakers.get(runner) ?? new Map<WatchingTool, Speaker>()).set(tool, speaker));
    return speaker;
  }

  /** Returns whether the line meant anything. */
  #hear(speaker: Speaker, tool: WatchingTool, text: string, events: CycleEvent[]): boolean {
    if (tool.done?.error.test(text)) speaker.build.hasFailed = true;
    const announces = !speaker.isWatching && tool.watching.test(text);
    if (announces) {
      speaker.isWatching = true;
      this.#isWatching = true;
      events.push({ type: 'watching', tool });
    }
    if (!speaker.isWatching) return false;
    const start = tool.start.exec(text);
    if (start) startBuild(speaker, start.groups?.['target'] ?? '');
    // A server that reads a file only when it is asked for it fails without having said that it starts.
    const failsUnannounced = !speaker.build.hasFailed && tool.failLater?.test(text) === true;
    if ((start !== null || announces || failsUnannounced) && !this.#isInCycle) events.push(this.#beginCycle());
    const hasPassed = outcomeOf(tool, speaker.build, text);
    if (hasPassed !== undefined) events.push(...this.#endBuild(speaker.build, hasPassed));
    return announces || start !== null || hasPassed !== undefined;
  }

  #beginCycle(): CycleEvent {
    this.#isInCycle = true;
    const failed = this.#builds().filter(({ isRunning, hasFailed }) => hasFailed && !isRunning);
    return {
      type: 'start',
      earlierErrors: failed.flatMap(({ lines }) => lines.map((line) => `${line}\r\n`)).join(''),
    };
  }

  #endBuild(build: Build, hasPassed: boolean): CycleEvent[] {
    const isNews = build.isRunning || build.hasFailed === hasPassed;
    build.isRunning = false;
    build.hasFailed = !hasPassed;
    const builds = this.#builds();
    if (!isNews || builds.some(({ isRunning }) => isRunning)) return [];
    this.#isInCycle = false;
    return [{ type: 'end', hasPassed: builds.every(({ hasFailed }) => !hasFailed) }];
  }

  #builds(): Build[] {
    const speakers = [...this.#speakers.values()].flatMap((byTool) => [...byTool.values()]);
    return speakers.filter(({ isWatching }) => isWatching).flatMap(({ builds }) => [...builds.values()]);
  }
}

/** One process builds its targets one after the other, so whichever was running is over. */
function startBuild(speaker: Speaker, target: string): void {
  speaker.build.isRunning = false;
  speaker.build = { isRunning: true, hasFailed: false, lines: [] };
  speaker.builds.set(target, speaker.build);
}

/** Whether the line says that the build has passed or failed. */
function outcomeOf(tool: WatchingTool, build: Build, text: string): boolean | undefined {
  if (tool.pass?.test(text)) return true;
  if (tool.done?.line.test(text)) return !build.hasFailed;
  // Once a server is up, a traceback is about one request.
  const hasFailed = (build.isRunning && tool.fail?.test(text)) === true || tool.failLater?.test(text) === true;
  return hasFailed ? false : undefined;
}
