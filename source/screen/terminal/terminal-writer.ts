import { constants, fstatSync, openSync, writeSync } from 'node:fs';
import { platform } from '../../run/process/platform/index.js';
import { errorCode, ifWritable, isSystemError } from '../../support/errors.js';
import { sleepBlocking } from '../../support/timers.js';
import { identityOf, statOf } from '../../watch/change.js';

const LONGEST_RETRY_MS = 200;
/** How long leaving waits for a terminal that has stopped reading. */
const FLUSH_WITHIN_MS = 3000;

/**
 * Writes to the terminal without ever waiting for it. Node's own stream would block, and a hung ssh connection would
 * then stop the runs and the answers too.
 */
export class TerminalWriter {
  readonly #descriptor = openWithoutBlocking();
  readonly #onDrain: () => void;
  readonly #onLost: () => void;
  #backlog: Buffer | undefined;
  #timer: NodeJS.Timeout | undefined;
  #retryMs = 1;

  constructor(onDrain: () => void, onLost: () => void) {
    this.#onDrain = onDrain;
    this.#onLost = onLost;
  }

  /** How much the terminal has not taken yet. */
  get backlogBytes(): number {
    return this.#backlog?.length ?? 0;
  }

  write(text: string): void {
    if (text === '') return;
    const bytes = Buffer.from(text);
    this.#backlog = this.#backlog ? Buffer.concat([this.#backlog, bytes]) : bytes;
    if (!this.#timer && !this.#send()) this.#retryLater();
  }

  /** Blocks until all is written, for when another program is about to get the terminal. */
  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const deadline = performance.now() + FLUSH_WITHIN_MS;
    while (!this.#send() && performance.now() < deadline) sleepBlocking(2);
    this.#backlog = undefined;
  }

  #retryLater(): void {
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      if (this.#send()) this.#onDrain();
      else this.#retryLater();
    }, this.#retryMs);
    this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
  }

  /** True if nothing is left. */
  #send(): boolean {
    try {
      while (this.#backlog) {
        const written = writeSync(this.#descriptor, this.#backlog);
        this.#backlog = written < this.#backlog.length ? this.#backlog.subarray(written) : undefined;
        this.#retryMs = 1;
      }
    } catch (error) {
      if (errorCode(error) === 'EAGAIN') return false;
      if (!isSystemError(error)) throw error;
      this.#backlog = undefined;
      this.#onLost();
    }
    return true;
  }
}

/** The device is opened anew, since the mode of the descriptor that the shell has given us is shared with it. */
function openWithoutBlocking(): number {
  const flags = constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOCTTY;
  const device = platform.outputDevice();
  const named = device === undefined ? undefined : statOf(device);
  // In a container or a chroot, that name may belong to somebody else's terminal.
  const isOurs = device !== undefined && named && identityOf(named) === identityOf(fstatSync(process.stdout.fd));
  return (isOurs ? ifWritable(() => openSync(device, flags)) : undefined) ?? process.stdout.fd;
}
