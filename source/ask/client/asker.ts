import { dirname } from 'node:path';
import type { JobSpec, Plan } from '../../options/job-spec.js';
import { say } from '../../program/streams.js';
import { realPath } from '../../support/paths.js';
import { printable } from '../../support/text.js';
import { Connection, isSuspended } from '../connection.js';
import { type Subject, VERSION } from '../protocol.js';
import { findSockets, type SocketFile } from '../sockets.js';
import { Conversation } from './conversation.js';

/** What the command line says about how to ask. */
export interface Manner {
  readonly asJson: boolean;
  readonly isFresh: boolean;
  readonly deadline: number | undefined;
}

/** A trackit that is there, and cannot be asked. */
export interface Unreachable extends SocketFile {
  readonly obstacle: 'suspension' | 'silence' | 'sandbox';
}

/** Puts questions to running trackits, and keeps the conversations with those that accept. */
export class Asker {
  readonly folder: string;
  readonly conversations: Conversation[] = [];
  readonly unreachable: Unreachable[] = [];
  /** A config file may ask for it too, and that is read only once the asker exists. */
  isQuiet = false;
  readonly #manner: Manner;
  /** The names of the asker's own jobs for which somebody answers. */
  readonly #covered = new Set<string>();

  constructor(folder: string, manner: Manner) {
    this.folder = folder;
    this.#manner = manner;
  }

  get timeLeftMs(): number | undefined {
    const { deadline } = this.#manner;
    return deadline === undefined ? undefined : Math.max(0, deadline - performance.now());
  }

  unanswered(plan: Plan | undefined): JobSpec[] {
    return plan?.jobs.filter(({ name }) => !this.#covered.has(name)) ?? [];
  }

  /** One answer is enough for what has been named. It stands for the asker's own job `covers`. */
  async askFirst(subject: Subject, folders: readonly string[], covers?: string): Promise<boolean> {
    for (const [folder, listener] of listenersIn(folders)) {
      const conversation = await this.#ask(listener, folder, subject);
      if (!conversation) continue;
      this.conversations.push(conversation);
      if (covers !== undefined) this.#covered.add(covers);
      return true;
    }
    return false;
  }

  /** Each trackit that runs the file answers for those of its jobs that no other has taken. */
  async askAboutFile(plan: Plan, subject: Subject, folders: readonly string[]): Promise<void> {
    for (const [folder, listener] of listenersIn(folders)) {
      const wanted = this.unanswered(plan).map(({ name }) => name);
      if (wanted.length === 0) return;
      if (this.#isAnswering(listener)) continue;
      const conversation = await this.#ask(listener, folder, { ...subject, wanted });
      if (!conversation) continue;
      this.conversations.push(conversation);
      for (const { name } of conversation.jobs) this.#covered.add(name);
    }
  }

  /** Asks all trackits in the nearest folder where any accepts. */
  async askNearest(subject: Subject, folders: readonly string[]): Promise<void> {
    for (const folder of folders) {
      const listeners = findSockets(folder).filter((listener) => !this.#isAnswering(listener));
      const replies = await Promise.all(listeners.map((listener) => this.#ask(listener, folder, subject)));
      const accepted = replies.filter((conversation) => conversation !== undefined);
      this.conversations.push(...accepted);
      if (accepted.length > 0) return;
    }
  }

  async isRunning(file: string): Promise<boolean> {
    for (const [folder, listener] of listenersIn([dirname(file)])) {
      const conversation = await this.#ask(listener, folder, { configPath: realPath(file) });
      conversation?.close();
      if (conversation) return true;
    }
    return false;
  }

  async #ask(listener: SocketFile, folder: string, subject: Subject): Promise<Conversation | undefined> {
    if (this.unreachable.some(({ pid }) => pid === listener.pid)) return undefined;
    if (isSuspended(listener)) {
      this.#noteUnreachable({ ...listener, obstacle: 'suspension' });
      return undefined;
    }
    const textFormat = process.stdout.isTTY ? 'colour' : 'text';
    const connection = new Connection(listener, {
      ...subject,
      version: VERSION,
      folder,
      askedFrom: this.folder,
      caller: process.env['TRACKIT_CHANGED_FILE'],
      format: this.#manner.asJson ? 'json' : textFormat,
      timeoutMs: this.timeLeftMs,
      isFresh: this.#manner.isFresh,
      isQuiet: this.isQuiet,
    });
    const reply = await connection.firstReply();
    if (reply?.type === 'waiting') return new Conversation(connection, reply);
    connection.close();
    if (connection.obstacle) this.#noteUnreachable({ ...listener, obstacle: connection.obstacle });
    return undefined;
  }

  #noteUnreachable(trackit: Unreachable): void {
    const { pid, path, obstacle } = trackit;
    const reasons = {
      suspension: 'is suspended: fg continues it',
      silence: 'does not answer',
      sandbox: `is running, but may not be asked: allow connecting to the Unix sockets in ${dirname(path)}`,
    };
    this.unreachable.push(trackit);
    say(printable(`the trackit with pid ${pid} ${reasons[obstacle]}`));
  }

  #isAnswering({ pid }: SocketFile): boolean {
    return this.conversations.some((conversation) => conversation.pid === pid);
  }
}

function listenersIn(folders: readonly string[]): [string, SocketFile][] {
  return folders.flatMap((folder) => findSockets(folder).map((listener): [string, SocketFile] => [folder, listener]));
}
