import { readSync } from 'node:fs';
import type { OnReadOpts, Socket } from 'node:net';
import { errorCode, isSystemError } from '../../support/errors.js';

/** Takes bytes that are valid only during the call. Reading waits for a promise that it returns. */
export type Sink = (bytes: Buffer) => Promise<unknown> | undefined;

/** More than a pipe or a pty can hold, so a drain gets all of the run's output and cannot go on for ever. */
const LONGEST_DRAIN_BYTES = 2 ** 21;
const LONGEST_READING_MS = 4;
/** What a read is taken to cost besides the sink's work. */
const READ_COST_MS = 0.05;
const FLOOD_READ_BYTES = 2000;
const POLL_MS = { busy: 1, quiet: 25 };

const buffer = Buffer.allocUnsafeSlow(2 ** 16);

/** Reads a pipe or a pty into a sink, a few milliseconds at a time. */
export class ChannelReader {
  readonly #descriptor: number;
  readonly #sink: Sink;
  readonly #stream: Socket;
  #isFinished = false;
  #onPause: (() => void) | undefined;
  #isSinkFull = false;
  #busyMs = 0;
  #pollTimer: NodeJS.Timeout | undefined;

  constructor(descriptor: number, sink: Sink, open: (onread: OnReadOpts) => Socket) {
    this.#descriptor = descriptor;
    this.#sink = sink;
    this.#stream = open({ buffer, callback: (length) => this.#receive(length) });
    // A pty reports its end as an error.
    this.#stream.on('error', () => this.#stream.destroy()).resume();
    // libuv takes a pty's hang-up for the end of its output, even if some is still unread.
    this.#stream.once('end', () => this.drain());
  }

  /** Calls back when the last writer has closed its end, and whenever reading pauses and so might miss that. */
  onPossibleExit(listener: () => void): void {
    this.#stream.once('end', listener);
    this.#onPause = listener;
  }

  /** Also looks for output on a timer, for a system that does not always announce it. */
  poll(delayMs = POLL_MS.quiet): void {
    this.#pollTimer = setTimeout(() => {
      if (this.#stream.destroyed) return;
      const length = this.#isSinkFull ? 0 : (this.#read(0) ?? 0);
      if (length > 0 && !this.#receive(length)) this.#stream.pause();
      this.poll(length > 0 ? POLL_MS.busy : POLL_MS.quiet);
    }, delayMs);
  }

  /** Delivers what has been written so far. Returns whether all writers have gone. */
  drain(): boolean {
    let total = 0;
    while (!this.#stream.destroyed && total < LONGEST_DRAIN_BYTES) {
      const length = this.#read(0);
      if (!length) return length === 0;
      if (!this.#isFinished) void this.#sink(buffer.subarray(0, length));
      total += length;
    }
    return this.#stream.destroyed;
  }

  /** Drains it one last time. Whatever a background child writes later is thrown away. */
  finish(): boolean {
    const hasEnded = this.drain();
    this.#isFinished = true;
    clearTimeout(this.#pollTimer);
    if (hasEnded) this.#stream.destroy();
    else this.#stream.unref().once('end', () => this.#stream.destroy());
    return hasEnded;
  }

  /** Returns whether to read on at once. */
  #receive(length: number): boolean {
    if (this.#isFinished) return true;
    const started = performance.now();
    const wait = this.#sink(buffer.subarray(0, this.#topUp(length)));
    this.#busyMs += performance.now() - started + READ_COST_MS;
    if (wait) {
      this.#isSinkFull = true;
      void wait.then(() => this.#resume());
    } else {
      if (this.#busyMs < LONGEST_READING_MS || length < FLOOD_READ_BYTES) return true;
      // libuv would read on while there is more, and keys would have to wait.
      setImmediate(() => this.#resume());
    }
    this.#onPause?.();
    return false;
  }

  #resume(): void {
    this.#isSinkFull = false;
    this.#busyMs = 0;
    this.#stream.resume();
  }

  /** A pty gives 4 KiB at a time. In a flood, asking again at once is much cheaper than being woken for each. */
  #topUp(length: number): number {
    let total = length;
    while (total >= FLOOD_READ_BYTES && total < buffer.length) {
      const more = this.#read(total);
      if (!more) break;
      total += more;
    }
    return total;
  }

  /** Undefined if nothing is waiting, and 0 at the end. */
  #read(offset: number): number | undefined {
    try {
      return readSync(this.#descriptor, buffer, offset, buffer.length - offset, null);
    } catch (error) {
      if (!isSystemError(error)) throw error;
      return errorCode(error) === 'EAGAIN' ? undefined : 0;
    }
  }
}
