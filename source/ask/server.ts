import { once } from 'node:events';
import { rmdirSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { dirname } from 'node:path';
import type { JobSet } from '../jobs/job-set.js';
import { attempt } from '../support/errors.js';
import { guard } from '../support/guardian.js';
import { chooseRecords, composeAnswer, describeWait } from './answer.js';
import { whenFresh } from './freshness.js';
import { isQuestion, LARGEST_REQUEST_BYTES, type Question, readMessages, type Reply } from './protocol.js';
import { newSocketPath } from './sockets.js';

const QUESTION_WITHIN_MS = 5000;
const BAD_CONFIG = 2;

/** Answers `trackit --wait`. If it cannot listen, those who ask run the jobs themselves. */
export function serveQuestions(jobs: JobSet, folder: string, triesLeft = 3): void {
  const path = newSocketPath(folder);
  if (path === undefined) return;
  const server = createServer((socket) => {
    const asking = new AbortController();
    const hangUp = (): void => void socket.destroy();
    jobs.closing.addEventListener('abort', hangUp, { signal: asking.signal });
    socket.on('error', hangUp).on('close', () => asking.abort());
    converse(jobs, folder, socket, asking.signal).then(() => socket.end(), hangUp);
  });
  // Another trackit may have removed the empty folder on its way out.
  server.once('error', () => triesLeft > 1 && serveQuestions(jobs, folder, triesLeft - 1));
  server
    .on('error', () => undefined)
    .listen(path)
    .unref();
  guard({ path });
  jobs.closing.addEventListener('abort', () => server.close());
  process.on('exit', () => {
    rmSync(path, { force: true });
    attempt(() => rmdirSync(dirname(path)));
  });
}

async function converse(jobs: JobSet, folder: string, socket: Socket, signal: AbortSignal): Promise<void> {
  const send = (reply: Reply): boolean => socket.write(`${JSON.stringify(reply)}\n`);
  const timer = setTimeout(() => socket.destroy(), QUESTION_WITHIN_MS);
  const messages = readMessages(socket, LARGEST_REQUEST_BYTES);
  const question: unknown = (await messages.next().finally(() => clearTimeout(timer))).value;
  await messages.return(undefined);
  // Anything more is nonsense, and reading on is how a hang-up is noticed.
  socket.on('data', () => socket.destroy()).resume();
  if (!isQuestion(question) || question.folder !== folder) return void send({ type: 'declined' });
  const answer = await awaitAnswer(jobs, question, signal, send);
  send({ type: answer ? 'answering' : 'declined' });
  for await (const reply of answer ?? []) if (!send(reply)) await once(socket, 'drain', { signal });
}

/** A reload may replace the jobs meanwhile, and then the question is put to the new ones. */
async function awaitAnswer(
  jobs: JobSet,
  question: Question,
  signal: AbortSignal,
  send: (reply: Reply) => void,
): Promise<AsyncIterable<Reply> | Reply[] | undefined> {
  for (;;) {
    jobs.reloadIfSaved();
    const records = chooseRecords(jobs, question);
    if (records.length === 0) return undefined;
    if (jobs.configError !== undefined)
      return [
        { type: 'note', text: jobs.configError },
        { type: 'done', status: BAD_CONFIG, jobs: [] },
      ];
    const round = new AbortController();
    let told = '';
    const tell = (): void => {
      const progress = describeWait(records);
      if (told !== (told = JSON.stringify(progress))) send(progress);
      if (records.some((record) => !jobs.records.includes(record))) round.abort();
    };
    const stopTelling = jobs.onChange(tell);
    try {
      tell();
      return await whenFresh(jobs, records, AbortSignal.any([signal, round.signal]), () =>
        composeAnswer(jobs, records, question),
      );
    } catch (error) {
      if (signal.aborted || !round.signal.aborted) throw error;
    } finally {
      stopTelling();
    }
  }
}
