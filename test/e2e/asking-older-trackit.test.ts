import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { newSocketPath } from '../../source/ask/sockets.js';
import { makeFolder } from '../helpers/folder.js';
import { ask, configOf, statesIn } from '../helpers/program.js';

/** Speaks as an older trackit does: it knows no newer field, accepts any question for its folder, and keeps no time. */
async function listenAsOld(folder, job, { answers = true } = {}) {
  const report = { exitCode: null, durationMs: null, problems: [], output: '', ...job };
  const replies = [
    { type: 'waiting', what: job.name, jobs: [{ ...report, state: 'unknown' }] },
    ...(answers ? [{ type: 'answering' }, { type: 'done', status: 0, jobs: [{ ...report, state: 'passed' }] }] : []),
  ];
  const server = createServer((socket) => {
    socket.on('error', () => undefined);
    socket.once('data', (line) => {
      const question = JSON.parse(line);
      const isValid = question.version === 1 && question.folder === folder.path;
      socket.write((isValid ? replies : [{ type: 'declined' }]).map((reply) => `${JSON.stringify(reply)}\n`).join(''));
    });
  });
  await new Promise((resolve) => server.listen(newSocketPath(folder.path), resolve));
  onTestFinished(() => server.close());
}

test('it answers for its job, and the asker runs the rest', async () => {
  const folder = makeFolder({ 'trackit.toml': configOf({ old: 'false', rest: 'true' }) });
  await listenAsOld(folder, { name: 'old', command: 'false' });
  expect(statesIn(await ask(folder, ['--json']))).toEqual({ old: 'passed', rest: 'passed' });
});

test('its git view is no check', async () => {
  const folder = makeFolder();
  await listenAsOld(folder, { name: 'git', command: 'git -C . log' });
  expect((await ask(folder)).status).toBe(2);
});

test('the asker keeps the time', async () => {
  const folder = makeFolder();
  await listenAsOld(folder, { name: 'slow', command: 'sleep 999' }, { answers: false });
  expect(await ask(folder, ['--timeout', '300'])).toMatchObject({
    status: 124,
    stderr: expect.stringContaining('waiting for slow'),
  });
});
