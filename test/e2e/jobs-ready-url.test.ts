import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, awaitRuns, configOf, COUNT, onLinux, runToEnd, startPlain, statesIn } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';
import { freePort } from '../helpers/server.js';

/** It answers with the status in the file `status`, notes each request, and prints nothing. */
const serverOn = (port) => `const fs = require('fs');
require('http').createServer((_, reply) => {
  fs.appendFileSync('../requests', '\\n');
  const status = fs.readFileSync('status', 'utf8');
  if (status !== 'hang') reply.writeHead(Number(status)).end();
}).listen(${port}, '127.0.0.1');`;

async function project(status) {
  const port = await freePort();
  return { port, url: `http://localhost:${port}/`, folder: makeFolder({ 'server.js': serverOn(port), status }) };
}

async function stranger(port, status) {
  const server = createServer((_, reply) => reply.writeHead(status).end());
  onTestFinished(() => void server.close());
  await new Promise((resolve) => server.listen(port, '127.0.0.1', resolve));
  return server;
}

test.each([[true], [false]])('a later job follows a pass, a break and a fix, with restart = %s', async (restart) => {
  const { folder, url, port } = await project('503');
  const api = { command: 'node server.js', 'ready-url': url.replace('//', '//ada:secret@'), restart };
  folder.write('trackit.toml', configOf({ api, e2e: { command: COUNT, after: 'api' } }));
  const env = { TRACKIT_LOG: folder.resolve('../log'), http_proxy: 'http://127.0.0.1:1', NODE_USE_ENV_PROXY: '1' };
  const screen = startScreen(folder, [], { env });
  await expect.poll(() => folder.lines('../requests').length).toBeGreaterThan(2);
  expect(folder.lines('../runs')).toEqual([]);
  folder.write('status', '200');
  expect(statesIn(await ask(folder, ['--json']))).toEqual({ api: 'up', e2e: 'passed' });

  folder.write('status', '500');
  await screen.expectStatus(`failed  500 from ${url}`);
  const answer = await ask(folder, ['--json']);
  expect(answer).toMatchObject({ status: 1, stderr: expect.stringContaining(`500 from ${url}`) });
  expect(JSON.parse(answer.stdout).jobs).toMatchObject([
    { state: 'failed', reason: `500 from ${url}` },
    { state: 'skipped' },
  ]);

  const runs = folder.lines('../runs').length;
  folder.write('status', '204');
  await awaitRuns(folder, runs + 1);
  await screen.expectText('api up');
  expect(folder.read('../log')).toContain(`:${port}`);
  expect(folder.read('../log') + screen.written + answer.stdout + answer.stderr).not.toContain('secret');
});

test('each question makes one request, and runs no later job again', async () => {
  const { folder, url } = await project('200');
  folder.write(
    'trackit.toml',
    configOf({ api: { command: 'node server.js', 'ready-url': url }, e2e: { command: COUNT, after: 'api' } }),
  );
  startPlain(folder, []);
  await awaitRuns(folder, 1);
  for (const requests of [2, 3]) {
    expect([(await ask(folder)).status, folder.lines('../requests').length]).toEqual([0, requests]);
  }
  expect(folder.lines('../runs')).toHaveLength(1);
});

test.each([
  ['200', 'http', 0, /: up\n/],
  ['404', 'http', 1, /404 from http:/],
  ['hang', 'http', 124, /timed out/],
  ['hang', 'tcp', 0, /: up\n/],
])('--once with a server that answers %s, by %s', async (status, scheme, exit, says) => {
  const { folder, port } = await project(status);
  const timeout = exit === 124 ? '2000' : '90000';
  const done = runToEnd(folder, [
    '--once',
    '--timeout',
    timeout,
    '--ready-url',
    `${scheme}://localhost:${port}`,
    'node server.js',
  ]);
  expect(done).toMatchObject({ status: exit, stderr: expect.stringMatching(says) });
});

test('an address that never answers holds up neither a question with a timeout nor quitting', async () => {
  const { folder, url } = await project('hang');
  const screen = startScreen(folder, ['--ready-url', url, 'node server.js']);
  await expect.poll(() => folder.lines('../requests')).toHaveLength(1);
  expect((await ask(folder, ['--timeout', '500'])).status).toBe(124);
  screen.type('q');
  await screen.exited;
});

test.each([200, 404])(
  'a stranger that answers %d keeps the command from starting, until it has gone',
  async (status) => {
    const { folder, url, port } = await project('200');
    const other = await stranger(port, status);
    const run = startPlain(folder, ['--ready-url', url, `${COUNT} node server.js`]);
    await expect.poll(() => run.stderr).toContain(`another server is at ${url}`);
    expect([(await ask(folder)).status, folder.lines('../runs')]).toEqual([1, []]);
    other.close();
    expect((await ask(folder)).status).toBe(0);
  },
);

test('the bar and a question name an address that stays closed', async () => {
  const { folder, url } = await project('200');
  const screen = startScreen(folder, ['--ready-url', url, 'sleep 999']);
  await screen.expectStatus(new RegExp(`running \\d+s  no connection to ${url}`));
  const asking = startPlain(folder, ['--wait']);
  await expect.poll(() => asking.stderr).toContain(`sleep 999 is not up yet: no connection to ${url}`);
});

test('a proxy without its server is no stranger', async () => {
  const { folder, url, port } = await project('200');
  await stranger(port, 502);
  startPlain(folder, ['--ready-url', url, `${COUNT} sleep 999`]);
  await awaitRuns(folder, 1);
});

test('nor is a daemon of the last run, whose answer does not count', async () => {
  const { folder, url, port } = await project('200');
  const daemon = `require('child_process').spawn('node', ['server.js'], { detached: true, stdio: 'ignore' }).unref()`;
  startPlain(folder, ['--ready-url', url, `${COUNT} node -e "${daemon}"; sleep 999`]);
  await awaitRuns(folder, 1);
  expect((await ask(folder)).status).toBe(0);
  folder.write('server.js', serverOn(port).replace('Number(status)', '500'));
  expect(await ask(folder)).toMatchObject({ status: 1, stderr: expect.stringContaining('500 from') });
});

onLinux('an old process that lingers under its watcher does not answer for the new one', async () => {
  const { folder, url, port } = await project('200');
  const lingers = `process.on('SIGTERM', () => setTimeout(process.exit, 5000));`;
  folder.write('server.js', serverOn(port) + lingers);
  const run = startPlain(folder, ['--no-restart', '--ready-url', url, 'node --watch server.js']);
  await expect.poll(() => run.stderr).toContain(': up');
  folder.write('server.js', serverOn(port).replace('Number(status)', '500'));
  expect(await ask(folder)).toMatchObject({ status: 1, stderr: expect.stringContaining('500 from') });
});

test.each([
  'ftp://localhost',
  'localhost:3000',
  '3000',
  'http://',
  'tcp://localhost',
  'http://localhost:99999',
  'tcp://a:1/b',
])('%s is no address', (text) => {
  const { status, stderr } = runToEnd(makeFolder(), ['--ready-url', text, 'true']);
  expect([status, stderr.includes(`"${text}"`), stderr.includes('http://localhost:3000/health')]).toEqual([
    2,
    true,
    true,
  ]);
});

test.each([
  '"ftp://ada:secret@localhost"',
  '"ada:secret@localhost"',
  '"http://ada:se/cret@localhost"',
  'http://ada:secret@localhost',
])('the mistake in %s is told without the password', (value) => {
  const folder = makeFolder({ 'trackit.toml': `[jobs.a]\ncommand = "true"\nready-url = ${value}` });
  const { status, stderr } = runToEnd(folder, []);
  expect([status, stderr]).toEqual([2, expect.not.stringContaining('cret')]);
});
