import { type ChildProcess, spawn } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { withoutLeaks } from '../../../support/descriptors.js';
import { ifWritable } from '../../../support/errors.js';
import { guard } from '../../../support/guardian.js';
import { helperCommand, helperEnvironment } from '../../../support/helpers.js';
import { createScratchFile } from '../../../support/scratch.js';
import { pulse, PULSE_MS } from '../pulse.js';
import type { Report, Request } from './protocol.js';

/** A process that owes a word for this long has hung. A wrong guess only means that folders are watched singly. */
const PATIENCE_MS = 2000;
const LAST_CHANCE_MS = 100;

let processCount = 0;

/** One child process that runs @parcel/watcher, which can block its thread for good and never frees its watches. */
export class WatcherProcess {
  readonly #child: ChildProcess;
  readonly #fenceFolder: string;
  readonly #flushes = new Map<number, () => void>();
  readonly #release: () => void;
  readonly #onLost: () => void;
  readonly #onExit = (): void => void this.kill();
  #deadline: NodeJS.Timeout | undefined;
  #flushCount = 0;
  #isKilled = false;

  /** Undefined if it cannot be started. */
  static start(onReport: (report: Report) => void, onLost: () => void): WatcherProcess | undefined {
    processCount++;
    const fenceFolder = createScratchFile(`fence-${processCount}`, mkdirSync);
    return fenceFolder === undefined ? undefined : ifWritable(() => new WatcherProcess(fenceFolder, onReport, onLost));
  }

  private constructor(fenceFolder: string, onReport: (report: Report) => void, onLost: () => void) {
    this.#fenceFolder = fenceFolder;
    const [program, script] = helperCommand('watcher');
    this.#onLost = () => {
      if (!this.#isKilled) onLost();
    };
    // The child ends by itself when trackit is gone. If it has hung, the reaper finds it by `FENCE_FOLDER`.
    this.#release = guard({ mark: fenceFolder, signal: 'SIGKILL', timeoutMs: 0 });
    // Detached, it meets none of the terminal's signals, any of which could interrupt the library's `poll`.
    this.#child = spawn(program, [script], {
      cwd: '/',
      env: { ...helperEnvironment(), FENCE_FOLDER: fenceFolder },
      stdio: withoutLeaks(['ignore', 'ignore', 'ignore', 'ipc']),
      detached: true,
    });
    this.#child.on('error', this.#onLost).on('exit', this.#onLost);
    this.#child.on('message', (report: Report) => {
      if (this.#isKilled) return;
      if (report.type === 'flushed') this.#flushes.get(report.id)?.();
      else if (report.type === 'alive') pulse();
      else onReport(report);
      // A pulse shows that the process lives, and only an answer that the library does.
      if (report.type !== 'alive' || this.#flushes.size === 0) this.#expectWord(PULSE_MS + PATIENCE_MS / 2);
    });
    this.#expectWord(PATIENCE_MS);
    process.on('exit', this.#onExit);
  }

  send(request: Request): void {
    this.#child.send(request);
  }

  /** Resolves when no event is held back, or when the process is gone. */
  flush(): Promise<void> {
    this.#flushCount++;
    const id = this.#flushCount;
    this.send({ type: 'flush', id });
    return new Promise<void>((resolve) => this.#flushes.set(id, resolve)).finally(() => this.#flushes.delete(id));
  }

  /** Resolves when its watches are free. */
  kill(): Promise<unknown> {
    const child = this.#child;
    this.#isKilled = true;
    clearTimeout(this.#deadline);
    process.off('exit', this.#onExit);
    this.#release();
    ifWritable(() => rmSync(this.#fenceFolder, { recursive: true }));
    for (const resolve of this.#flushes.values()) resolve();
    if (child.pid === undefined || !child.kill('SIGKILL')) return Promise.resolve();
    return new Promise((resolve) => {
      child.on('exit', resolve);
      setTimeout(resolve, PATIENCE_MS).unref();
    });
  }

  #expectWord(withinMs: number): void {
    clearTimeout(this.#deadline);
    // If it was trackit that stood still, the word is waiting in the pipe.
    this.#deadline = setTimeout(() => {
      this.#deadline = setTimeout(this.#onLost, LAST_CHANCE_MS);
    }, withinMs);
  }
}
