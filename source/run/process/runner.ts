import { setTimeout as sleep } from 'node:timers/promises';
import type { CommandSpec } from '../../options/job-spec.js';
import { guard } from '../../support/guardian.js';
import type { Size } from '../../support/size.js';
import { nameOfAddress, probe } from '../probe.js';
import type { Sink } from './channel-reader.js';
import { ptyObstacle } from './channel.js';
import { execute, type Execution, type Exit } from './execution.js';
import { Family } from './family.js';
import { platform } from './platform/index.js';
import type { ProcessInfo } from './platform/process-platform.js';
import { needsOpenInput } from './standard-input.js';
import { stepsOf } from './steps.js';

const TYPING_RETRY_MS = 10;
/** What accepts a connection before the command has started, and is silent this long, may be compiling a page. */
const STRANGER_MS = { patience: 2000, retry: 100 };
/** Django says on its standard output that it is up, and on a pipe Python would keep that in a buffer. */
const DJANGO_SERVER = /\brunserver\b/;

/** With more output than this, setting up the pty saves more time than it costs. */
const MOST_BYTES_OF_LIGHT_RUN = 2 ** 17;

/** Most light runs have ended by then, and the guardian need not be woken for them. Until then their mark covers them. */
const LIGHT_GUARD_DELAY_MS = 50;

const DELTA = /^delta(?: |$)/;

interface RunRequest {
  /** The job's command, with any arguments that the user has added. */
  readonly command: CommandSpec;
  readonly changed: readonly string[];
  /** Nothing but a monitor's timer has made it due. */
  readonly isRoutine: boolean;
  /** What must be done before the command starts, once its steps are known. */
  readonly prepare: () => Promise<void> | undefined;
}

/** Runs one job's command again and again, and answers for every process that it starts. */
export class Runner {
  runCount = 0;
  /** What the last run was to start. They are read anew each time, since a package script may have changed. */
  steps: readonly string[] = [];
  /** Whether the process of the run in progress has begun. */
  isLaunched = false;
  /** Why the last run could not begin. */
  refusal: string | undefined;
  readonly #readyUrl: string | undefined;
  readonly #mark = `changed-${process.pid}-${Math.random().toString(36).slice(2)}.list`;
  #command: CommandSpec;
  #typed = Buffer.alloc(0);
  #warnings: string[] = [];
  #takesKeys = false;
  /** Of the last run. */
  #outputBytes = Infinity;
  #hasAskedTerminal = false;
  #typingTimer: NodeJS.Timeout | undefined;
  #execution: Execution | undefined;
  #daemons: Family | undefined;
  #releaseFamily: (() => void) | undefined;
  #releaseDaemons: (() => void) | undefined;
  #cancellation: AbortController | undefined;

  constructor(command: CommandSpec, readyUrl: string | undefined) {
    this.#command = command;
    this.#readyUrl = readyUrl;
  }

  /** Whether the last run has left something in the background, in its own group or as a daemon. */
  get hasLeftovers(): boolean {
    const family = this.#execution?.family;
    if (family?.mayHaveMembers && family.members().length > 0) return true;
    const younger = platform.pidsAbove(family?.identity.leader ?? Infinity);
    return platform.withMark(this.#mark, younger).length > 0 && (this.#daemons?.members().length ?? 0) > 0;
  }

  /** Whether runs that start from now on get a keyboard. */
  get hasKeyboard(): boolean {
    return this.#command.stdin === 'keyboard';
  }

  /** Whether the run in progress has one. */
  get takesKeys(): boolean {
    return this.#takesKeys;
  }

  attachKeyboard(): void {
    this.#command = { ...this.#command, stdin: 'keyboard' };
  }

  /** Gives later runs an input that never ends, in place of an empty one. Returns whether that is a change. */
  keepInputOpen(): boolean {
    if (this.#command.stdin !== 'empty' || needsOpenInput(this.steps)) return false;
    this.#command = { ...this.#command, stdin: 'silent' };
    return true;
  }

  /** Gives later runs a pty in place of a pipe. Returns whether that is a change. */
  avoidPipe(): boolean {
    if (this.#command.pty || this.hasKeyboard || ptyObstacle()) return false;
    this.#command = { ...this.#command, pty: true, isPtyHidden: !this.#command.isOnScreen };
    return true;
  }

  /** Keys wait for a run that takes them, and a long paste for the command to read it. */
  type(bytes: Buffer): void {
    clearTimeout(this.#typingTimer);
    this.#typed = Buffer.concat([this.#typed, bytes]);
    if (!this.#takesKeys || this.#typed.length === 0) return;
    this.#typed = this.#typed.subarray(this.#execution?.type(this.#typed));
    if (this.#typed.length > 0) this.#typingTimer = setTimeout(() => this.type(Buffer.alloc(0)), TYPING_RETRY_MS);
  }

  answer(text: string): void {
    this.#hasAskedTerminal = true;
    this.#execution?.answer(text);
  }

  /** Whether a process that has this `TRACKIT_CHANGED_FILE` was started by this command. */
  hasStarted(changedFile: string | undefined): boolean {
    return changedFile?.endsWith(this.#mark) ?? false;
  }

  /** About the last run's environment. */
  get warnings(): readonly string[] {
    return this.#warnings;
  }

  get leader(): number | undefined {
    return this.#execution?.family.identity.leader;
  }

  members(table?: ProcessInfo[]): ProcessInfo[] {
    return this.#execution?.family.members(table) ?? [];
  }

  /** Resolves when the command has exited or, if it was stopped, when its whole family has. */
  async run(request: RunRequest, size: () => Size | undefined, sink: Sink): Promise<Exit> {
    const { changed } = request;
    const cancellation = new AbortController();
    this.#cancellation = cancellation;
    this.runCount++;
    this.isLaunched = false;
    this.refusal = undefined;
    this.steps = stepsOf(request.command);
    // What the last run left in the background could hold a port or a lock that this one needs.
    if (this.#execution?.family.mayHaveMembers) await this.#stopFamily();
    const preparing = request.prepare();
    if (preparing) await preparing;
    if (this.#readyUrl !== undefined) this.refusal = await this.#clearAddress(this.#readyUrl, cancellation.signal);
    if (cancellation.signal.aborted) return { code: null, signal: this.#command.stopSignal };
    if (this.refusal !== undefined) return { code: 1, signal: null };
    this.#warnings = [];
    const warn = (text: string): unknown => this.#warnings.push(text);
    this.#guardDaemons();
    const command = fitToSteps({ ...this.#command, args: request.command.args }, this.steps);
    const isLight = request.isRoutine && this.#outputBytes <= MOST_BYTES_OF_LIGHT_RUN && !this.#hasAskedTerminal;
    this.#outputBytes = 0;
    this.#execution = execute(command, { changed, mark: this.#mark, size: size(), warn, isLight }, (bytes) => {
      this.#outputBytes += bytes.length;
      return sink(bytes);
    });
    const { exited, family } = this.#execution;
    this.isLaunched = true;
    let guardTimer: NodeJS.Timeout | undefined;
    if (isLight) guardTimer = setTimeout(() => this.#guardFamily(family), LIGHT_GUARD_DELAY_MS);
    else this.#guardFamily(family);
    this.#takesKeys = this.hasKeyboard;
    this.type(Buffer.alloc(0));
    const exit = await exited;
    clearTimeout(guardTimer);
    if (this.#takesKeys) this.#typed = Buffer.alloc(0);
    this.#takesKeys = false;
    // The guardian must learn that the leader has exited, since its number may go to a stranger from here on.
    if (family.mayHaveMembers) this.#guardFamily(family);
    else this.#releaseFamily?.();
    return exit;
  }

  stop(): void {
    this.#cancellation?.abort();
    void this.#stopFamily();
  }

  /** Also ends daemons, which are left alone between runs: a build server is meant to outlive one build. */
  async close(): Promise<void> {
    this.#cancellation?.abort();
    const { stopSignal, stopTimeoutMs } = this.#command;
    const deadline = performance.now() + stopTimeoutMs;
    await this.#stopFamily();
    await this.#daemons?.stop(stopSignal, Math.max(0, deadline - performance.now()));
    this.#releaseFamily?.();
    this.#releaseDaemons?.();
  }

  signal(signal: NodeJS.Signals): void {
    this.#execution?.family.signal(signal);
    if (signal === 'SIGKILL') this.#daemons?.signal(signal);
  }

  resize(size: Size): void {
    this.#execution?.resize(size);
  }

  /** A daemon of the last run is stopped, and its container gets the time to go. Returns a word about any stranger. */
  async #clearAddress(address: string, signal: AbortSignal): Promise<string | undefined> {
    const { stopSignal, stopTimeoutMs, cwd: folder } = this.#command;
    const deadline = this.#execution ? performance.now() + stopTimeoutMs : -Infinity;
    for (;;) {
      const { state } = await probe(address, signal, STRANGER_MS.patience);
      if (state === 'down' || state === 'starting' || signal.aborted) return undefined;
      if (performance.now() > deadline) return `another server is at ${nameOfAddress(address)}`;
      await new Family({ mark: this.#mark, folder }).stop(stopSignal, stopTimeoutMs);
      await sleep(STRANGER_MS.retry);
    }
  }

  /** Has the family stopped even if trackit is killed outright. */
  #guardFamily({ identity }: Family): void {
    const { stopSignal: signal, stopTimeoutMs: timeoutMs } = this.#command;
    this.#releaseFamily?.();
    this.#releaseFamily = guard({ ...identity, signal, timeoutMs });
  }

  /** Daemons are found by the mark. The command carries it too, and so is covered before the guardian has its pid. */
  #guardDaemons(): void {
    const { stopSignal: signal, stopTimeoutMs: timeoutMs, cwd: folder } = this.#command;
    this.#daemons ??= new Family({ mark: this.#mark, folder });
    this.#releaseDaemons ??= guard({ mark: this.#mark, folder, signal, timeoutMs });
  }

  async #stopFamily(): Promise<void> {
    const { stopSignal, stopTimeoutMs } = this.#command;
    await this.#execution?.family.stop(stopSignal, stopTimeoutMs);
  }
}

function fitToSteps(command: CommandSpec, steps: readonly string[]): CommandSpec {
  const { stdin, env } = command;
  return {
    ...command,
    stdin: stdin === 'empty' ? inputFor(command, steps) : stdin,
    env: {
      ...(steps.some((step) => DJANGO_SERVER.test(step)) && { PYTHONUNBUFFERED: '1' }),
      ...(steps.some((step) => DELTA.test(step)) && { GIT_CONFIG_PARAMETERS: withoutDeltasPager() }),
      ...env,
    },
  };
}

function inputFor({ gitView }: CommandSpec, steps: readonly string[]): CommandSpec['stdin'] {
  // Unless its input is a terminal, `git shortlog` reads the commits from there.
  const isShortlog = gitView?.some(({ words }) => words[0] === 'shortlog') ?? false;
  if (isShortlog) return 'silent terminal';
  return needsOpenInput(steps) ? 'silent' : 'empty';
}

/** A pager in git's config wins over `DELTA_PAGER`, and would wait for a key for ever. This is how `git -c` overrules it. */
function withoutDeltasPager(): string {
  return `${process.env['GIT_CONFIG_PARAMETERS'] ?? ''} 'delta.pager=cat'`.trimStart();
}
