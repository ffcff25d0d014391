// What processes hold open, as /proc shows it. See proc_pid_fd(5), proc_pid_fdinfo(5) and proc_pid_net(5).

import { closeSync, constants, openSync, readdirSync, readFileSync, readlinkSync, readSync } from 'node:fs';
import { ifReadable } from '../../../support/errors.js';
import type { OpenFile, Handles } from './process-platform.js';

/** `flags:	0100001`, in octal. On gVisor, the mode of the descriptor's link does not show whether it writes. */
const OPEN_FLAGS = /^flags:\s+(\d+)/m;
const ACCESS_MODE = 0o3;
/** `0: 0100007F:0BB8 00000000:0000 0A 00000000:00000000 00:00000000 00000000 0 0 71234`, where 0A means listening. */
const LISTENING_SOCKET = /:(?<port>[\dA-F]{4}) [\dA-F]+:0000 0A(?: +\S+){5} +(?<inode>\d+)/g;
/** Such a row with 06 for TIME_WAIT, and with no inode, since no process holds it. */
const CLOSED_CONNECTION = /:[\dA-F]{4} 06(?: +\S+){5} +0 /;
/** `0000000000000000: 00000002 00000000 00010000 0001 01 71234 /run/app.sock`, where 00010000 means listening. */
const LISTENING_UNIX_SOCKET = / 00010000 \w+ \w+ +(?<inode>\d+) (?<path>[^@\n].*)/g;
/** `inotify wd:1 ino:2c0041 sdev:800001 mask:fc6` */
const INOTIFY_WATCH = /^inotify wd:\w+ ino:(\w+)/gm;

const pageBuffer = Buffer.allocUnsafeSlow(4096);

interface Descriptor {
  readonly pid: number;
  readonly number: string;
  /** A path, or a name such as `socket:[71234]`. */
  readonly target: string;
}

export function handlesOf(pids: readonly number[]): Handles {
  const descriptors = pids.flatMap(descriptorsOf);
  const sockets = descriptors.filter(({ target }) => target.startsWith('socket:'));
  const ports = listedIn(['tcp', 'tcp6'], LISTENING_SOCKET, sockets).map(({ port = '' }) => parseInt(port, 16));
  const unixSockets = ports.length === 0 ? listedIn(['unix'], LISTENING_UNIX_SOCKET, sockets) : [];
  return {
    ports,
    socketPaths: unixSockets.map(({ path = '' }) => path),
    watchedInodes: descriptors.filter(({ target }) => target === 'anon_inode:inotify').flatMap(inodesWatchedBy),
  };
}

export function filesOpenForWriting(pid: number): OpenFile[] {
  return descriptorsOf(pid).flatMap(({ number, target }) => {
    if (!target.startsWith('/')) return [];
    const mode = parseInt(OPEN_FLAGS.exec(read(`/proc/${pid}/fdinfo/${number}`))?.[1] ?? '', 8) & ACCESS_MODE;
    return mode === constants.O_RDONLY ? [] : { path: target, isReadable: mode === constants.O_RDWR };
  });
}

function descriptorsOf(pid: number): Descriptor[] {
  const numbers = ifReadable(() => readdirSync(`/proc/${pid}/fd`)) ?? [];
  return numbers.map((number) => ({
    pid,
    number,
    target: ifReadable(() => readlinkSync(`/proc/${pid}/fd/${number}`)) ?? '',
  }));
}

/** The tables are read through a process that has a socket, since it may have a network of its own. */
function listedIn(tables: readonly string[], row: RegExp, sockets: readonly Descriptor[]): Record<string, string>[] {
  const pid = sockets.at(-1)?.pid;
  if (pid === undefined) return [];
  const targets = new Set(sockets.map(({ target }) => target));
  const text = tables.map((name) => ifReadable(() => readListeners(`/proc/${pid}/net/${name}`)) ?? '').join('\n');
  return [...text.matchAll(row)]
    .map(({ groups = {} }) => groups)
    .filter(({ inode = '' }) => targets.has(`socket:[${inode}]`));
}

/**
 * Linux lists the listeners first. A load test leaves thousands of closed connections after them, which take over 10 ms
 * a thousand to read. gVisor keeps to no order, but lists no closed connections either.
 */
function readListeners(path: string): string {
  const descriptor = openSync(path, 'r');
  try {
    let text = '';
    for (;;) {
      const page = pageBuffer.toString('latin1', 0, readSync(descriptor, pageBuffer));
      text += page;
      if (page === '' || CLOSED_CONNECTION.test(page)) return text;
    }
  } finally {
    closeSync(descriptor);
  }
}

function inodesWatchedBy({ pid, number }: Descriptor): number[] {
  return [...read(`/proc/${pid}/fdinfo/${number}`).matchAll(INOTIFY_WATCH)].map(([, inode = '']) =>
    parseInt(inode, 16),
  );
}

function read(path: string): string {
  return ifReadable(() => readFileSync(path, 'latin1')) ?? '';
}
