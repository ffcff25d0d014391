// What `trackit --wait` and a running trackit say to each other. Each message is one line of JSON.
// A trackit may run for weeks beside newer clients, so fields are only ever added, and each side ignores unknown ones.

import type { Socket } from 'node:net';
import type { JobReport } from '../jobs/report.js';
import { parseJson } from '../support/json.js';
import { realPath } from '../support/paths.js';

export const VERSION = 1;
export const LARGEST_REQUEST_BYTES = 2 ** 16;

/** The exit status of a question to a trackit whose config file is broken. */
export const BAD_CONFIG = 2;

export interface CommandIdentity {
  readonly label: string;
  readonly cwd: string;
}

/** Which jobs a question is about. With none of `names`, `command` and `configPath`, it is about those nearby. */
export interface Subject {
  /** The jobs that the user has named. */
  readonly names?: readonly string[];
  readonly command?: CommandIdentity;
  readonly configPath?: string;
  /** The jobs of that file that still need an answer. A trackit answers for as many of them as it has. */
  readonly wanted?: readonly string[];
  /** The asker's own folder. */
  readonly askedFrom?: string;
  /** A file whose jobs are being asked about separately. */
  readonly exceptConfig?: string;
}

/** It only picks among the jobs that are there. Nothing in it is ever run. */
export interface Question extends Subject {
  readonly version: number;
  /** The folder under whose name the socket was found. */
  readonly folder: string;
  /** Set if the asker is itself a job's command. */
  readonly caller?: string;
  readonly format: 'text' | 'colour' | 'json';
  readonly timeoutMs?: number;
  /** The tasks are to run again, whatever has changed. */
  readonly isFresh?: boolean;
  /** The output of jobs that have passed is left out. */
  readonly isQuiet?: boolean;
}

/** From a trackit that has just started: does this one run any of the same commands? */
export interface Greeting {
  readonly version: number;
  readonly commands: readonly CommandIdentity[];
}

export interface Progress {
  readonly type: 'waiting';
  readonly what: string;
  readonly jobs: readonly JobReport[];
  /** The folder in which that trackit was started. */
  readonly startedIn: string;
  /** What messages call those jobs. */
  readonly titles: readonly string[];
}

export type Reply =
  | { readonly type: 'declined' }
  /** The first of these accepts the question. */
  | Progress
  /** The verdict is in, and the output follows. */
  | { readonly type: 'answering' }
  | { readonly type: 'output' | 'note'; readonly text: string }
  | { readonly type: 'done'; readonly status: number; readonly jobs: readonly JobReport[] }
  /** The answer to a greeting. */
  | { readonly type: 'same commands' };

export function send(socket: Socket, message: Question | Greeting | Reply): boolean {
  return socket.write(`${JSON.stringify(message)}\n`);
}

/** What is not JSON, or is too long, comes as undefined. */
export async function* readMessages(socket: Socket, longest = Infinity): AsyncGenerator {
  const chunks = socket.setEncoding('utf8').iterator({ destroyOnReturn: false }) as AsyncIterable<string>;
  let pending = '';
  for await (const chunk of chunks) {
    const lines = chunk.split('\n');
    lines[0] = pending + (lines[0] ?? '');
    pending = lines.pop() ?? '';
    for (const line of lines) yield line.length > longest ? undefined : parseJson(line);
    if (pending.length > longest) yield undefined;
  }
}

export function isQuestion(message: unknown): message is Question {
  const {
    version,
    folder,
    format,
    names = [],
    wanted = [],
    command,
    askedFrom = '',
    timeoutMs = 0,
    caller = '',
  } = fieldsOf(message);
  return (
    version === VERSION &&
    [folder, format, askedFrom, caller].every(isText) &&
    [names, wanted].every((list) => Array.isArray(list) && list.every(isText)) &&
    (command === undefined || isCommand(command)) &&
    typeof timeoutMs === 'number'
  );
}

export function isGreeting(message: unknown): message is Greeting {
  const { version, commands } = fieldsOf(message);
  return version === VERSION && Array.isArray(commands) && commands.every(isCommand);
}

export function identify({ label, cwd }: CommandIdentity): CommandIdentity {
  return { label, cwd: realPath(cwd) };
}

function isCommand(value: unknown): boolean {
  const { label, cwd } = fieldsOf(value);
  return isText(label) && isText(cwd);
}

function isText(value: unknown): boolean {
  return typeof value === 'string';
}

function fieldsOf(value: unknown): Partial<Record<string, unknown>> {
  return typeof value === 'object' && value !== null ? value : {};
}
