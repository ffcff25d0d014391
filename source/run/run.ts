import type { JobSpec } from '../options/job-spec.js';
import { log } from '../support/log.js';
import { DATE_SLACK_MS, inspect, type WatchedChange } from '../watch/change.js';
import { fileKindOf } from './file-kinds.js';
import type { JobChanges } from './job-changes.js';
import { OutputPulse } from './output-pulse.js';
import { nameOfAddress, probe } from './probe.js';
import type { Exit } from './process/execution.js';
import { Sampler } from './process/sampling/sampler.js';
import type { Runner } from './process/runner.js';
import { Reactions } from './reactions.js';
import type { RunResult, RunStart } from './result.js';
import { type Occasion, RunClock } from './run-clock.js';
import { findUnseen } from './schedule/fast-way.js';
import { PATIENCE_MS, unansweredSave } from './schedule/delegated-saves.js';
import { NO_SAMPLE, NO_SIGNS, type Observation, type Signs, type Tool } from './schedule/observation.js';
import type { Alive, Reply, StopReason } from './schedule/state.js';

/** Most commands have ended by then, and their processes are not worth a sample. */
const FIRST_SAMPLE_MS = 125;
/** Changes that are no further apart belong to one save. */
const SAME_SAVE_MS = 1000;
const MOST_SAVED_PATHS = 10_000;
/** So much of each read tells what kind of output it is. */
const MOST_BYTES_READ = 500;

/** A pipe has 16 pages, and is full when each is more than half used. */
const FULL_PIPE_BYTES = 2 ** 15;

/** One start of a job's command, with its cycles and all that has been seen of it. */
export class Run {
  /** Set when trackit stops it. */
  stopReason: StopReason | undefined;
  /** A server that has come up has dealt with the changes that started it. */
  hasComeUp = false;
  /** What its `ready-url` has last said, once that has been asked. */
  lastReply: Reply | undefined;
  readonly reactions = new Reactions(performance.now());
  readonly #spec: JobSpec;
  readonly #runner: Runner;
  readonly #changes: JobChanges;
  readonly #sampler: Sampler;
  readonly #pulse = new OutputPulse();
  readonly #startedAt = performance.now();
  /** Of the run, or of its last cycle. */
  #clock: RunClock;
  readonly #savedPaths = new Set<string>();
  #savedAt = -Infinity;
  #hasSeenSave = false;
  #largestReadBytes = 0;
  #signs = NO_SIGNS;
  #lastLogged: string | undefined;
  #request: AbortController | undefined;

  constructor(spec: JobSpec, runner: Runner, changes: JobChanges, occasion: Occasion) {
    this.#spec = spec;
    this.#runner = runner;
    this.#changes = changes;
    this.#clock = new RunClock(spec, occasion, { isOwn: (path) => changes.loopGuard.seemsOwn(path) });
    this.#sampler = new Sampler({
      spec,
      membersIn: (table) => {
        const members = runner.members(table);
        changes.staleCaches.noteProcesses(members, false);
        return members;
      },
      leader: () => runner.leader,
      steps: () => runner.steps,
      files: () => changes.files(),
    });
  }

  get start(): RunStart {
    return this.#clock.start;
  }

  get signs(): Signs {
    return this.#signs;
  }

  /** A server's first output often says that it is up, and is worth a sample at once. A monitor's is not. */
  get awaitsFirstOutput(): boolean {
    return this.#largestReadBytes === 0 && this.start.cause !== 'interval' && !this.#spec.schedule.isTask;
  }

  /** Returns whether the output calls for a sample. */
  noteOutput(bytes: Buffer): boolean {
    this.#largestReadBytes = Math.max(this.#largestReadBytes, bytes.length);
    const text = bytes.toString('latin1', 0, MOST_BYTES_READ);
    this.reactions.noteOutput(text, performance.now());
    return this.#pulse.note(text, performance.now());
  }

  /** A Node script makes its pipe non-blocking, and a tool that it has started then drops the lines that do not fit. */
  mayHaveLostLines({ builds }: Signs): boolean {
    const isInScript = (tool: Tool): boolean => !this.#runner.steps.some((step) => tool.command.test(step));
    return this.#largestReadBytes >= FULL_PIPE_BYTES && builds.some(({ tool }) => tool.dropsLines && isInScript(tool));
  }

  /** Samples the processes now. `news` are given when the output has said something new. */
  observe(news: Signs | undefined, alive: Alive): Observation {
    const now = performance.now();
    const signs = news ?? this.#signs;
    this.#signs = signs;
    const isTooEarly = news !== undefined && !news.cycle && !news.isReady && now - this.#startedAt < FIRST_SAMPLE_MS;
    if (isTooEarly || this.#spec.schedule.isTask) return { ...signs, ...NO_SAMPLE };
    const sample = this.#sampler.sample(signs, this.#pulse.lastAt, this.#dateOfDoubtfulSave(alive, now));
    const processes = { ...sample, cycleAt: signs.cycle?.startedAt };
    const reactedAt = alive.lastSave && this.reactions.reactionTo(alive.lastSave.at, processes);
    const unseen = signs.cycle && findUnseen(this.#runner.steps, signs, this.#changes.sinceStart());
    const seen = { ...signs, ...sample, ...unseen, reactedAt, silence: this.#pulse.silenceAt(now) };
    if (log) this.#logIfNew(describeObservation(seen));
    return seen;
  }

  /** Asks the `ready-url`. A request that is still open is given up. */
  async ask(address: string): Promise<Reply> {
    if (!this.#runner.isLaunched) return { state: 'down', text: 'it has not started' };
    this.#request?.abort();
    this.#request = new AbortController();
    const { signal } = this.#request;
    this.lastReply ??= { state: 'silent', text: `no answer from ${nameOfAddress(address)}` };
    const reply = await probe(address, signal);
    if (!signal.aborted) this.lastReply = reply;
    log?.(`request: ${this.#spec.title} has ${reply.text}`);
    return reply;
  }

  /** The processes at the first save show what is being built, and where. */
  noteChangeDuringRun(changes: readonly WatchedChange[]): void {
    if (this.#hasSeenSave || !changes.some((change) => fileKindOf(change) === 'source')) return;
    this.#hasSeenSave = true;
    this.#changes.staleCaches.noteProcesses(this.#runner.members(), true);
  }

  /** Notes saves that are left to the command, so that its next cycle can name them. */
  noteSave(paths: readonly string[]): void {
    if (paths.length === 0) return;
    if (performance.now() - this.#savedAt > SAME_SAVE_MS) this.#savedPaths.clear();
    this.#savedAt = performance.now();
    for (const path of paths) if (this.#savedPaths.size < MOST_SAVED_PATHS) this.#savedPaths.add(path);
  }

  /** A cycle or a reload is a run like any other but for its process. */
  beginCycle(isStartSeen: boolean): RunStart {
    const paths = [...this.#savedPaths].filter((path) => inspect(path));
    this.#savedPaths.clear();
    const { addedArguments } = this.start;
    this.#clock = new RunClock(this.#spec, { cause: 'change', paths, addedArguments }, { isStartSeen });
    return this.start;
  }

  endCycle(hasPassed: boolean): RunResult {
    // A crash is the end of a reload whose start nobody has told of.
    if (!this.#signs.cycle && this.#savedPaths.size > 0) this.beginCycle(false);
    return this.#clock.end({ code: hasPassed ? 0 : 1, signal: null, isCycle: true });
  }

  /** An exit 0 is then no pass, since the tool has built nothing. */
  get isInFirstCycle(): boolean {
    const { cycle, builds } = this.#signs;
    const isUnfinished = cycle?.state === 'running' && cycle.previousStartedAt === undefined;
    return isUnfinished && builds.some(({ tool }) => tool.quitsOnClosedInput);
  }

  end(exit: Exit, isServer: boolean, hasLeftovers: boolean): RunResult {
    const { stopReason } = this;
    this.#request?.abort();
    if (stopReason === 'restart' && !this.hasComeUp) this.#changes.carryOver(this.#clock.paths);
    this.#changes.loopGuard.runEnded({ isCutShort: stopReason === 'restart', hasLeftovers });
    // The stranger at its address may be gone by the next question.
    if (this.#runner.refusal !== undefined) this.#changes.assumeChange();
    // Where the input is only passed through, its end is a pass, as it is for `cat`.
    const { readsPipe, isOnScreen } = this.#spec.command;
    return this.#clock.end({ ...exit, stopReason, isServer, isEndOfPipe: readsPipe && isOnScreen });
  }

  /** Finding out which process watches is costly, so it is done only for a save that may have been missed. */
  #dateOfDoubtfulSave(alive: Alive, now: number): number | undefined {
    if (!alive.lastSave) return undefined;
    const savedAt = alive.lastSave.at;
    const isLongUnanswered = unansweredSave(alive) !== undefined && now >= savedAt + PATIENCE_MS / 2;
    const isDoubtful = isLongUnanswered || this.reactions.wasStartingAt(savedAt) || this.reactions.hasUnnamedSave;
    return isDoubtful ? savedAt - DATE_SLACK_MS : undefined;
  }

  #logIfNew(text: string): void {
    if (text !== this.#lastLogged) log?.(`process: ${this.#spec.title} ${text}`);
    this.#lastLogged = text;
  }
}

function describeObservation(seen: Observation): string {
  const { ports, hasWatches, saysWatching, cpuIdleMs, trouble, builds, bystander, isToolsOnly, unseenSince } = seen;
  return [
    cpuIdleMs > 0 ? 'is idle' : 'is busy',
    ports.length > 0 && `listens on ${ports.join(' and ')}`,
    hasWatches && 'watches the project',
    saysWatching && 'speaks of watching',
    trouble && 'has printed an error',
    builds.length > 0 && `runs ${builds.map(({ tool }) => tool.name).join(' and ')}`,
    isToolsOnly && 'and nothing else',
    bystander && `beside ${bystander}`,
    unseenSince !== undefined && 'is older than a change',
  ]
    .filter(Boolean)
    .join(', ');
}
