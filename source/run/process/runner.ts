import type { CommandSpec } from '../../options/job-spec.js';
import { attempt } from '../../support/errors.js';
import { scratchPath } from '../../support/scratch.js';
import type { Size } from '../../support/size.js';
import type { Sink } from './channel.js';
import { execute, type Execution, type Exit } from './execution.js';
import { Family } from './family.js';

let runnerCount = 0;

/** Runs one job's command again and again, and answers for every process that it starts. */
export class Runner {
  readonly #command: CommandSpec;
  readonly #fileName = `changed-${++runnerCount}.list`;
  #execution: Execution | undefined;
  #daemons: Family | undefined;
  #cancellation: AbortController | undefined;

  constructor(command: CommandSpec) {
    this.#command = command;
  }

  get hasLeftovers(): boolean {
    const family = this.#execution?.family;
    return family?.mayHaveMembers === true && family.members().length > 0;
  }

  /** Resolves when the command has exited or, if it was stopped, when its whole family has. */
  async run(changed: readonly string[], size: () => Size | undefined, sink: Sink): Promise<Exit> {
    const { signal } = (this.#cancellation = new AbortController());
    // What the last run left in the background could hold a port or a lock that this one needs.
    if (this.#execution?.family.mayHaveMembers) await this.#stopFamily();
    if (signal.aborted) return { code: null, signal: this.#command.stopSignal };
    const changedFile = attempt(() => scratchPath(this.#fileName)) ?? '/dev/null';
    if (changedFile !== '/dev/null') this.#daemons ??= new Family({ mark: `TRACKIT_CHANGED_FILE=${changedFile}\0` });
    const { exited, family } = (this.#execution = execute(this.#command, { changed, changedFile, size: size() }, sink));
    const exit = await exited;
    await family.stopped;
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
  }

  signal(signal: NodeJS.Signals): void {
    this.#execution?.family.signal(signal);
    if (signal === 'SIGKILL') this.#daemons?.signal(signal);
  }

  resize(size: Size): void {
    this.#execution?.resize(size);
  }

  async #stopFamily(): Promise<void> {
    const { stopSignal, stopTimeoutMs } = this.#command;
    await this.#execution?.family.stop(stopSignal, stopTimeoutMs);
  }
}
