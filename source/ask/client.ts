import { readFileSync, rmSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { dirname } from 'node:path';
import { formatReports, type JobReport } from '../jobs/report.js';
import type { Inquiry } from '../options/job-spec.js';
import { flushStreams, print, say } from '../program/streams.js';
import { TIMED_OUT } from '../run/result.js';
import { attempt, errorCode } from '../support/errors.js';
import { printable } from '../support/text.js';
import { NO_VERDICT } from './answer.js';
import { type Question, readMessages, type Reply, VERSION } from './protocol.js';
import { findSockets } from './sockets.js';

const ACCEPTANCE_WITHIN_MS = 5000;
const NOTICE_AFTER_MS = 1000;

interface Conversation {
  readonly socket: Socket;
  readonly replies: AsyncGenerator;
  readonly first: Reply;
  readonly pid: number;
}

/** Has the trackit that is running give its verdict, and exits with it. Returns only if there is nobody to ask. */
export async function askRunning(inquiry: Inquiry): Promise<void> {
  const { cwd, names, command, configPath, asJson, timeoutMs } = inquiry;
  const format = asJson ? 'json' : process.stdout.isTTY ? 'colour' : 'text';
  const caller = process.env['TRACKIT_CHANGED_FILE'];
  let conversations: Conversation[] = [];
  for (
    let folder = cwd, last = '';
    folder !== last && conversations.length === 0;
    [last, folder] = [folder, dirname(folder)]
  ) {
    const question: Question = { version: VERSION, folder, names, command, configPath, caller, format };
    conversations = (await Promise.all(findSockets(folder).map((found) => open(found, question)))).filter(
      (one) => one !== undefined,
    );
  }
  if (conversations.length === 0) return;
  // One answer is enough for a job that was named. Otherwise the question is about all that runs there.
  if (names ?? command) for (const { socket } of conversations.splice(1)) socket.destroy();
  say(`asking the running trackit (pid ${conversations.map(({ pid }) => pid).join(', ')})`);
  process.stdout.on('error', () => undefined);
  const status = await listen(conversations, asJson, timeoutMs);
  await flushStreams();
  process.exit(status);
}

async function open(
  { path, pid }: { path: string; pid: number },
  question: Question,
): Promise<Conversation | undefined> {
  // One that is suspended could not even say so.
  if (/\) T /.test(attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8')) ?? '')) return undefined;
  const socket = connect(path).on(
    'error',
    (error) =>
      errorCode(error) === 'ECONNREFUSED' &&
      attempt(() => process.kill(pid, 0)) !== true &&
      attempt(() => rmSync(path)),
  );
  const timer = setTimeout(() => socket.destroy(), ACCEPTANCE_WITHIN_MS);
  socket.write(`${JSON.stringify(question)}\n`);
  const replies = readMessages(socket);
  const first = await nextReply(replies);
  clearTimeout(timer);
  if (first && first.type !== 'declined') return { socket, replies, first, pid };
  socket.destroy();
  return undefined;
}

async function listen(
  conversations: readonly Conversation[],
  asJson: boolean,
  timeoutMs: number | undefined,
): Promise<number> {
  const reports = conversations.map(({ first }): readonly JobReport[] => ('jobs' in first ? first.jobs : []));
  const deadline = new AbortController();
  let [status, waitingFor]: [number, string | undefined] = [0, undefined];
  const whileWaiting = (delayMs: number, action: (what: string) => void): unknown =>
    setInterval(() => waitingFor === undefined || action(waitingFor), delayMs).unref();
  let told: string | undefined;
  whileWaiting(NOTICE_AFTER_MS, (what) => told === what || say(`waiting for ${(told = what)}`));
  if (timeoutMs !== undefined) {
    whileWaiting(timeoutMs, (what) => {
      if (!deadline.signal.aborted) say(`timed out waiting for ${what}`);
      deadline.abort();
      for (const { socket } of conversations) socket.destroy();
    });
  }
  for (const [index, { first, replies }] of conversations.entries()) {
    let reply: Reply | undefined = first;
    for (; reply && reply.type !== 'done' && reply.type !== 'declined'; reply = await nextReply(replies)) {
      waitingFor = reply.type === 'waiting' ? printable(reply.what) : undefined;
      if (reply.type === 'note') say(printable(reply.text));
      if (reply.type === 'output' && process.stdout.writable) await print(reply.text);
    }
    if (reply?.type === 'done') reports[index] = reply.jobs;
    else if (!deadline.signal.aborted) say(`no verdict: ${reply ? 'the job was removed' : 'trackit quit'} meanwhile`);
    status = Math.max(status, reply?.type === 'done' ? reply.status : NO_VERDICT);
  }
  if (asJson) await print(formatReports(reports.flat()));
  return deadline.signal.aborted ? TIMED_OUT : status;
}

async function nextReply(replies: AsyncGenerator): Promise<Reply | undefined> {
  return replies.next().then(
    ({ value }) => value as Reply | undefined,
    () => undefined,
  );
}
