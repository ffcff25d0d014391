import { closeSync } from 'node:fs';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import { platform } from '../run/process/platform/index.js';
import { describeError, ifWritable } from '../support/errors.js';
import { printable } from '../support/text.js';

interface Jobs {
  signal(signal: NodeJS.Signals): void;
  resume(): void;
  close(): Promise<void>;
}

export interface LifecycleHooks {
  /** Gives the terminal back. It may be called more than once. */
  release?(): void;
  /** Takes the terminal again after a suspend. */
  reclaim?(): void;
  /** Called when stopping the jobs begins. */
  onQuit?(): void;
  /** Whether a signal from the keyboard is meant for another program, such as the editor. */
  isLentOut?(): boolean;
  /** Called when the jobs have stopped, just before the exit. */
  onStopped?(): void;
  /** Finishes writing, before a clean exit. */
  flush?(): Promise<unknown>;
}

/** `kill %1` sends SIGTERM and then SIGCONT, and this leaves ample time for the first to arrive. */
const BACKGROUND_GRACE_MS = 500;

/** Every way in which the process ends or is suspended. None leaves a command running or the terminal changed. */
export class Lifecycle {
  readonly #jobs: Jobs;
  readonly #hooks: LifecycleHooks;
  #isQuitting = false;
  #backgroundTimer: NodeJS.Timeout | undefined;

  constructor(jobs: Jobs, hooks: LifecycleHooks) {
    this.#jobs = jobs;
    this.#hooks = hooks;
    for (const signal of ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(signal, () => {
        const isFromKeyboard = signal === 'SIGINT' || signal === 'SIGQUIT';
        if (isFromKeyboard && hooks.isLentOut?.()) return;
        // A closing terminal sends SIGHUP twice, which is no request to hurry.
        if (signal === 'SIGHUP' && this.#isQuitting) return;
        this.quit(128 + constants.signals[signal], { flush: false });
      });
    }
    process.on('SIGTSTP', () => this.suspend(process.pid));
    process.on('SIGCONT', () => {
      this.#reclaim();
      jobs.resume();
    });
    process.on('uncaughtException', (error) => {
      ifWritable(() => hooks.release?.());
      ifWritable(() => process.stderr.write(`trackit: unexpected error: ${printable(describeError(error))}\n`));
      this.quit(70, { flush: false });
    });
    const terminals = [0, 1, 2].filter(isatty);
    process.on('exit', () => {
      if (!this.#isQuitting) jobs.signal('SIGKILL');
      ifWritable(() => hooks.release?.());
      // Node aborts if it cannot restore the modes of a terminal that has been closed, but skips a closed descriptor.
      for (const descriptor of terminals) if (!isatty(descriptor)) ifWritable(() => closeSync(descriptor));
    });
  }

  get isQuitting(): boolean {
    return this.#isQuitting;
  }

  /** Stops the jobs and exits. Asked a second time, it kills them. */
  quit(status: number, { flush } = { flush: true }): void {
    if (this.#isQuitting) {
      this.#jobs.signal('SIGKILL');
      if (!flush) this.#exit(status);
      return;
    }
    this.#isQuitting = true;
    void this.#jobs
      .close()
      .then(() => {
        this.#hooks.onStopped?.();
        return flush ? this.#hooks.flush?.() : undefined;
      })
      .finally(() => this.#exit(status));
    this.#hooks.onQuit?.();
  }

  /** Stops `pid`, or with 0 the whole process group: under `npx` the shell waits for a parent of ours. */
  suspend(pid: number): void {
    if (!this.#hooks.isLentOut?.()) this.#hooks.release?.();
    // The kernel discards SIGTSTP for a session without a terminal, which each command is.
    this.#jobs.signal('SIGSTOP');
    const listeners = process.listeners('SIGTSTP');
    process.removeAllListeners('SIGTSTP');
    process.kill(pid, 'SIGTSTP');
    for (const listener of listeners) process.on('SIGTSTP', listener);
    // Without a shell that has job control the signal is discarded for us too, and no SIGCONT follows.
    this.#jobs.signal('SIGCONT');
    this.#reclaim();
  }

  /** As it exits, libuv sets the terminal's modes, which would stop a process in the background. A signal skips that. */
  #exit(status: number): void {
    if (this.#hooks.reclaim && platform.isInBackground()) {
      process.removeAllListeners('SIGTERM').on('exit', () => process.kill(process.pid, 'SIGTERM'));
    }
    process.exit(status);
  }

  /** Taking the terminal from the background would stop the process in a call that no signal gets it out of. */
  #reclaim(): void {
    clearTimeout(this.#backgroundTimer);
    if (!this.#hooks.reclaim) return;
    if (!platform.isInBackground()) this.#hooks.reclaim();
    else this.#backgroundTimer = setTimeout(() => this.#suspendAgain(), BACKGROUND_GRACE_MS);
  }

  #suspendAgain(): void {
    if (this.#isQuitting) return;
    if (platform.isInBackground()) this.suspend(0);
    else this.#reclaim();
  }
}
