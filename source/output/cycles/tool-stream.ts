import type { CycleState } from '../../run/schedule/observation.js';
import type { WatchingTool } from './tool.js';

const MOST_LINES_KEPT = 500;

/** The lines of one tool behind one runner's prefix. They may come from several builds, which cannot be told apart. */
export class ToolStream {
  readonly tool: WatchingTool;
  readonly prefix: string;
  buildCount = 0;
  /** What it has printed since its last cycle began, or with several builds, since one has failed. */
  lines: string[] = [];
  readonly #targets = new Set<string>();
  #runningCount = 0;
  #result: Exclude<CycleState, 'running'> = 'passed';
  #hasErrorLine = false;
  #hasReloaded = false;

  constructor(tool: WatchingTool, prefix: string) {
    this.tool = tool;
    this.prefix = prefix;
  }

  get state(): CycleState {
    return this.#runningCount > 0 ? 'running' : this.#result;
  }

  get hasFailure(): boolean {
    return this.#result !== 'passed';
  }

  /** Says how the line begins a cycle, if it does. A server that reads on demand fails without having told of a start. */
  readStart(text: string): 'told' | 'untold' | undefined {
    if (this.#isNewBuild(text)) {
      this.buildCount++;
      this.#runningCount++;
      return 'told';
    }
    if (this.buildCount === 0) return undefined;
    const isTold = this.tool.start.test(text);
    if (!isTold && (this.#result !== 'passed' || this.tool.failLater?.test(text) !== true)) return undefined;
    this.#hasReloaded = true;
    this.#runningCount = Math.min(this.buildCount, this.#runningCount + 1);
    // Among several builds, this need not be the one that has failed.
    this.#result = this.buildCount > 1 && this.#result !== 'passed' ? 'doubtful' : 'passed';
    if (this.#result === 'passed') this.lines = [];
    return isTold ? 'told' : 'untold';
  }

  /** `line` is `text` with its prefix. */
  readRest(text: string, line: string): void {
    const { error, pass, fail, failLater } = this.tool;
    if (this.lines.length < MOST_LINES_KEPT) this.lines.push(line);
    if (error?.line.test(text)) this.#hasErrorLine = true;
    if (this.buildCount === 0) return;
    // Once a server is up, a traceback is about one request.
    const hasFailed = (this.#runningCount > 0 && fail?.test(text) === true) || failLater?.test(text) === true;
    if (!hasFailed && !pass.test(text)) return;
    if ((hasFailed || this.#hasErrorLine) && this.#result === 'passed') this.#result = 'failed';
    this.#hasErrorLine = false;
    this.#runningCount = Math.max(0, this.#runningCount - 1);
  }

  #isNewBuild(text: string): boolean {
    const found = this.tool.watching.exec(text);
    if (!found) return false;
    const { target, later } = found.groups ?? {};
    if (later !== undefined) return this.buildCount === 0;
    // A server that starts itself anew says again that it is watching.
    if (target === undefined) return this.tool.kind === 'compiler' || !this.#hasReloaded;
    const isNew = !this.#targets.has(target);
    this.#targets.add(target);
    return isNew;
  }
}
