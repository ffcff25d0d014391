import { rmSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { sendSignal } from '../run/process/family.js';
import { platform } from '../run/process/platform/index.js';
import { errorCode, ifWritable } from '../support/errors.js';
import { type Greeting, type Question, readMessages, type Reply, send } from './protocol.js';
import type { SocketFile } from './sockets.js';

const FIRST_REPLY_WITHIN_MS = 5000;

/** A message that has been sent to a running trackit, and its replies. */
export class Connection {
  readonly pid: number;
  /** Set if that trackit is there, but cannot be heard. */
  obstacle: 'silence' | 'sandbox' | undefined;
  readonly #socket: Socket;
  readonly #replies: AsyncGenerator;

  constructor({ path, pid }: SocketFile, message: Question | Greeting) {
    this.pid = pid;
    this.#socket = connect(path).on('error', (error) => {
      if (errorCode(error) === 'EPERM' || errorCode(error) === 'EACCES') this.obstacle = 'sandbox';
      const isLeftOver = errorCode(error) === 'ECONNREFUSED' && !sendSignal(pid, 0);
      if (isLeftOver) ifWritable(() => rmSync(path));
    });
    this.#replies = readMessages(this.#socket);
    send(this.#socket, message);
  }

  async firstReply(): Promise<Reply | undefined> {
    const timer = setTimeout(() => {
      this.obstacle = 'silence';
      this.close();
    }, FIRST_REPLY_WITHIN_MS);
    return this.nextReply().finally(() => clearTimeout(timer));
  }

  /** Undefined once either side has hung up. */
  async nextReply(): Promise<Reply | undefined> {
    return this.#replies.next().then(
      ({ value }) => value as Reply | undefined,
      () => undefined,
    );
  }

  close(): void {
    this.#socket.destroy();
  }
}

/** Such a trackit could not even say so. */
export function isSuspended({ pid }: SocketFile): boolean {
  return platform.find(pid)?.isSuspended === true;
}
