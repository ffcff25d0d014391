import { spawnSync } from 'node:child_process';
import { closeSync, constants, existsSync, openSync, rmSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { ReadStream } from 'node:tty';
import { leakingDescriptors } from '../../support/descriptors.js';
import { ifWritable, UsageError } from '../../support/errors.js';
import { deferred, lazy } from '../../support/lazy.js';
import { isMusl } from '../../support/libc.js';
import { findProgram } from '../../support/paths.js';
import { createScratchFile } from '../../support/scratch.js';
import type { Size } from '../../support/size.js';
import { ChannelReader, type Sink } from './channel-reader.js';
import { platform } from './platform/index.js';

/** Carries one run's output. */
export interface Channel {
  /** For both stdout and stderr: only one descriptor keeps them in order. */
  readonly writeEnd: number;
  /** Set for a pty. */
  readonly terminalPath?: string;
  /** Leaves the write end to the command alone, and calls back when it may have closed it, as it does when it dies. */
  handOver(onPossibleExit: () => void): void;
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

const spareFifos: string[] = [];
let fifoCount = 0;

// node-pty's own `spawn` and streams lose the end of the output and leak descriptors, so only its binding is used.
// https://github.com/microsoft/node-pty/issues/726
const ptyBinding = lazy(() =>
  askPty(() => {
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
  const opened = askPty(() => binding?.open(columns, rows));
  if (!binding || !opened) return undefined;
  const { master, slave, pty: terminalPath } = opened;
  // The slave that it hands out is non-blocking, which makes a fast writer fail.
  const writeEnd = openSync(terminalPath, constants.O_RDWR | constants.O_NOCTTY);
  closeSync(slave);
  const closeWriteEnd = lazy(() => closeSync(writeEnd));
  let isOpen = true;
  let onHangUp: (() => void) | undefined;
  const finished = deferred();
  leakingDescriptors.add(master);
  const reader = new ChannelReader(master, sink, (onread) => {
    const stream = new ReadStream(master, { onread, allowHalfOpen: true } as object);
    const destroy = stream._destroy.bind(stream);
    // A command may close its terminal and go on, and closing the master would then send it SIGHUP.
    stream._destroy = (...args) => {
      onHangUp?.();
      void finished.promise.then(() => {
        // The number is free again as soon as the stream is destroyed, which is before it says so.
        isOpen = false;
        leakingDescriptors.delete(master);
        destroy(...args);
      });
    };
    return stream;
  });
  return {
    writeEnd,
    terminalPath,
    handOver(onPossibleExit) {
      onHangUp = onPossibleExit;
      reader.onPossibleExit(onPossibleExit);
      closeWriteEnd();
    },
    type: (bytes) => (isOpen ? (ifWritable(() => writeSync(master, bytes)) ?? 0) : bytes.length),
    resize(size) {
      if (isOpen) askPty(() => binding.resize(master, size.columns, size.rows));
    },
    finish() {
      reader.drain();
      closeWriteEnd();
      reader.finish();
      finished.resolve();
    },
  };
}

/**
 * Node's own 'pipe' is a socket, which `> /dev/stderr` cannot open. A FIFO is a real pipe.
 * https://github.com/nodejs/node/issues/21941
 */
export function openPipe(sink: Sink): Channel {
  const spare = spareFifos.pop();
  const path = spare !== undefined && existsSync(spare) ? spare : createFifo();
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const writeEnd = openSync(path, constants.O_WRONLY);
  const closeWriteEnd = lazy(() => closeSync(writeEnd));
  const reader = new ChannelReader(fd, sink, (onread) => new Socket({ fd, writable: false, onread } as object));
  if (platform.mustPollPipes) reader.poll();
  return {
    writeEnd,
    handOver(onPossibleExit) {
      reader.onPossibleExit(onPossibleExit);
      closeWriteEnd();
    },
    type: (bytes) => bytes.length,
    resize: () => undefined,
    finish() {
      closeWriteEnd();
      // While a background child holds it, opening it again would join the same pipe.
      if (reader.finish()) spareFifos.push(path);
      else rmSync(path, { force: true });
    },
  };
}

export function createFifo(): string {
  fifoCount++;
  const mkfifo = (path: string): boolean =>
    spawnSync(findProgram('mkfifo') ?? 'mkfifo', [path], { stdio: 'ignore', cwd: '/' }).status === 0;
  const path = createScratchFile(`output-${fifoCount}`, mkfifo);
  if (path !== undefined) return path;
  throw new UsageError(`cannot make a pipe in ${tmpdir()} with mkfifo: set TMPDIR to a folder that can be written`);
}

/** node-pty fails with a plain `Error` that has no code of its own, so only the other kinds can be told to be bugs. */
function askPty<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof TypeError || error instanceof ReferenceError) throw error;
    return undefined;
  }
}
