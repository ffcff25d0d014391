// The running trackit's side of a question: read it, choose the jobs, wait until they are fresh, and send the answer.

import { once } from 'node:events';
import type { Socket } from 'node:net';
import { dirname, join } from 'node:path';
import { JobSet } from '../../jobs/job-set.js';
import { DEFAULT_CONFIG } from '../../options/config/find-config.js';
import { log } from '../../support/log.js';
import { realPath } from '../../support/paths.js';
import {
  BAD_CONFIG,
  isGreeting,
  isQuestion,
  LARGEST_REQUEST_BYTES,
  type Question,
  readMessages,
  type Reply,
  send,
} from '../protocol.js';
import type { Role } from '../sockets.js';
import { AnswerDraft } from './answer.js';
import { chooseRecords, isCheck, mustRunAgain } from './choose.js';
import { waitUntilFresh } from './freshness.js';
import { findTwin, greetOthers, runsAnyOf } from './greeting.js';
import { keepListening } from './listener.js';
import { explainExtraRun, ProgressReports } from './progress.js';

const QUESTION_WITHIN_MS = 5000;

type Replies = AsyncIterable<Reply> | readonly Reply[];

/** Answers `trackit --wait`, under the name of the folder where it was started and that of its config file. */
export function serveQuestions(jobs: JobSet, startedIn: string): void {
  const configPath = jobs.config?.path;
  const folders = new Set([startedIn, configPath === undefined ? startedIn : dirname(realPath(configPath))]);
  void greetOthers(jobs, [...folders]);
  for (const folder of folders) {
    keepListening(jobs, folder, roleOf(jobs, folder), (socket) => {
      const asking = new AbortController();
      const hangUp = (): void => {
        socket.destroy();
      };
      jobs.closing.addEventListener('abort', hangUp, { signal: asking.signal });
      socket.on('error', hangUp).on('close', () => asking.abort());
      converse({ jobs, folder, startedIn, socket, signal: asking.signal }).then(
        () => socket.end(),
        (error: unknown) => {
          if (!socket.destroyed) throw error;
        },
      );
    });
  }
}

function roleOf({ config, specs }: JobSet, folder: string): Role {
  if (config?.path !== undefined && realPath(config.path) === join(folder, DEFAULT_CONFIG)) return 'file';
  return specs.some(isCheck) ? 'check' : 'view';
}

interface Call {
  readonly jobs: JobSet;
  /** The folder under whose name the asker has found the socket. */
  readonly folder: string;
  readonly startedIn: string;
  readonly socket: Socket;
  /** Aborts when the asker has hung up. */
  readonly signal: AbortSignal;
}

async function converse(call: Call): Promise<void> {
  const { jobs, socket, signal } = call;
  const request = await readRequest(socket);
  if (isGreeting(request)) {
    send(socket, { type: runsAnyOf(jobs, request.commands) ? 'same commands' : 'declined' });
    return;
  }
  const answer = isQuestion(request) && request.folder === call.folder ? await awaitAnswer(call, request) : undefined;
  if (!answer) log?.('--wait: declined, since it is not about these jobs');
  send(socket, { type: answer ? 'answering' : 'declined' });
  for await (const reply of answer ?? []) {
    if (!send(socket, reply)) await once(socket, 'drain', { signal });
  }
}

async function readRequest(socket: Socket): Promise<unknown> {
  const timer = setTimeout(() => socket.destroy(), QUESTION_WITHIN_MS);
  const messages = readMessages(socket, LARGEST_REQUEST_BYTES);
  const first = await messages.next().finally(() => clearTimeout(timer));
  await messages.return(undefined);
  // Anything more is nonsense, and reading on is how a hang-up is noticed.
  socket.on('data', () => socket.destroy()).resume();
  return first.value as unknown;
}

/** Undefined if the question is not for this trackit. After a reload, it is put to the new jobs. */
async function awaitAnswer(call: Call, question: Question): Promise<Replies | undefined> {
  const { jobs, socket, startedIn } = call;
  const deadline = performance.now() + (question.timeoutMs ?? Infinity);
  let accepted: readonly string[] = [];
  for (;;) {
    jobs.reloadIfSaved();
    const records = await chooseRecords(jobs, question, startedIn);
    const names = records.map(({ spec }) => spec.name);
    // The asker counts on this trackit for each job that it has accepted.
    const hasLostJob = question.wanted !== undefined && accepted.some((name) => !names.includes(name));
    if (records.length === 0 || hasLostJob) return undefined;
    accepted = names;
    log?.(`--wait: about ${names.join(', ')}, from ${question.askedFrom ?? question.folder}`);
    const progress = new ProgressReports(jobs, records, startedIn, (reply) => send(socket, reply));
    if (jobs.configError !== undefined) {
      progress.stop();
      return [
        { type: 'note', text: jobs.configError },
        { type: 'done', status: BAD_CONFIG, jobs: [] },
      ];
    }
    const answer = new AnswerDraft(jobs, records, question);
    const specs = records.map(({ spec }) => spec);
    const twin = findTwin(specs, [...new Set([call.folder, startedIn])]);
    const ending = await waitUntilFresh(jobs, records, {
      deadline,
      timeoutMs: question.timeoutMs,
      signal: call.signal,
      mustRun: records.filter((record) => mustRunAgain(record, question)),
      onVerdict: (record) => answer.take(record),
      onExtraRun: (record, changes) => send(socket, { type: 'note', text: explainExtraRun(record, changes) }),
    }).finally(() => progress.stop());
    if (ending === 'reloaded') continue;
    const pid = await twin;
    const remarks = pid === undefined ? [] : [`another trackit (pid ${pid}) runs the same, and may get in its way`];
    return answer.finish(ending === 'timed out', remarks);
  }
}
