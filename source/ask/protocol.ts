import type { Socket } from 'node:net';
import type { JobReport } from '../jobs/report.js';
import { attempt } from '../support/errors.js';

export const VERSION = 1;
export const LARGEST_REQUEST_BYTES = 2 ** 16;

/** It only picks among the jobs that are there. Nothing in it is ever run. */
export interface Question {
  readonly version: number;
  /** Where the trackit that is meant was started. */
  readonly folder: string;
  readonly names?: readonly string[];
  readonly command?: { readonly label: string; readonly cwd: string };
  readonly configPath?: string;
  /** Set if the asker is itself a job's command. */
  readonly caller?: string;
  readonly format: 'text' | 'colour' | 'json';
}

export type Reply =
  | { readonly type: 'declined' }
  /** The first reply accepts the question. */
  | { readonly type: 'waiting'; readonly what: string; readonly jobs: readonly JobReport[] }
  /** The verdict is in, and the output follows. */
  | { readonly type: 'answering' }
  | { readonly type: 'output' | 'note'; readonly text: string }
  | { readonly type: 'done'; readonly status: number; readonly jobs: readonly JobReport[] };

/** Each message is one line of JSON. What is not, or is too long, comes as undefined. */
export async function* readMessages(socket: Socket, longest = Infinity): AsyncGenerator {
  let pending = '';
  for await (const chunk of socket.setEncoding('utf8').iterator({ destroyOnReturn: false }) as AsyncIterable<string>) {
    const lines = chunk.split('\n');
    lines[0] = pending + (lines[0] ?? '');
    pending = lines.pop() ?? '';
    for (const line of lines) yield line.length > longest ? undefined : attempt((): unknown => JSON.parse(line));
    if (pending.length > longest) yield undefined;
  }
}

export function isQuestion(message: unknown): message is Question {
  const {
    version,
    folder,
    names = [],
    command = { label: '', cwd: '' },
    format,
  } = (message ?? {}) as Partial<Record<keyof Question, unknown>>;
  const { label, cwd } = (command ?? {}) as Partial<Record<string, unknown>>;
  return (
    version === VERSION &&
    Array.isArray(names) &&
    [folder, format, label, cwd, ...(names as unknown[])].every((text) => typeof text === 'string')
  );
}
