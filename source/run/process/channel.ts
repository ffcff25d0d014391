import { spawnSync } from 'node:child_process';
import { closeSync, constants, existsSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { type OnReadOpts, Socket } from 'node:net';
import { ReadStream } from 'node:tty';
import { leakingDescriptors } from '../../support/descriptors.js';
import { attempt, errorCode } from '../../support/errors.js';
import { lazy } from '../../support/lazy.js';
import { isMusl } from '../../support/libc.js';
import { findProgram } from '../../support/paths.js';
import { scratchPath } from '../../support/scratch.js';
import type { Size } from '../../support/size.js';

/** Takes bytes that are valid only during the call. Reading waits for a promise that it returns. */
export type Sink = (bytes: Buffer) => Promise<unknown> | undefined;

/** Carries one run's output. */
export interface Channel {
  /** For both stdout and stderr: only one descriptor keeps them in order. */
  readonly writeEnd: number;
  /** Set for a pty. */
  readonly terminalPath?: string;
  /** Returns how many of the bytes a pty has taken as typed. */
  type(bytes: Buffer): number;
  resize(size: Size): void;
  /** Delivers what has been written so far. Whatever a background child writes later is thrown away. */
  finish(): void;
}

interface PtyBinding {
  open(columns: number, rows: number): { master: number; slave: number; pty: string };
  resize(master: number, columns: number, rows: number): void;
}

/** More than a pipe or a pty can hold, so a drain gets all of the run's output and cannot go on for ever. */
const LONGEST_DRAIN_BYTES = 2 ** 21;
const LONGEST_READING_MS = 4;
const FLOOD_READ_BYTES = 2000;

const buffer = Buffer.allocUnsafeSlow(2 ** 16);
const spareFifos: string[] = [];
let fifoCount = 0;

// node-pty's own `spawn` and streams lose the end of the output and leak descriptors, so only its binding is used.
const ptyBinding = lazy(() =>
  attempt(() => {
    if (isMusl()) return undefined;
    const loader = require('@lydell/node-pty/requireBinary.js') as { requireBinary(name: string): PtyBinding };
    return loader.requireBinary('pty.node');
  }),
);

/** Why no pty can be had, if so. */
export function ptyObstacle(): string | undefined {
  if (ptyBinding()) return undefined;
  return isMusl() ? 'no pty on musl' : 'no pty module';
}

export function openPty({ columns, rows }: Size, sink: Sink): Channel | undefined {
  const binding = ptyBinding();
  if (!binding) return undefined;
  const { master, slave, pty: path } = binding.open(columns, rows);
  // The slave that it hands out is non-blocking, which makes a fast writer fail.
  const writeEnd = openSync(path, constants.O_RDWR | constants.O_NOCTTY);
  closeSync(slave);
  leakingDescriptors.add(master);
  const finish = read(master, writeEnd, sink, (onread) => {
    const stream = new ReadStream(master, { onread } as object);
    // The number is free again as soon as the stream is destroyed, which is before it says so.
    const destroy = stream._destroy.bind(stream);
    stream._destroy = (...args) => {
      leakingDescriptors.delete(master);
      destroy(...args);
    };
    return stream;
  });
  return {
    writeEnd,
    terminalPath: path,
    type: (bytes) => attempt(() => writeSync(master, bytes)) ?? 0,
    finish,
    resize: (size) => attempt(() => binding.resize(master, size.columns, size.rows)),
  };
}

/** Node's own 'pipe' is a socket, which `> /dev/stderr` cannot open. A FIFO is a real pipe. */
export function openPipe(sink: Sink): Channel {
  const spare = spareFifos.pop();
  const path = spare !== undefined && existsSync(spare) ? spare : createFifo();
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const writeEnd = openSync(path, constants.O_WRONLY);
  const stop = read(fd, writeEnd, sink, (onread) => new Socket({ fd, writable: false, onread } as object));
  const finish = (): void => {
    // While a background child holds it, opening it again would join the same pipe.
    if (stop()) spareFifos.push(path);
    else rmSync(path, { force: true });
  };
  return { writeEnd, type: (bytes) => bytes.length, finish, resize: () => undefined };
}

export function createFifo(): string {
  const path = scratchPath(`output-${++fifoCount}`);
  const { status, error } = spawnSync(findProgram('mkfifo') ?? 'mkfifo', [path], { stdio: 'ignore', cwd: '/' });
  if (status !== 0) throw new Error(`cannot make a pipe with mkfifo: ${error?.message ?? path}`);
  return path;
}

/** Starts reading. The function returned ends it, and tells whether all writers had gone. */
function read(fd: number, writeEnd: number, sink: Sink, open: (onread: OnReadOpts) => Socket): () => boolean {
  let isFinished = false;
  let busyMs = 0;
  const callback = (length: number): boolean => {
    const started = performance.now();
    const wait = isFinished ? undefined : sink(buffer.subarray(0, topUp(fd, length)));
    busyMs += performance.now() - started + 0.05;
    if (!wait && busyMs < LONGEST_READING_MS) return true;
    // libuv would read on while there is more, and keys would have to wait.
    busyMs = 0;
    if (wait) void wait.then(() => stream.resume());
    else setImmediate(() => stream.resume());
    return false;
  };
  const stream = open({ buffer, callback });
  // A pty reports its end as an error.
  stream.on('error', () => stream.destroy()).resume();
  return () => {
    // On macOS, closing a pty's last slave discards what has not been read.
    if (!stream.destroyed) drain(fd, sink);
    closeSync(writeEnd);
    const hasEnded = stream.destroyed || drain(fd, sink);
    isFinished = true;
    if (hasEnded) stream.destroy();
    else stream.unref();
    return hasEnded;
  };
}

/** A pty gives 4 KiB at a time. In a flood, asking again at once is much cheaper than being woken for each. */
function topUp(fd: number, length: number): number {
  let total = length;
  for (let last = length; last > 0 && total >= FLOOD_READ_BYTES && total < buffer.length; total += last) {
    last = attempt(() => readSync(fd, buffer, total, buffer.length - total, null)) ?? 0;
  }
  return total;
}

function drain(fd: number, sink: Sink): boolean {
  try {
    for (let total = 0; total < LONGEST_DRAIN_BYTES;) {
      const length = readSync(fd, buffer);
      if (length === 0) return true;
      void sink(buffer.subarray(0, length));
      total += length;
    }
    return false;
  } catch (error) {
    return errorCode(error) !== 'EAGAIN';
  }
}
