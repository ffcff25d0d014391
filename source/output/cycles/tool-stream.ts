import type { CycleState } from '../../run/schedule/observation.js';
import { StandingErrors } from './standing-errors.js';
import type { WatchingTool } from './tool.js';

const MOST_LINES_KEPT = 500;
/** vite 8 builds a library's formats one after another, and tells of each as it would of a cycle. */
const NEXT_FORMAT_MS = 500;

/** The lines of one tool behind one runner's prefix. They may come from several builds, which cannot be told apart. */
export class ToolStream {
  readonly tool: WatchingTool;
  readonly prefix: string;
  buildCount = 0;
  /** What it has printed since its last cycle began, or with several builds, since one has failed. */
  lines: string[] = [];
  readonly errors = new StandingErrors();
  readonly #targets = new Set<string>();
  #runningCount = 0;
  #result: Exclude<CycleState, 'running'> = 'passed';
  #hasErrorLine = false;
  #hasReloaded = false;
  #failedAt = -Infinity;
  /** The process that will listen has begun, so a port is not that of the one before it. */
  #awaitsPort = false;

  constructor(tool: WatchingTool, prefix: string) {
    this.tool = tool;
    this.prefix = prefix;
  }

  get state(): CycleState {
    return this.#runningCount > 0 ? 'running' : this.#verdict;
  }

  get hasFailure(): boolean {
    return this.#verdict !== 'passed';
  }

  get #verdict(): Exclude<CycleState, 'running'> {
    return this.errors.areStanding ? 'failed' : this.#result;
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
    if (!isTold && (this.state !== 'passed' || this.tool.failLater?.test(text) !== true)) return undefined;
    this.#hasReloaded = true;
    this.#awaitsPort = false;
    this.#runningCount = Math.min(this.buildCount, this.#runningCount + 1);
    if (isTold) this.errors.noteReload(text);
    // Among several builds, this need not be the one that has failed.
    const mayBeAnother =
      this.buildCount > 1 || (this.tool.mayGoOn && performance.now() - this.#failedAt < NEXT_FORMAT_MS);
    this.#result = mayBeAnother && this.#result !== 'passed' ? 'doubtful' : 'passed';
    if (this.#result === 'passed') this.lines = this.errors.lines;
    return isTold ? 'told' : 'untold';
  }

  /** `line` is `text` with its prefix. */
  readRest(text: string, line: string): void {
    const { error, pass, fail, failLater, listensAfter, readsOnDemand } = this.tool;
    if (this.lines.length < MOST_LINES_KEPT) this.lines.push(line);
    if (error?.line.test(text)) this.#hasErrorLine = true;
    if (this.buildCount === 0) return;
    if (listensAfter?.test(text)) this.#awaitsPort = true;
    // Once a server is up, a traceback is about one request.
    const hasFailed = (this.#runningCount > 0 && fail?.test(text) === true) || failLater?.test(text) === true;
    if (hasFailed && readsOnDemand) this.errors.begin(text);
    this.errors.read(text, line);
    if (hasFailed || pass.test(text)) this.#endBuild(!readsOnDemand && (hasFailed || this.#hasErrorLine));
  }

  noteListening(): void {
    if (this.#awaitsPort) this.#endBuild(false);
  }

  /** Returns whether an error is over. */
  noteSave(paths: readonly string[], at: number): boolean {
    // The save explains a start that comes soon after a failure.
    this.#failedAt = -Infinity;
    const isMended = this.errors.noteSave(paths, at);
    if (isMended) this.lines = this.errors.lines;
    return isMended;
  }

  #endBuild(hasFailed: boolean): void {
    if (hasFailed && (this.#result === 'passed' || this.buildCount === 1)) this.#result = 'failed';
    if (this.#result !== 'passed') this.#failedAt = performance.now();
    this.#hasErrorLine = false;
    this.#awaitsPort = false;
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
